// How rules find elements by an index. What no single field can serve is derived, and kept in a bag of the element.
import { createHash } from 'node:crypto';
import type { RootElement } from '@strolch/model';
import { encodeValue, heldAt, holdAt, isBlank, KEYS, referencesIn } from '@strolch/model/internal';
import type { Schema, SchemaKey, Uniqueness } from '@strolch/model/internal';
import { param, type Condition, type Operand } from '@strolch/query';
import { dataOf, matcherOf } from '@strolch/query/internal';
import type { Reader } from '../transaction/reader.js';

/** More values than these would not be looked up in an index. */
const VALUES_PER_SEARCH = 200;

/** What must differ from element to element; undefined if a part of it is unset. Stored keys depend on this form. */
export function uniqueTextOf(element: RootElement, { fields, ignoreCase }: Uniqueness): string | undefined {
  const values = fields.map((field) => heldAt(element, field));
  if (values.some((value, at) => value === '' || isBlank(fields[at]!.slot, value))) return undefined;
  const folded = values.map((value) => (ignoreCase && typeof value === 'string' ? fold(value) : value));
  // That makes 0 of -0.
  return JSON.stringify(folded.map((value) => encodeValue(value === 0 ? 0 : value)));
}

/** The element must have been fitted to the schema. */
export function refreshKeys({ uniques, references }: Schema, element: RootElement): void {
  for (const unique of uniques) {
    if (unique.key.bagId !== KEYS) continue;
    const text = uniqueTextOf(element, unique);
    holdAt(
      element,
      unique.key,
      text === undefined ? '' : createHash('sha256').update(text).digest('base64url').slice(0, 22),
    );
  }
  for (const { field, key } of references)
    if (key.bagId === KEYS) holdAt(element, key, [...new Set(referencesIn(element, field).map(({ id }) => id))]);
}

/** The elements that hold one of the values at a key, as the transaction sees them. Each search follows the last batch. */
export async function* holding(
  reader: Reader,
  schema: Schema,
  { bagId, id }: SchemaKey,
  values: readonly Operand[],
): AsyncGenerator<RootElement[]> {
  for (let start = 0; start < values.length; start += VALUES_PER_SEARCH)
    yield await matching(reader, schema, param(bagId, id).isIn(values.slice(start, start + VALUES_PER_SEARCH)));
}

export async function matching(
  reader: Reader,
  { objectType, type }: Schema,
  condition: Condition,
): Promise<RootElement[]> {
  const data = dataOf(condition);
  const [matches, found] = [matcherOf(data), [] as RootElement[]];
  for await (const batch of reader.search(objectType, [type], data))
    for (const element of batch) if (matches(element)) found.push(element);
  return found;
}

/** The way through capitals makes ß and ss, or the two sigmas, the same. */
function fold(text: string): string {
  return text.normalize('NFD').toLowerCase().toUpperCase().toLowerCase().normalize('NFC');
}
