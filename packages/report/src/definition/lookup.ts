import type { Filter } from '@strolch/agent';
import { quote } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import { ParameterLookup } from '@strolch/model/internal';
import type { Place } from '../faults.js';
import { fromParameter, isValue, type Field, type FieldType } from '../values/field.js';
import { elementAt, type Member, type Row } from './shape.js';
import type { ParameterPath } from './source.js';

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
  /** Undefined if the row lacks the element, the element lacks the parameter, or that is unset. */
  readonly read: (row: Row) => Field | undefined;
  /** Where `read` gives nothing, this tells whether the parameter is there all the same. */
  readonly isUnset?: (row: Row) => boolean;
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
  /** Set if it is worked out from other lookups: those of them that are not worked out themselves. */
  readonly parts?: readonly Lookup[];
  /** For a formula: how many numbers and names it has. */
  readonly terms?: number | undefined;
  /** Set for what another lookup is worked out from. */
  readonly needs?: keyof typeof OPERANDS;
}

export type Reading = Omit<Lookup, 'member' | 'place' | 'expression'>;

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

const OPERANDS = {
  number: { types: ['Decimal', 'Integer', 'Long', 'Float'], inWords: 'a number' },
  date: { types: ['Day', 'Date'], inWords: 'a Date or a Day' },
};

/** The lookups that read a row for this one. */
export function leavesOf(lookup: Lookup): readonly Lookup[] {
  return lookup.parts ?? [lookup];
}

/** Whether it is an aggregate, or is worked out from one. */
export function isOfGroup(lookup: Lookup): boolean {
  return leavesOf(lookup).some(({ aggregate }) => aggregate);
}

/** The lookup as what another, at that place, is worked out from. */
export function operandOf(lookup: Lookup, needs: keyof typeof OPERANDS, place: Place): Lookup | undefined {
  const operand = { ...lookup, needs, place };
  return !lookup.type || fits(operand, lookup.type) ? operand : undefined;
}

export function readOperand(operand: Lookup, row: Row): Field | undefined {
  const field = operand.read(row);
  return isValue(field) && fits(operand, field.type) ? field : undefined;
}

/** It is a fault if it does not. */
export function fits({ needs, member, expression, place }: Lookup, type: FieldType): boolean {
  if (!needs || OPERANDS[needs].types.includes(type)) return true;
  return (
    place.fail(`${expression} of ${member.name} has the type ${type}, and is not ${OPERANDS[needs].inWords}.`) ?? false
  );
}

export function parameterReader({ bagId, id }: ParameterPath): (element: RootElement) => Field | undefined {
  const lookup = new ParameterLookup(bagId, id);
  return (element) => {
    const value = lookup.read(element);
    return value === undefined ? undefined : fromParameter(lookup.describe(element)!, value);
  };
}

/** A sentence that names the parameter which the element of the row lacks; undefined if it lacks none. */
export function lackOf({ path, member }: Lookup, row: Row): string | undefined {
  const element = elementAt(row, member.slot);
  if (!path || !element || element.hasParameter(path.bagId, path.id)) return undefined;
  return `${element.locator} has no parameter ${quote(path.id)} in the bag ${quote(path.bagId)}.`;
}
