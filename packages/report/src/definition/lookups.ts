import type { Filter } from '@strolch/agent';
import { didYouMean, quote } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import { ParameterLookup } from '@strolch/model/internal';
import type { Place } from '../faults.js';
import type { CustomLookup } from '../policies/report-policy.js';
import { fromParameter, fromPlainValue, NOT_FOUND, text, type Field, type FieldType } from '../values/field.js';
import { elementAt, fieldAt, type Member, type Row, type Shape } from './shape.js';
import { parsePath, type Entry, type ParameterPath } from './source.js';

export const AGGREGATE_FUNCTIONS: readonly AggregateFunction[] = [
  'count',
  'countDistinct',
  'sum',
  'min',
  'max',
  'average',
];
export type AggregateFunction = 'count' | 'countDistinct' | 'sum' | 'min' | 'max' | 'average';

/** Reads one value of a row. */
export interface Lookup {
  readonly member: Member;
  readonly place: Place;
  /** As it is written. */
  readonly expression: string;
  /** Undefined if the row lacks the element, or the element lacks the parameter. */
  readonly read: (row: Row) => Field | undefined;
  /** Set if it does not depend on the data. */
  readonly type?: FieldType;
  /** Set for a plain parameter. */
  readonly path?: ParameterPath;
  /** What a store calls it. */
  readonly stored?: Filter['field'];
  /** Must have run before a row is read. */
  readonly search?: Search;
  readonly aggregate?: Aggregate;
  /** A policy's lookup sees the whole row, so all joins must have run. */
  readonly custom?: boolean;
}

/** Puts the nearest element up a relation that has the parameter into the slot. */
export interface Search {
  readonly relation: string;
  readonly path: ParameterPath;
  readonly slot: number;
}

/** Puts the result for a group into the slot. */
export interface Aggregate {
  readonly name: AggregateFunction;
  readonly of: Lookup;
  readonly slot: number;
}

type Reading = Omit<Lookup, 'member' | 'place' | 'expression'>;

const WORDS = ['$id', '$name', '$type', '$state', '$date', '$object', '$key', '$value', '$count'];

export class LookupCompiler {
  constructor(
    private readonly shape: Shape,
    private readonly custom: Readonly<Record<string, CustomLookup>>,
  ) {}

  compile({ parameter, value, place }: Entry): Lookup | undefined {
    const member = this.shape.find(parameter.uom) ?? place.fail(this.shape.explainUnknown(parameter.uom));
    if (!member) return undefined;
    const [, word, argument] = /^\$(\w+)(?::(.*))?$/s.exec(value) ?? [];
    const name = AGGREGATE_FUNCTIONS.find((known) => known === word);
    if (!name || Object.hasOwn(this.custom, value)) return this.#plain(member, value, place);
    if (argument === undefined && !name.startsWith('count'))
      return place.fail(`${value} needs a value to work on, as in ${value}:Bags/parameters/quantity.`);
    const of = this.#plain(member, argument ?? '$id', place);
    return of && this.aggregate(name, of, value);
  }

  aggregate(name: AggregateFunction, of: Lookup, expression = of.expression): Lookup {
    const slot = this.shape.newSlot();
    const { member, place } = of;
    const type = name.startsWith('count') ? 'Long' : name === 'min' || name === 'max' ? of.type : undefined;
    return { member, place, expression, type, aggregate: { name, of, slot }, read: (row) => fieldAt(row, slot) };
  }

  #plain(member: Member, expression: string, place: Place): Lookup | undefined {
    const reading = this.#reading(member, expression, place);
    return reading && { member, place, expression, ...reading };
  }

  #reading(member: Member, expression: string, place: Place): Reading | undefined {
    const { slot, objectType, entrySlots, name } = member;
    const from =
      (read: (element: RootElement, row: Row) => Field | undefined): Lookup['read'] =>
      (row) => {
        const element = elementAt(row, slot);
        return element && read(element, row);
      };

    if (Object.hasOwn(this.custom, expression)) {
      const compute = this.custom[expression]!;
      const read = from((element, row) => {
        const value = compute(element, this.shape.toReportRow(row));
        return value === undefined ? undefined : fromPlainValue(value);
      });
      return { read, custom: true };
    }
    if ((expression === '$state' || expression === '$date') && objectType === 'Resource')
      return place.fail(`${name} is a Resource, and only Orders and Activities have a ${expression}.`);

    switch (expression) {
      case '$id':
        return { type: 'String', stored: 'id', read: from((element) => text(element.id)) };
      case '$name':
        return { type: 'String', stored: 'name', read: from((element) => text(element.name)) };
      case '$type':
        return { type: 'String', read: from((element) => text(element.type)) };
      case '$object':
        return { type: 'Element', read: from((value) => ({ type: 'Element', value })) };
      case '$state':
        return { type: 'State', stored: 'state', read: from(stateOf) };
      case '$date':
        return { type: 'Date', stored: objectType === 'Order' ? 'date' : undefined, read: from(dateOf) };
      case '$key':
      case '$value': {
        if (!entrySlots) return place.fail(`${name} has no ${expression}, since it is not joined over a bag.`);
        const entrySlot = expression === '$key' ? entrySlots.key : entrySlots.value;
        return { read: (row) => fieldAt(row, entrySlot) };
      }
    }

    const [, relation, searched] = /^\$search:([^:]+):([^:]+)$/.exec(expression) ?? [];
    const path = parsePath(searched ?? expression);
    if (!path) return place.fail(`${quote(expression)} is no lookup.${this.#remedy(expression)}`);
    const readParameter = parameterReader(path);
    if (!relation) return { path, stored: path, read: from(readParameter) };
    const search = { relation, path, slot: this.shape.newSlot() };
    const readFound = (_: RootElement, row: Row): Field | undefined =>
      row[search.slot] ? readParameter(elementAt(row, search.slot)!) : NOT_FOUND;
    return { search, read: from(readFound) };
  }

  #remedy(expression: string): string {
    if (expression.startsWith('$search')) return ' Write $search:<relation>:Bags/<bag>/<parameter>.';
    return (
      didYouMean(expression, [...WORDS, ...Object.keys(this.custom)]) ||
      ' Write Bags/<bag>/<parameter>, $id, $name, $type, $state, $date, a $search, or an aggregate: ' +
        `${AGGREGATE_FUNCTIONS.map((name) => `$${name}`).join(', ')}.`
    );
  }
}

export function parameterReader({ bagId, id }: ParameterPath): (element: RootElement) => Field | undefined {
  const lookup = new ParameterLookup(bagId, id);
  return (element) => {
    const value = lookup.read(element);
    return value === undefined ? undefined : fromParameter(lookup.describe(element)!.type, value);
  };
}

function stateOf(element: RootElement): Field | undefined {
  return element.objectType === 'Resource' ? undefined : { type: 'State', value: element.state };
}

/** An Activity is dated by its start, and has no date while none of its actions has a time. */
function dateOf(element: RootElement): Field | undefined {
  if (element.objectType === 'Order') return fromParameter('Date', element.date);
  const start = element.objectType === 'Activity' ? element.start : undefined;
  return start === undefined ? undefined : { type: 'Date', value: new Date(start) };
}

/** A sentence that names the parameter which the element of the row lacks; undefined if it lacks none. */
export function lackOf({ path, member }: Lookup, row: Row): string | undefined {
  const element = elementAt(row, member.slot);
  if (!path || !element || element.hasParameter(path.bagId, path.id)) return undefined;
  return `${element.locator} has no parameter ${quote(path.id)} in the bag ${quote(path.bagId)}.`;
}
