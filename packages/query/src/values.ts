import { Day, Decimal, Duration, parseState, STATES, type ParameterType, type State } from '@strolch/model';
import { exactNumberOf, parseValueInput, type RawValue } from '@strolch/model/internal';
import { sortKeyOf } from './text/folding.js';

/** What a search compares with. Text is read as the type of the value that it meets. */
export type Operand = string | number | bigint | boolean | Date | Duration | Decimal | Day;

export type ValueType = ParameterType | 'State';
export type Scalar = Exclude<RawValue, readonly unknown[]>;

/** A Decimal stands for itself only if it has too many digits for a number. */
export type Magnitude = string | number | bigint | Decimal;

/** The type of the items of a list; undefined for other types. */
export function itemTypeOf(type: ValueType): ValueType | undefined {
  return type.endsWith('List') ? (type.slice(0, -4) as ValueType) : undefined;
}

export function isText(type: ValueType): boolean {
  return type === 'String' || type === 'Text';
}

const OTHER_THAN_TEXT = ['Boolean', 'Integer', 'Long', 'Float', 'Decimal', 'Date', 'Day', 'Duration', 'State'] as const;

/** Whether no value but text can equal the operand. */
export function isOnlyText(operand: unknown): operand is string {
  return typeof operand === 'string' && OTHER_THAN_TEXT.every((type) => coerce(type, operand) === undefined);
}

/** The operand as a value of the type. Undefined if it is none, and then it matches nothing. */
export function coerce(type: ValueType, operand: unknown): RawValue | undefined {
  const itemType = itemTypeOf(type);
  if (itemType && Array.isArray(operand)) {
    const items = operand.map((item) => coerce(itemType, item));
    return items.includes(undefined) ? undefined : (items as RawValue);
  }
  if (typeof operand === 'string') return isText(type) ? operand : parse(type, operand);
  if (type === 'Integer' || type === 'Float')
    return typeof operand === 'number' || typeof operand === 'bigint' ? Number(operand) : undefined;
  if (type === 'Decimal')
    return typeof operand === 'bigint' || Number.isFinite(operand) ? Decimal.of(operand as number) : undefined;
  if (type === 'Long')
    return typeof operand === 'bigint' ? operand : Number.isInteger(operand) ? BigInt(operand as number) : undefined;
  if (type === 'Date') return operand instanceof Date ? operand.getTime() : undefined;
  if (type === 'Duration') return operand instanceof Duration ? operand : undefined;
  return type === 'Boolean' && typeof operand === 'boolean' ? operand : undefined;
}

/** The type and the raw form of what an application's function gives. */
export function classify(value: unknown): [ValueType, RawValue] | undefined {
  if (Array.isArray(value)) {
    const items = value.map(classify).filter((item) => item !== undefined);
    return [`${items[0]?.[0] ?? 'String'}List` as ValueType, items.map(([, raw]) => raw) as RawValue];
  }
  if (value instanceof Date) return ['Date', value.getTime()];
  if (value instanceof Duration) return ['Duration', value];
  if (value instanceof Decimal) return ['Decimal', value];
  if (value instanceof Day) return ['Day', String(value)];
  const type = ({ string: 'String', number: 'Float', bigint: 'Long', boolean: 'Boolean' } as Record<string, ValueType>)[
    typeof value
  ];
  return type && [type, value as RawValue];
}

/** What values are ordered by: text as in a phone book, a state by its place, a duration by its length, a list by its size. */
export function magnitudeOf(type: ValueType, value: RawValue): Magnitude {
  if (type === 'State') return STATES.indexOf(value as State);
  if (typeof value === 'string') return sortKeyOf(value);
  if (typeof value === 'boolean') return Number(value);
  if (value instanceof Decimal) return exactNumberOf(value) ?? value;
  return typeof value !== 'object' ? value : value instanceof Duration ? value.toMillis() : value.length;
}

/** Negative, 0 or positive, and NaN if they have no order. */
export function compareMagnitudes(a: Magnitude, b: Magnitude): number {
  if (a < b) return -1;
  if (a > b) return 1;
  if (typeof a !== 'object' && typeof b !== 'object') return a >= b ? 0 : NaN;
  // They are the same as numbers, but a Decimal has more digits than that.
  return Number.isFinite(Number(a) - Number(b)) ? Decimal.of(a).compare(b) : NaN;
}

/** Each operand is tried as every type. Most fit few, and it is the failing that takes time. */
const MAY_BE: Partial<Record<ValueType, RegExp>> = {
  Boolean: /^\s*(true|false)\s*$/i,
  Integer: /^\s*[+-]?(0*\d{1,11}|(0x|#)[\da-f]+)\s*$/i,
  Long: /^\s*[+-]?0*\d{1,19}\s*$/,
  Float: /^\s*[+-]?([\d.]+(e[+-]?\d+)?[fd]?\s*$|0x|NaN|Infinity)/i,
  Date: /^\s*(-\s*$|[+-]?\d{4,6}-\d\d-\d\d)/,
  Decimal: /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i,
  Day: /^\d{4}-\d\d-\d\d$/,
  Duration: /^\s*[+-]?P[\dT+-]/i,
  State: new RegExp(`^\\s*(${STATES.join('|')}|Open)\\s*$`, 'i'),
};

function parse(type: ValueType, text: string): RawValue | undefined {
  if (MAY_BE[type]?.test(text) === false) return undefined;
  try {
    const value = type === 'State' ? parseState(text) : parseValueInput(type, text);
    return value instanceof Date ? value.getTime() : value instanceof Day ? String(value) : value;
  } catch {
    return undefined;
  }
}
