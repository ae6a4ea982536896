import type { Lookup } from '../definition/lookups.js';
import type { Row } from '../definition/shape.js';
import { compareMagnitudes, sortValueOf, type Magnitude } from '../values/comparison.js';
import { haveSameType, NOT_FOUND, type Field } from '../values/field.js';
import type { Batches, Pacer } from './batches.js';

export interface Order {
  readonly keys: readonly Lookup[];
  readonly descending: boolean;
  /** Whether values of different types under one key are a fault. */
  readonly strict: boolean;
  /** Decides full ties, so that pages do not overlap and every store gives the same order. */
  readonly identityOf: (row: Row) => string;
}

/** Undefined is a missing value. */
type Key = Magnitude | undefined;

interface Entry {
  readonly row: Row;
  readonly first: Key;
  readonly rest: readonly Key[];
}

type Comparator = (a: Entry, b: Entry) => number;

/** So many are sorted, or merged, in a few milliseconds. */
const STRIDE = 4096;
const NO_KEYS: readonly Key[] = [];

/** The first `count` rows in the order, and how many there are in all. It holds little more than twice `count`. */
export async function sortRows(
  batches: Batches,
  order: Order,
  count: number,
  pacer: Pacer,
): Promise<{ rows: Row[]; size: number }> {
  const [readFirst = () => undefined, ...readRest] = order.keys.map((lookup) => keyReader(lookup, order.strict));
  const compare = comparatorOf(order);
  let entries: Entry[] = [];
  let cutoff: Entry | undefined;
  let size = 0;
  for await (const batch of batches) {
    size += batch.length;
    for (const row of batch) {
      const entry = { row, first: readFirst(row), rest: readRest.length ? readRest.map((read) => read(row)) : NO_KEYS };
      if (!cutoff || compare(entry, cutoff) < 0) entries.push(entry);
    }
    if (entries.length < 2 * count) continue;
    entries = (await sort(entries, compare, pacer)).slice(0, count);
    cutoff = entries.at(-1);
  }
  entries = await sort(entries, compare, pacer);
  entries.length = Math.min(entries.length, count);
  const rows: Row[] = [];
  for await (const some of pacer.slices(entries)) for (const { row } of some) rows.push(row);
  return { rows, size };
}

function keyReader({ read, place }: Lookup, strict: boolean): (row: Row) => Key {
  let first: Field | undefined;
  return (row) => {
    const field = read(row);
    if (!field) return undefined;
    if (strict && field !== NOT_FOUND && !haveSameType((first ??= field), field))
      place.fail(`Values of the types ${first.type} and ${field.type} cannot be put in order.`);
    return sortValueOf(field);
  };
}

function comparatorOf({ descending, identityOf }: Order): Comparator {
  const sign = descending ? -1 : 1;
  // Missing values come first in either direction.
  const compareKeys = (a: Key, b: Key): number =>
    a === undefined || b === undefined
      ? Number(b === undefined) - Number(a === undefined)
      : sign * compareMagnitudes(a, b);
  return (a, b) => {
    let order = compareKeys(a.first, b.first);
    for (let at = 0; order === 0 && at < a.rest.length; at++) order = compareKeys(a.rest[at], b.rest[at]);
    return order || compareMagnitudes(identityOf(a.row), identityOf(b.row));
  };
}

/** A stable merge sort that pauses, since one call of `Array.sort` on all would hold up every other request. */
async function sort(entries: Entry[], compare: Comparator, pacer: Pacer): Promise<Entry[]> {
  if (entries.length <= STRIDE) {
    await pacer.pause();
    return entries.sort(compare);
  }
  const middle = entries.length >>> 1;
  const left = await sort(entries.slice(0, middle), compare, pacer);
  const right = await sort(entries.slice(middle), compare, pacer);
  let [fromLeft, fromRight] = [0, 0];
  const mergeUpTo = (end: number): void => {
    for (let at = fromLeft + fromRight; at < end; at++) {
      const takeLeft =
        fromRight === right.length || (fromLeft < left.length && compare(left[fromLeft]!, right[fromRight]!) <= 0);
      entries[at] = takeLeft ? left[fromLeft++]! : right[fromRight++]!;
    }
  };
  while (fromLeft + fromRight < entries.length) {
    await pacer.pause();
    mergeUpTo(Math.min(fromLeft + fromRight + STRIDE, entries.length));
  }
  return entries;
}
