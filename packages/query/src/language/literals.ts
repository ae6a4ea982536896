import { quote, UsageError } from '@strolch/errors';
import { Day, Decimal, Duration } from '@strolch/model';
import type { Operand } from '../values.js';
import { KEYWORDS } from './parser.js';
import { PLAIN_NAME } from './tokens.js';

export function isOperand(value: unknown): value is Operand {
  if (value instanceof Date) return !Number.isNaN(value.getTime());
  if (value instanceof Decimal || value instanceof Day || value instanceof Duration) return true;
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

/** As it is written in a filter. */
export function printValue(value: unknown): string {
  if (!isOperand(value)) throw new UsageError(`A filter cannot compare with ${quote(value)}.`);
  // Its shortest form would be another Long.
  if (Number.isInteger(value) && Math.abs(value as number) < 1e21) return BigInt(value as number).toString();
  const text = value instanceof Date ? value.toISOString() : String(value);
  const isBare = typeof value === 'bigint' || typeof value === 'boolean' || value instanceof Decimal;
  return isBare || Number.isFinite(value) ? text : `'${text.replaceAll("'", "''")}'`;
}

export function printName(id: string): string {
  return PLAIN_NAME.test(id) && !KEYWORDS.includes(id.toLowerCase()) ? id : `"${id.replaceAll('"', '""')}"`;
}
