import { PARAMETERS, RELATIONS, type ParameterAt, type RootElement } from '@strolch/model';
import type { Condition } from './condition.js';
import { Expression } from './expression.js';

export function id(): Expression {
  return new Expression({ kind: 'id' });
}

export function name(): Expression {
  return new Expression({ kind: 'name' });
}

/** Only an Order has one. */
export function date(): Expression {
  return new Expression({ kind: 'date' });
}

/** Only an Order and an Activity have one. */
export function state(): Expression {
  return new Expression({ kind: 'state' });
}

/** A parameter, by its id in the bag `parameters` or by bag and id. */
export function param(...at: ParameterAt): Expression {
  const [bagId, parameterId] = at.length === 1 ? [PARAMETERS, at[0]] : at;
  return new Expression({ kind: 'parameter', bagId, id: parameterId });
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
  return new Expression({ kind: 'inBags', bagType, id: parameterId });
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
  return new Expression({ kind: 'code', compute: compute as (element: RootElement) => unknown });
}

function throughRelation(relationId: string, inner: Expression): Expression {
  const relation = Object.freeze({ kind: 'parameter', bagId: RELATIONS, id: relationId } as const);
  return new Expression({ kind: 'related', relation, source: inner._source });
}
