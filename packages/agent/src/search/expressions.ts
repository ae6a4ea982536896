import { PARAMETERS, RELATIONS, type ParameterAt, type RootElement } from '@strolch/model';
import { ParameterLookup } from '@strolch/model/internal';
import type { Condition } from './condition.js';
import { Expression, type ValueReader } from './expression.js';
import { classify } from './values.js';

export function id(): Expression {
  return new Expression({ field: 'id', open: () => ({ type: 'String', read: (element) => element.id }) });
}

export function name(): Expression {
  return new Expression({ field: 'name', open: () => ({ type: 'String', read: (element) => element.name }) });
}

/** Only an Order has one. */
export function date(): Expression {
  const read = (element: RootElement): number | undefined =>
    element.objectType === 'Order' ? element.date.getTime() : undefined;
  return new Expression({ field: 'date', open: () => ({ type: 'Date', read }) });
}

/** Only an Order and an Activity have one. */
export function state(): Expression {
  const read = (element: RootElement): string | undefined =>
    element.objectType === 'Resource' ? undefined : element.state;
  return new Expression({ field: 'state', open: () => ({ type: 'State', read }) });
}

/** A parameter, by its id in the bag `parameters` or by bag and id. */
export function param(...at: ParameterAt): Expression {
  const [bagId, parameterId] = at.length === 1 ? [PARAMETERS, at[0]] : at;
  return new Expression({ field: { bagId, id: parameterId }, open: () => new ParameterReader(bagId, parameterId) });
}

/** The id, or the ids, that a relation holds. */
export function relation(relationId: string): Expression {
  return param(RELATIONS, relationId);
}

/** The element lacks the parameter. An empty one does not count. */
export function paramNull(...at: ParameterAt): Condition {
  return param(...at).isMissing();
}

export function relationNull(relationId: string): Condition {
  return relation(relationId).isMissing();
}

/** The values that are set for a parameter in all bags of a type, or of any: one as it is, several as a list. */
export function paramOnBagType(bagType: string | undefined, parameterId: string): Expression {
  const values = (element: RootElement): unknown => {
    const bags = element.parameterBags.filter((bag) => bagType === undefined || bag.type === bagType);
    const set = bags.flatMap((bag) => bag.getParameter(parameterId) ?? []).filter((parameter) => !parameter.isEmpty);
    return set.length <= 1 ? set[0]?.value : set.flatMap((parameter): unknown => parameter.value);
  };
  return new Expression({ open: () => readerOf(values) });
}

/** The name of the element that a single relation points at. */
export function relationName(relationId: string): Expression {
  return throughRelation(relationId, name());
}

/** A parameter of the element that a single relation points at. */
export function relationParam(relationId: string, ...at: ParameterAt): Expression {
  return throughRelation(relationId, param(...at));
}

/** A value computed in code. A writing transaction that uses it is retried if any element of the searched types changes. */
export function extract<E extends RootElement = RootElement>(compute: (element: E) => unknown): Expression {
  return new Expression({ impure: true, open: () => readerOf(compute as (element: RootElement) => unknown) });
}

class ParameterReader implements ValueReader {
  type: ValueReader['type'] = 'String';
  readonly #lookup: ParameterLookup;

  constructor(bagId: string, parameterId: string) {
    this.#lookup = new ParameterLookup(bagId, parameterId);
  }

  read(element: RootElement): ReturnType<ValueReader['read']> {
    const value = this.#lookup.read(element);
    if (value !== undefined) this.type = this.#lookup.describe(element)!.type;
    return value;
  }
}

function readerOf(compute: (element: RootElement) => unknown): ValueReader {
  return {
    type: 'String',
    read(element) {
      const [type = this.type, value] = classify(compute(element)) ?? [];
      this.type = type;
      return value;
    },
  };
}

function throughRelation(relationId: string, { _source: inner }: Expression): Expression {
  return new Expression({
    relations: [relationId],
    open(related) {
      const reader = inner.open(related);
      return {
        type: 'String',
        read(element) {
          const target = related(element, relationId);
          const value = target && reader.read(target);
          this.type = reader.type;
          return value;
        },
      };
    },
  });
}
