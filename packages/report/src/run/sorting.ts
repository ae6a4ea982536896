import type { Lookup } from '../definition/lookup.js';
import type { Row } from '../definition/shape.js';
import { compareMagnitudes, sortValueOf, type Magnitude } from '../values/comparison.js';
import { areComparable, CLEARED_DATE, NOT_FOUND, type Field } from '../values/field.js';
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

/** Rows, and a list of their values for each key. An object for each row would give the garbage collector far more to do. */
interface Held {
  readonly rows: Row[];
  readonly values: readonly Key[][];
}

/** Of two positions. */
type Comparator = (a: number, b: number) => number;

/** So many are sorted, or merged, in a few milliseconds. */
const STRIDE = 4096;

/** The first `count` rows in the order, and how many there are in all. It holds little more than twice `count`. */
export async function sortRows(
  batches: Batches,
  order: Order,
  count: number,
  pacer: Pacer,
): Promise<{ rows: Row[]; size: number }> {
  const readers = order.keys.map((lookup) => keyReader(lookup, order.strict));
  let held: Held = { rows: [], values: readers.map(() => []) };
  /** Once the first `count` have been picked, a row must come before the last of them. */
  let cutoff = -1;
  let size = 0;
  for await (const batch of batches) {
    size += batch.length;
    const { rows, values } = held;
    const compare = comparatorOf(held, order);
    for (const row of batch) {
      const position = rows.push(row) - 1;
      for (let key = 0; key < readers.length; key++) values[key]![position] = readers[key]!(row);
      if (cutoff >= 0 && compare(position, cutoff) >= 0) rows.pop();
    }
    if (rows.length < 2 * count) continue;
    const first = await firstPositions(held, order, count, pacer);
    held = { rows: first.map((at) => rows[at]!), values: values.map((list) => first.map((at) => list[at])) };
    cutoff = first.length - 1;
  }
  const rows: Row[] = [];
  for await (const some of pacer.slices(await firstPositions(held, order, count, pacer)))
    for (const position of some) rows.push(held.rows[position]!);
  return { rows, size };
}

async function firstPositions(held: Held, order: Order, count: number, pacer: Pacer): Promise<number[]> {
  const positions = held.rows.map((_, position) => position);
  await sort(positions, comparatorOf(held, order), pacer);
  positions.length = Math.min(positions.length, count);
  return positions;
}

function keyReader({ read, place }: Lookup, strict: boolean): (row: Row) => Key {
  let first: Field | undefined;
  return (row) => {
    const field = read(row);
    if (!field || field === CLEARED_DATE) return undefined;
    if (strict && field !== NOT_FOUND && !areComparable((first ??= field), field))
      place.fail(`Values of the types ${first.type} and ${field.type} cannot be put in order.`);
    return sortValueOf(field);
  };
}

function comparatorOf({ rows, values }: Held, { descending, identityOf }: Order): Comparator {
  const sign = descending ? -1 : 1;
  // Missing values come first in either direction.
  const compareKeys = (a: Key, b: Key): number =>
    a === undefined || b === undefined
      ? Number(b === undefined) - Number(a === undefined)
      : sign * compareMagnitudes(a, b);
  return (a, b) => {
    let order = 0;
    for (let key = 0; order === 0 && key < values.length; key++) order = compareKeys(values[key]![a], values[key]![b]);
    return order || compareMagnitudes(identityOf(rows[a]!), identityOf(rows[b]!));
  };
}

/** A stable merge sort that pauses, since one call of `Array.sort` on all would hold up every other request. */
async function sort(entries: number[], compare: Comparator, pacer: Pacer): Promise<number[]> {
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
