import sortedBtree from 'sorted-btree';

type BTreeClass = typeof sortedBtree.default;

/** Node gives the module as the default export, and a test runner that compiles to CommonJS gives the class. */
const BTree = (sortedBtree as { default?: BTreeClass }).default ?? (sortedBtree as unknown as BTreeClass);

/** Most values belong to one element, and then need no set. */
export type Ids = string | Set<string>;

export interface IdsByKey<K> {
  get(key: K): Ids | undefined;
  set(key: K, ids: Ids): unknown;
  delete(key: K): unknown;
}

export function addId<K>(map: IdsByKey<K>, key: K, id: string): void {
  const ids = map.get(key);
  if (typeof ids === 'object') ids.add(id);
  else map.set(key, ids === undefined || ids === id ? id : new Set([ids, id]));
}

export function removeId<K>(map: IdsByKey<K>, key: K, id: string): void {
  const ids = map.get(key);
  if (ids === id || (typeof ids === 'object' && ids.delete(id) && ids.size === 0)) map.delete(key);
}

/** Ids in the order of their keys. */
export class SortedIds<K extends string | number> extends BTree<K, Ids> {
  constructor() {
    super(undefined, (a, b) => (a < b ? -1 : a > b ? 1 : 0));
  }

  /** As `Array.every`, for the keys between inclusive bounds. */
  everyWithin(from: K | undefined, to: K | undefined, take: (ids: Ids) => boolean): boolean {
    if (this.size === 0) return true;
    const [low, high]: [K, K] = [from ?? this.minKey()!, to ?? this.maxKey()!];
    return low > high || this.forRange(low, high, true, (_, ids) => (take(ids) ? undefined : { break: -1 })) >= 0;
  }
}
