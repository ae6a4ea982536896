// A cursor holds the place of the last element of a page, and so needs nothing on the server.
import { createHash } from 'node:crypto';
import { ValidationError } from '@strolch/errors';
import { Decimal, OBJECT_TYPES, type ObjectType } from '@strolch/model';
import type { Place, SortValue } from '@strolch/query/internal';
import type { Execution } from './execution.js';

/** For all keys together. Of longer text, a cursor has only the start and a hash, so that it fits into a URL. */
const MOST_CHARACTERS = 1500;
const HASH_LENGTH = 11;

export function cursorAt({ objectType, type, id, values }: Place, execution: Execution): string {
  return Buffer.from(
    JSON.stringify([orderOf(execution), objectType, type, id, ...values.map((value) => encode(value, values.length))]),
  ).toString('base64url');
}

export async function placeIn(cursor: string, execution: Execution): Promise<Place> {
  const { keys } = execution;
  const { order, written, ...key } = parse(cursor);
  if (order !== orderOf(execution) || written.length !== keys.length)
    throw refusal('It belongs to another order. Start again without it.');
  const values = written.map((text, at) => decode(text, keys[at]!.reversed));
  const cut = new Set(written.flatMap((text, at) => (text.startsWith('h') ? at : [])));
  // Any match that has such a text tells the rest of it.
  for await (const batch of cut.size > 0 ? execution.batches() : []) {
    for (const at of cut) {
      const isCut = (value: SortValue): boolean =>
        typeof value === 'string' &&
        value.startsWith(written[at]!.slice(1 + HASH_LENGTH)) &&
        encode(value, keys.length) === written[at];
      const whole = batch.map(keys[at]!.sortValue).find(isCut);
      if (whole !== undefined && cut.delete(at)) values[at] = whole;
    }
    if (cut.size === 0) break;
  }
  return { ...key, values };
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

function encode(value: SortValue, keys: number): string {
  if (typeof value !== 'string')
    return value === undefined
      ? ''
      : `${typeof value === 'number' ? 'n' : typeof value === 'bigint' ? 'l' : 'd'}${String(value)}`;
  const longest = Math.ceil(MOST_CHARACTERS / keys);
  return value.length <= longest ? `t${value}` : `h${hashOf(value)}${value.slice(0, longest)}`;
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
