// A cursor holds the place of the last element of a page, and so needs nothing on the server.
import { createHash } from 'node:crypto';
import { ValidationError } from '@strolch/errors';
import { Decimal, OBJECT_TYPES, type ObjectType } from '@strolch/model';
import type { Place, SortValue } from '@strolch/query/internal';
import type { Execution } from './execution.js';

/** Of longer text, a cursor has only the start and a hash, so that it fits into a URL. */
const LONGEST_TEXT = 100;
const HASH_LENGTH = 11;

export function cursorAt({ objectType, type, id, values }: Place, execution: Execution): string {
  return Buffer.from(JSON.stringify([orderOf(execution), objectType, type, id, ...values.map(encode)])).toString(
    'base64url',
  );
}

export async function placeIn(cursor: string, execution: Execution): Promise<Place> {
  const { keys, query } = execution;
  const { order, written, ...key } = parse(cursor);
  if (order !== orderOf(execution) || written.length !== keys.length)
    throw refusal('It belongs to another order. Start again without it.');
  const values = written.map((text, at) => decode(text, keys[at]!.reversed));
  const isInSearch =
    query.objectTypes.includes(key.objectType) && (query.types.length === 0 || query.types.includes(key.type));
  if (!isInSearch || !written.some((text) => text.startsWith('h'))) return { ...key, values };
  // The element tells the rest of its text, unless that has changed.
  const [element] = await query.reader.getAll([key]);
  const whole = (element && (await execution.placeOf(element)))?.values ?? values;
  return { ...key, values: values.map((value, at) => (encode(whole[at]) === written[at] ? whole[at] : value)) };
}

function parse(cursor: string): Omit<Place, 'values'> & { order: string; written: string[] } {
  let parts: unknown;
  try {
    parts = JSON.parse(Buffer.from(cursor, 'base64url').toString());
  } catch {
    throw notACursor();
  }
  if (!Array.isArray(parts) || parts.length < 5 || !parts.every((part) => typeof part === 'string')) throw notACursor();
  const [order, objectType, type, id, ...written] = parts as [string, ObjectType, string, string, ...string[]];
  if (!OBJECT_TYPES.includes(objectType)) throw notACursor();
  return { order, objectType, type, id, written };
}

function orderOf({ query }: Execution): string {
  return hashOf(JSON.stringify(query.order));
}

function encode(value: SortValue): string {
  if (typeof value !== 'string')
    return value === undefined
      ? ''
      : `${typeof value === 'number' ? 'n' : typeof value === 'bigint' ? 'l' : 'd'}${String(value)}`;
  return value.length <= LONGEST_TEXT ? `t${value}` : `h${hashOf(value)}${value.slice(0, LONGEST_TEXT)}`;
}

function decode(text: string, reversed: boolean): SortValue {
  const [tag, rest] = [text.slice(0, 1), text.slice(1)];
  if (tag === '') return undefined;
  if (tag === 't') return rest;
  // Before all that start so, which may repeat some but skips none.
  if (tag === 'h') return rest.slice(HASH_LENGTH) + (reversed ? '\uffff' : '');
  if (tag === 'n') return Number(rest);
  if (tag === 'l' && /^-?\d{1,199}$/.test(rest)) return BigInt(rest);
  if (tag === 'd' && /^(?=.{1,200}$)-?\d+(\.\d+)?$/.test(rest)) return Decimal.of(rest);
  throw notACursor();
}

function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, HASH_LENGTH);
}

function notACursor(): ValidationError {
  return refusal('It is none that a page has given.');
}

function refusal(reason: string): ValidationError {
  return new ValidationError(`cursor: ${reason}`, { field: 'cursor' });
}
