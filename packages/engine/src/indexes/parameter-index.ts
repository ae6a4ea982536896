import { PARAMETERS, type RootElement } from '@strolch/model';
import { encodeValue, ParameterLookup, type RawValue } from '@strolch/model/internal';
import type { Filter } from '@strolch/query';
import { FLOAT_TEXTS } from '@strolch/query/internal';
import type { IndexDefinition } from '../store/contract.js';
import { addId, removeId, SortedIds, type Ids, type IdsByKey } from './sorted-ids.js';

type Key = number | string | boolean | symbol;

/** Under these are all elements whose value is a list, and those whose value no filter can name. */
const LIST = Symbol('list');
const UNNAMEABLE = Symbol('unnameable');

/** What a value that is stored as text is ordered by in a range, if by anything. */
type Order = (text: string) => string | number | undefined;

const AS_LONG: Order = (text) => (/^-?\d{1,19}$/.test(text) ? Number(text) : undefined);
const AS_TEXT: Order = (text) => text;

export function isIndexFor({ bagId, parameterId }: IndexDefinition, { field }: Filter): boolean {
  return typeof field === 'object' && field.bagId === bagId && field.id === parameterId;
}

export function indexNameOf({ objectType, type, bagId, parameterId }: IndexDefinition): string {
  return [objectType, type, ...(bagId === PARAMETERS ? [] : [bagId]), parameterId].join('/');
}

/** The ids of one type's elements by the value of a parameter, in the form that filters compare. */
export class ParameterIndex {
  readonly #lookup: ParameterLookup;
  readonly #numbers = new SortedIds<number>();
  readonly #others = new Map<Key, Ids>();
  /** Each is made when a range first needs it, since most indexes of text serve only equality. */
  readonly #orders = new Map<Order, SortedIds<string | number>>();
  /** The values that an order has yet to take in. A map's iterator goes on through changes. */
  readonly #unsorted = new Map<Order, Iterator<[Key, Ids], undefined>>();

  constructor(readonly definition: IndexDefinition) {
    this.#lookup = new ParameterLookup(definition.bagId, definition.parameterId);
  }

  replace(id: string, before: RootElement | undefined, after: RootElement | undefined): void {
    this.move(id, this.valueIn(before), this.valueIn(after));
  }

  valueIn(element: RootElement | undefined): RawValue | undefined {
    return element && this.#lookup.read(element);
  }

  /** As `replace`, by the values. */
  move(id: string, old: RawValue | undefined, current: RawValue | undefined): void {
    if (Object.is(old, current)) return;
    for (const key of keysOf(old)) this.#change(removeId, key, id);
    for (const key of keysOf(current)) this.#change(addId, key, id);
  }

  /** Sorts up to `count` values for `candidates`, which would otherwise sort all at once. Tells whether none are left. */
  prepare(filter: Filter, count: number): boolean {
    if ('oneOf' in filter || !filter.texts) return true;
    return this.#sort(AS_LONG, count) && (filter.texts === 'none' || this.#sort(AS_TEXT, count));
  }

  /** The ids of all elements that may pass the filter, or undefined if they are more than `most`. */
  candidates(filter: Filter, most: number): Set<string> | undefined {
    const found = new Set<string>();
    const take = (ids: Ids | undefined): boolean => {
      if (typeof ids === 'string') found.add(ids);
      else if (ids && ids.size > most) return false;
      else if (ids) for (const id of ids) found.add(id);
      return found.size <= most;
    };
    const takeAt = (key: Key): boolean => take(this.#mapOf(key).get(key));
    if ('oneOf' in filter)
      return [...filter.oneOf, UNNAMEABLE, ...(filter.byItem ? [] : [LIST])].every(takeAt) ? found : undefined;

    const { min, max, texts } = filter;
    if (!this.#numbers.everyWithin(min, max, take)) return undefined;
    if (!texts) {
      for (const ids of this.#others.values()) if (!take(ids)) return undefined;
      return found;
    }
    const few =
      [UNNAMEABLE, LIST, ...FLOAT_TEXTS].every(takeAt) &&
      this.#sortedBy(AS_LONG).everyWithin(min, max, take) &&
      (texts === 'none' || this.#sortedBy(AS_TEXT).everyWithin(texts.from, texts.to, take));
    return few ? found : undefined;
  }

  #change(change: typeof addId, key: Key, id: string): void {
    change(this.#mapOf(key), key, id);
    if (typeof key !== 'string') return;
    for (const [order, sorted] of this.#orders) {
      const place = order(key);
      if (place !== undefined) change(sorted, place, id);
    }
  }

  #sortedBy(order: Order): SortedIds<string | number> {
    this.#sort(order, Infinity);
    return this.#orders.get(order)!;
  }

  #sort(order: Order, count: number): boolean {
    if (!this.#orders.has(order)) {
      this.#orders.set(order, new SortedIds());
      this.#unsorted.set(order, this.#others.entries());
    }
    const [sorted, unsorted] = [this.#orders.get(order)!, this.#unsorted.get(order)];
    for (let left = count; unsorted && left > 0; left--) {
      const [key, ids] = unsorted.next().value ?? [];
      if (ids === undefined) return this.#unsorted.delete(order);
      const place = typeof key === 'string' ? order(key) : undefined;
      if (place === undefined) continue;
      for (const id of typeof ids === 'string' ? [ids] : ids) addId(sorted, place, id);
      if (typeof ids === 'object') left -= ids.size;
    }
    return !unsorted;
  }

  #mapOf(key: Key): IdsByKey<Key> {
    return typeof key === 'number' ? this.#numbers : this.#others;
  }
}

function keysOf(value: RawValue | undefined): Key[] {
  if (value === undefined) return [];
  const keyOf = (stored: unknown): Key => (typeof stored === 'object' ? UNNAMEABLE : (stored as Key));
  const stored = encodeValue(value);
  return Array.isArray(stored) ? [LIST, ...stored.map(keyOf)] : [keyOf(stored)];
}
