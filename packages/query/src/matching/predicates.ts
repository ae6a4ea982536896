import { Decimal, Duration } from '@strolch/model';
import type { RawValue } from '@strolch/model/internal';
import { toLiteral, toOperand, type BoundData, type TestData } from '../data.js';
import { foldCase } from '../text/folding.js';
import { holding, holdingIgnoringCase } from '../text/parts.js';
import {
  coerce,
  compareMagnitudes,
  isText,
  itemTypeOf,
  magnitudeOf,
  type Magnitude,
  type Operand,
  type Scalar,
  type ValueType,
} from '../values.js';

export type Test = (value: RawValue) => boolean;

/** A comparison, which is prepared once for each type of value that it meets. */
export type Predicate = (type: ValueType) => Test;

interface Bound {
  readonly operand: Operand;
  readonly inclusive: boolean;
}

const never: Test = () => false;

/** What a test says of a value that is there. */
export function predicateOf(test: TestData): Predicate {
  switch (test.kind) {
    case 'missing':
      return () => never;
    case 'empty':
      return empty;
    case 'blank':
      return blank;
    case 'holds':
      return anyItem((type) => (isText(type) ? (holding(test.text) as Test) : never));
    case 'equal':
      return equalTo(toOperand(test.operand), test.ignoreCase);
    case 'equalList':
      return equalTo(test.operands.map(toOperand), test.ignoreCase);
    case 'in':
      return oneOf(test.operands.map(toOperand), test.ignoreCase);
    case 'containsAll':
    case 'containsAny':
      return containing(test.operands.map(toOperand), test.ignoreCase, test.kind === 'containsAny');
    case 'startsWith':
    case 'endsWith':
      return affix(test.kind, test.text, test.ignoreCase);
    case 'hasItem':
      return listHolding(toOperand(test.operand));
    case 'between': {
      const inRange = between(boundOf(test.from), boundOf(test.to));
      return test.byItem ? anyItem(inRange) : inRange;
    }
  }
}

function boundOf(bound: BoundData | undefined): Bound | undefined {
  return bound && { operand: toOperand(bound.operand), inclusive: bound.inclusive };
}

function equalTo(operand: unknown, ignoreCase: boolean): Predicate {
  return (type) => {
    const expected = coerce(type, operand);
    const itemType = itemTypeOf(type);
    if (expected === undefined) return never;
    if (itemType) {
      const tests = (expected as readonly Scalar[]).map((item) => equalTo(item, ignoreCase)(itemType));
      return (value) => itemsOf(value).length === tests.length && itemsOf(value).every((item, at) => tests[at]!(item));
    }
    if (expected instanceof Duration) return (value) => expected.equals(value as Duration);
    if (expected instanceof Decimal) return oneOf([String(expected)], false)(type);
    if (Number.isNaN(expected)) return Number.isNaN;
    if (!ignoreCase || !isText(type)) return (value) => value === expected;
    const folded = foldCase(expected as string);
    return (value) => foldCase(value as string) === folded;
  };
}

/** A list passes if any of its items does. */
function oneOf(operands: readonly Operand[], ignoreCase: boolean): Predicate {
  return anyItem((type) => {
    const fold = (value: RawValue | undefined): unknown => {
      if (value instanceof Duration) return value.toString();
      if (value instanceof Decimal) return toLiteral(value);
      return ignoreCase && typeof value === 'string' ? foldCase(value) : value;
    };
    const members = new Set(operands.map((operand) => fold(coerce(type, operand))));
    return (value) => members.has(fold(value));
  });
}

function affix(end: 'startsWith' | 'endsWith', operand: string, ignoreCase: boolean): Predicate {
  const expected = ignoreCase ? foldCase(operand) : operand;
  return (type) =>
    isText(type) ? (value) => (ignoreCase ? foldCase(value as string) : (value as string))[end](expected) : never;
}

/** Text must hold all the operands, or with `any` one of them. A list passes if any item holds any. Others must equal. */
function containing(operands: readonly Operand[], ignoreCase: boolean, any: boolean): Predicate {
  return (type) => {
    if (itemTypeOf(type)) return anyItem(containing(operands, ignoreCase, true))(type);
    if (!isText(type)) return oneOf(operands, ignoreCase)(type);
    const tests = operands.map((operand) => (typeof operand === 'string' ? substring(operand, ignoreCase) : never));
    if (tests.length === 1) return tests[0]!;
    return any ? (value) => tests.some((test) => test(value)) : (value) => tests.every((test) => test(value));
  };
}

function between(lower: Bound | undefined, upper: Bound | undefined): Predicate {
  return (type) => {
    if (itemTypeOf(type)) return never;
    const size = (value: RawValue): Magnitude => (isText(type) ? (value as string) : magnitudeOf(type, value));
    const [from, to] = [lower, upper].map((bound) => {
      // A whole number can be above 1.5 without there being such a whole number.
      const value =
        type === 'Long' && typeof bound?.operand === 'number' ? bound.operand : coerce(type, bound?.operand);
      return value === undefined ? undefined : size(value);
    });
    if ((lower && from === undefined) || (upper && to === undefined)) return never;
    return (value) => {
      // A cleared date is neither before nor after anything.
      if (type === 'Date' && Object.is(value, 0)) return false;
      const actual = size(value);
      return (
        (from === undefined || isInOrder(from, actual, lower!)) && (to === undefined || isInOrder(actual, to, upper!))
      );
    };
  };
}

function isInOrder(first: Magnitude, second: Magnitude, { inclusive }: Bound): boolean {
  const order = compareMagnitudes(first, second);
  return order < 0 || (inclusive && order === 0);
}

function listHolding(operand: Operand): Predicate {
  return (type) => (itemTypeOf(type) ? oneOf([operand], false)(type) : never);
}

/** `""`, false, 0 and a cleared date, but as in Java no list or duration. */
const empty: Predicate = () => (value) =>
  value === '' || value === false || value === 0 || value === 0n || (value instanceof Decimal && value.isZero);

const blank: Predicate = (type) => {
  if (itemTypeOf(type)) return (value) => itemsOf(value).length === 0;
  return type === 'Date' ? (value) => Object.is(value, 0) : (value) => value === '';
};

function anyItem(predicate: Predicate): Predicate {
  return (type) => {
    const itemType = itemTypeOf(type);
    const test = predicate(itemType ?? type);
    return itemType ? (value) => itemsOf(value).some((item) => test(item)) : test;
  };
}

function substring(part: string, ignoreCase: boolean): Test {
  return ignoreCase ? (holdingIgnoringCase(part) as Test) : (value) => (value as string).includes(part);
}

function itemsOf(value: RawValue): readonly Scalar[] {
  return value as readonly Scalar[];
}
