import { quote, UsageError } from '@strolch/errors';
import { describeType, type PrimitiveType } from './schema.js';

/** A primitive as it stands in a URL or a body. A number keeps its digits, so that a long stays exact. */
export interface Token {
  readonly kind: 'string' | 'number' | 'word';
  readonly text: string;
}

/** JSON has no numbers for these, so they are written as strings. */
const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];

/** The value of a token; undefined if it is not of the type. */
export function readPrimitive({ primitive }: PrimitiveType, { kind, text }: Token): unknown {
  switch (primitive) {
    case 'string':
      return kind === 'string' ? text : undefined;
    case 'boolean':
      return kind === 'word' && (text === 'true' || text === 'false') ? text === 'true' : undefined;
    case 'double':
      return (kind === 'number' ? Number.isFinite(Number(text)) : kind === 'string' && NOT_FINITE.includes(text))
        ? Number(text)
        : undefined;
    default: {
      if (kind !== 'number' || !/^-?\d{1,40}$/.test(text)) return undefined;
      const whole = BigInt(text);
      if (BigInt.asIntN(primitive === 'long' ? 64 : 32, whole) !== whole) return undefined;
      return primitive === 'long' ? whole : Number(whole);
    }
  }
}

/** The text of a value that a handler gave, with strings in the quotes of JSON or of the URL. */
export function writePrimitive(type: PrimitiveType, value: unknown, quoted: (text: string) => string): string {
  const { primitive } = type;
  if (typeof value === 'string' && primitive === 'string') return quoted(value);
  if (typeof value === 'boolean' && primitive === 'boolean') return String(value);
  if (typeof value === 'bigint' && primitive === 'long') return String(value);
  if (typeof value === 'number') {
    if (primitive === 'double' && !Number.isFinite(value)) return quoted(String(value));
    if (primitive === 'double') return Object.is(value, -0) ? '-0' : String(value);
    if (Number.isSafeInteger(value) && (primitive === 'integer' || primitive === 'long')) return String(value);
  }
  throw new UsageError(`Expected ${describeType(type)}, but got ${quote(value)}.`);
}
