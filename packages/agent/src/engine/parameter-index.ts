import type { RootElement } from '@strolch/model';
import { encodeValue, ParameterLookup, type RawValue } from '@strolch/model/internal';
import sortedBtree from 'sorted-btree';
import type { Filter, IndexDefinition } from './store-contract.js';

const BTree = sortedBtree.default;

/** Most values belong to one element, and then need no set. */
type Ids = string | Set<string>;
type Key = number | string | boolean | symbol;

/** Under these are all elements whose value is a list, and those whose value no filter can name. */
const LIST = Symbol('list');
const UNNAMEABLE = Symbol('unnameable');

export function isIndexFor({ bagId, parameterId }: IndexDefinition, { field }: Filter): boolean {
  return typeof field === 'object' && field.bagId === bagId && field.id === parameterId;
}

/** The ids of one type's elements by the value of a parameter, in the form that filters compare. */
export class ParameterIndex {
  readonly #lookup: ParameterLookup;
  readonly #numbers = new BTree<number, Ids>(undefined, (a, b) => a - b);
  readonly #others = new Map<Key, Ids>();

  constructor(readonly definition: IndexDefinition) {
    this.#lookup = new ParameterLookup(definition.bagId, definition.parameterId);
  }

  replace(id: string, before: RootElement | undefined, after: RootElement | undefined): void {
    const [old, current] = [before && this.#lookup.read(before), after && this.#lookup.read(after)];
    if (Object.is(old, current)) return;
    for (const key of keysOf(old)) {
      const keys = this.#mapOf(key);
      const ids = keys.get(key);
      if (ids === id || (typeof ids === 'object' && ids.delete(id) && ids.size === 0)) keys.delete(key);
    }
    for (const key of keysOf(current)) {
      const keys = this.#mapOf(key);
      const ids = keys.get(key);
      if (typeof ids === 'object') ids.add(id);
      else keys.set(key, ids === undefined ? id : new Set([ids, id]));
    }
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
    if ('oneOf' in filter) {
      const keys = [...filter.oneOf, UNNAMEABLE, ...(filter.byItem ? [] : [LIST])];
      return keys.every((key) => take(this.#mapOf(key).get(key))) ? found : undefined;
    }
    for (const ids of this.#others.values()) if (!take(ids)) return undefined;
    const { min = -Number.MAX_VALUE, max = Number.MAX_VALUE } = filter;
    return this.#numbers.forRange(min, max, true, (_, ids) => (take(ids) ? undefined : { break: -1 })) < 0
      ? undefined
      : found;
  }

  #mapOf(key: Key): Pick<Map<Key, Ids>, 'get' | 'delete'> & { set(key: Key, ids: Ids): unknown } {
    return typeof key === 'number' ? this.#numbers : this.#others;
  }
}

function keysOf(value: RawValue | undefined): Key[] {
  if (value === undefined) return [];
  const keyOf = (stored: unknown): Key => (typeof stored === 'object' ? UNNAMEABLE : (stored as Key));
  const stored = encodeValue(value);
  return Array.isArray(stored) ? [LIST, ...stored.map(keyOf)] : [keyOf(stored)];
}
