import { quote, ValidationError } from '@strolch/errors';

/** Told of a reading that may surprise the author of the text. */
export type Warn = (message: string) => void;

export const INTEGER_RANGE = { minimum: -(2 ** 31), maximum: 2 ** 31 - 1 } as const;
const LONG_RANGE = { minimum: -(2n ** 63n), maximum: 2n ** 63n - 1n } as const;

const DECIMAL_FLOAT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?(?=[fd]?$)/i;
const HEX_FLOAT = /^([+-]?)0x([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[fd]?$/i;

export function checkInteger(value: unknown, written: unknown = value): number {
  const { minimum, maximum } = INTEGER_RANGE;
  if (typeof value === 'number' && Number.isInteger(value) && value >= minimum && value <= maximum) return value | 0;
  throw new ValidationError(`${quote(written)} is not an Integer. Write a whole number from ${minimum} to ${maximum}.`);
}

export function parseDecimalInteger(text: string): number {
  return checkInteger(/^\s*[+-]?\d+\s*$/.test(text) ? Number(text) : undefined, text);
}

/** Also reads Java's hexadecimal and octal forms. */
export function parseInteger(text: string, warn?: Warn): number {
  const match = /^\s*([+-]?)(?:(?:0x|#)([\da-f]+)|0([0-7]+))\s*$/i.exec(text);
  if (!match) return parseDecimalInteger(text);
  const [, sign, hex, octal = ''] = match;
  const value = checkInteger(hex ? parseInt(sign + hex, 16) : parseInt(sign + octal, 8), text);
  if (!hex && value !== Number(text)) {
    warn?.(`${quote(text)} is read as ${value}, since a leading 0 means octal. For ${Number(text)}, drop the 0.`);
  }
  return value;
}

/** To a person, `010` is ten, and `#10` is not sixteen. */
export function parseIntegerInput(text: string): number {
  return /^\s*[+-]?#?\d+\s*$/.test(text) ? parseDecimalInteger(text) : parseInteger(text);
}

export function checkLong(value: unknown, written: unknown = value): bigint {
  const { minimum, maximum } = LONG_RANGE;
  if (typeof value === 'bigint' && value >= minimum && value <= maximum) return value;
  if (typeof value === 'number' && Number.isSafeInteger(value)) return BigInt(value);
  const remedy = Number.isInteger(value)
    ? 'A number this large has lost digits; give it as text or as a bigint.'
    : `Write a whole number from ${minimum} to ${maximum}.`;
  throw new ValidationError(`${quote(written)} is not a Long. ${remedy}`);
}

export function parseLong(text: string): bigint {
  return checkLong(text.length < 100 && /^\s*[+-]?\d+\s*$/.test(text) ? BigInt(text) : undefined, text);
}

export function checkFloat(value: unknown): number {
  if (typeof value === 'number') return value;
  throw new ValidationError(`${quote(value)} is not a Float. Give a number.`);
}

export function parseDouble(text: string, warn?: Warn): number {
  const trimmed = text.trim();
  const decimal = DECIMAL_FLOAT.exec(trimmed);
  if (decimal) {
    const value = Number(decimal[0]);
    if (!Number.isFinite(value)) warn?.(`${quote(text)} is too large for a Float, and is read as ${value}.`);
    return value;
  }
  if (/^[+-]?(?:NaN|Infinity)$/.test(trimmed)) return Number(trimmed);
  const [, sign, whole = '', fraction = '', exponent] = HEX_FLOAT.exec(trimmed) ?? [];
  if (whole + fraction !== '') {
    return (sign === '-' ? -1 : 1) * parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
  }
  const remedy = /^[+-]?\d[\d.,'’ ]*$/.test(trimmed)
    ? 'Write the decimals after a point, and no separator between thousands, as in 1234.5.'
    : 'Write a number such as 1.5 or 2e-3.';
  throw new ValidationError(`${quote(text)} is not a Float. ${remedy}`);
}

/** Infinity is never what digits meant. */
export function parseDoubleInput(text: string): number {
  const value = parseDouble(text);
  if (Number.isFinite(value) || !/\d/.test(text)) return value;
  throw new ValidationError(`${quote(text)} is too large for a Float.`);
}

/** The shortest text that reads back exactly, in Java's notation: `3.0`, `0.001`, `1.0E-4`, `1.0E7`. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [digits = '', exponent] = value.toExponential().split('e');
  return `${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`;
}
