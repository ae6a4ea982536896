import { didYouMean, quote, ValidationError } from '@strolch/errors';
import { checkTime, formatTime, parseTime } from './dates.js';
import { Day } from './day.js';
import { Decimal, type DecimalInput } from './decimal.js';
import { Duration } from './duration.js';
import * as numbers from './numbers.js';
import type { Warn } from './numbers.js';
import type { HeldValue, ParameterType, ParameterValue, ParameterValues, RawValue, TimedType } from './types.js';

/** How the values of one type are checked, read and written. */
export interface Codec<T extends RawValue = RawValue> {
  readonly empty: T;
  /** Set for lists. */
  readonly item?: Codec;
  /** Takes a value from code, and gives the immutable form that elements hold. */
  check(value: unknown): T;
  parse(text: string, warn?: Warn): T;
  /** Set where text from people and clients is not read as that of a model file. */
  parseInput?(text: string): T;
  format(value: T): string;
}

const boolean: Codec<boolean> = {
  empty: false,
  check: (value) => (typeof value === 'boolean' ? value : refuse(value, 'a Boolean. Write true or false')),
  parse(text) {
    const word = text.trim().toLowerCase();
    return boolean.check(word === 'true' ? true : word === 'false' ? false : text);
  },
  format: String,
};

/** Java reads any other word as false in a timed state. */
const lenientBoolean: Codec<boolean> = {
  ...boolean,
  parse(text, warn) {
    const word = text.trim().toLowerCase();
    if (word !== 'true' && word !== 'false') warn?.(`${quote(text)} is read as false. Write true or false.`);
    return word === 'true';
  },
  parseInput: (text) => boolean.parse(text),
};

const decimalInteger: Codec<number> = {
  empty: 0,
  check: numbers.checkInteger,
  parse: numbers.parseDecimalInteger,
  format: String,
};
const integer: Codec<number> = {
  ...decimalInteger,
  parse: numbers.parseInteger,
  parseInput: numbers.parseIntegerInput,
};
const long: Codec<bigint> = { empty: 0n, check: numbers.checkLong, parse: numbers.parseLong, format: String };
const float: Codec<number> = {
  empty: 0,
  check: numbers.checkFloat,
  parse: numbers.parseDouble,
  parseInput: numbers.parseDoubleInput,
  format: numbers.formatDouble,
};

const string: Codec<string> = {
  empty: '',
  check: (value) => (typeof value === 'string' ? value : refuse(value, 'a String')),
  parse: detach,
  format: (value) => value,
};

const stringItem: Codec<string> = {
  ...string,
  check: (value) => (value === '' ? refuse(value, 'allowed as an item of a list') : string.check(value)),
};

const date: Codec<number> = {
  empty: 0,
  check: checkTime,
  parse: parseTime,
  parseInput: (text) => (text.trim() === '' ? 0 : parseTime(text)),
  format: (time) => formatTime(time),
};

const duration: Codec<Duration> = {
  empty: Duration.ZERO,
  check: (value) =>
    value instanceof Duration ? value : refuse(value, 'a Duration. Use Duration.of or Duration.parse'),
  parse: (text) => Duration.parse(text),
  format: String,
};

export const DECIMAL_LIMITS = { defaultScale: 2, mostScale: 18, wholeDigits: 30 } as const;

/** By scale. */
const DECIMALS = Array.from({ length: DECIMAL_LIMITS.mostScale + 1 }, (_, scale): Codec<Decimal> => {
  const check = (value: unknown): Decimal => {
    const given = Decimal.of(value as DecimalInput);
    const fitted = given.round(scale);
    if (given.scale > scale && !fitted.equals(given))
      throw new ValidationError(`${quote(String(given))} has more than ${scale} decimals. Round it first.`);
    if (/^-?(\d+)/.exec(String(fitted))![1]!.length <= DECIMAL_LIMITS.wholeDigits) return fitted;
    throw new ValidationError(`A Decimal has at most ${DECIMAL_LIMITS.wholeDigits} digits before its point.`);
  };
  return { empty: Decimal.ZERO.round(scale), check, parse: check, format: String };
});

const day: Codec<string> = {
  empty: '1970-01-01',
  check: (value) => String(Day.of(value as string)),
  parse: (text) => day.check(text),
  format: (value) => value,
};

function list<T extends string | number | bigint>(
  item: Codec<T>,
  { commasOnly = false, distinct = false } = {},
): Codec {
  const freeze = (items: T[]): RawValue => Object.freeze(distinct ? [...new Set(items)] : items) as RawValue;
  const split = (text: string): string[] => {
    const items = text.split(!commasOnly && text.includes(';') ? ';' : ',').map((entry) => entry.trim());
    while (items.at(-1) === '') items.pop();
    return item.empty === '' ? items.filter((entry) => entry !== '') : items;
  };
  return {
    empty: freeze([]),
    item,
    check: (value) =>
      Array.isArray(value) ? freeze(Array.from(value, (entry) => item.check(entry))) : refuse(value, 'a list'),
    parse: (text, warn) => freeze(split(text).map((entry) => item.parse(entry, warn))),
    parseInput: (text) => freeze(split(text).map((entry) => item.parseInput?.(entry) ?? item.parse(entry))),
    format(value) {
      const items = (value as readonly T[]).map((entry) => item.format(entry));
      if (commasOnly || !items.some((entry) => entry.includes(','))) return items.join(', ');
      // Any semicolon makes that the separator, for Java too, so commas survive.
      return items.length === 1 ? `${items[0]!};` : items.join('; ');
    },
  };
}

export const PARAMETER_CODECS: Readonly<Record<ParameterType, Codec>> = {
  Boolean: boolean,
  Integer: integer,
  Long: long,
  Float: float,
  String: string,
  Text: string,
  Date: date,
  Duration: duration,
  Decimal: DECIMALS[DECIMAL_LIMITS.defaultScale]!,
  Day: day,
  StringList: list(stringItem),
  IntegerList: list(integer),
  LongList: list(long),
  FloatList: list(float),
};

export const TIMED_CODECS: Readonly<Record<TimedType, Codec>> = {
  Boolean: lenientBoolean,
  Integer: decimalInteger,
  Long: long,
  Float: float,
  IntegerList: list(decimalInteger, { commasOnly: true }),
  FloatList: list(float, { commasOnly: true }),
  StringSet: list(stringItem, { commasOnly: true, distinct: true }),
};

const ALL_TYPES = Object.keys(PARAMETER_CODECS) as readonly ParameterType[];
/** The types that Java Strolch has too, which are all but Decimal and Day. */
export const PARAMETER_TYPES: readonly ParameterType[] = ALL_TYPES.filter(
  (type) => type !== 'Decimal' && type !== 'Day',
);
const TIMED_TYPES = Object.keys(TIMED_CODECS) as readonly TimedType[];

export function codecOf(type: ParameterType, scale: number | undefined): Codec {
  return type === 'Decimal' && scale !== undefined ? DECIMALS[scale]! : PARAMETER_CODECS[type];
}

export function parseParameterType(text: string): ParameterType {
  return oneOf(ALL_TYPES, text, 'a parameter type');
}

/** Release 1.0 wrote `IntegerState` for `Integer`. */
export function parseTimedType(text: string): TimedType {
  return oneOf(TIMED_TYPES, text.trim().replace(/State$/, ''), 'a type of timed value');
}

/** Gives the constant itself, so that later comparisons are by identity. */
export function oneOf<T extends string>(known: readonly T[], text: string, what: string): T {
  const found = known[known.indexOf(text as T)] ?? known[known.indexOf(String(text).trim() as T)];
  if (found !== undefined) return found;
  const hint = didYouMean(String(text), known) || ` Write one of ${known.join(', ')}.`;
  throw new ValidationError(`${quote(text)} is not ${what}.${hint}`);
}

/** Reads the text form of a value, as it stands in XML and full JSON. */
export function parseValue<T extends ParameterType>(type: T, text: string): ParameterValues[T] {
  return (
    type === 'Decimal' ? Decimal.of(text) : expose(type, PARAMETER_CODECS[type].parse(text))
  ) as ParameterValues[T];
}

export function formatValue<T extends ParameterType>(type: T, value: ParameterValues[T]): string {
  if (type === 'Decimal') return String(Decimal.of(value as Decimal));
  const codec = PARAMETER_CODECS[type];
  return codec.format(codec.check(value));
}

export function expose(type: ParameterType, value: RawValue): ParameterValue {
  return type === 'Date' ? new Date(value as number) : type === 'Day' ? Day._checked(value as string) : value;
}

export function isEmptyValue(value: HeldValue): boolean {
  if (value === null) return true;
  if (typeof value !== 'object') return value === '' || value === 0 || value === 0n || value === false;
  return 'isZero' in value ? value.isZero : value.length === 0;
}

export function sameValue(a: HeldValue, b: HeldValue): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || a === b) return Object.is(a, b);
  if ('isZero' in a || 'isZero' in b) return String(a) === String(b);
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}

/** Whether `text` fails to stand for a list of strings: an item holds a separator, or is padded. */
export function losesItems(codec: Codec, value: RawValue, text: string): boolean {
  return codec.item?.empty === '' && !sameValue(codec.parse(text), value);
}

/** A longer string that was cut from another keeps all of that alive. A copy does not. */
export function detach(text: string): string {
  return text.length < 13 ? text : (JSON.parse(JSON.stringify(text)) as string);
}

function refuse(value: unknown, what: string): never {
  throw new ValidationError(`${quote(value)} is not ${what}.`);
}
