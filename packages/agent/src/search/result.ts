import { NotFoundError, RuleError } from '@strolch/errors';
import type { Found, ParameterAt, RootElement } from '@strolch/model';
import { date, param } from '@strolch/query';
import {
  FirstElements,
  sortValueBy,
  sortValueOf,
  type Matcher,
  type SortKey,
  type SortValue,
} from '@strolch/query/internal';
import { isPaged, toPage, type Paging } from './paging.js';

/** @internal */
export interface Pipeline<T> {
  /** The matches in batches. */
  readonly source: () => AsyncIterable<readonly RootElement[]>;
  /** Told of each element that the caller gets. */
  readonly deliver: (element: RootElement) => void;
  readonly filters: readonly Matcher[];
  readonly keys: readonly SortKey[];
  readonly project: (element: RootElement) => T;
}

/**
 * What a search will find. Nothing is read until a method that gives a promise is called, which must be awaited inside
 * the transaction. Counting, paging and unordered iteration need no memory for the other matches. Of several
 * orderings the last decides, and earlier ones break its ties.
 */
export class SearchResult<T> implements AsyncIterable<T> {
  readonly #pipeline: Pipeline<T>;

  /** @internal */
  constructor(pipeline: Pipeline<T>) {
    this.#pipeline = pipeline;
  }

  filter(keep: (item: T) => boolean): SearchResult<T> {
    const { filters, project } = this.#pipeline;
    return new SearchResult({ ...this.#pipeline, filters: [...filters, (element) => keep(project(element))] });
  }

  /** Before `toPaging`, only the page is converted. */
  map<U>(convert: (item: T) => U): SearchResult<U> {
    const { project } = this.#pipeline;
    return new SearchResult({ ...this.#pipeline, project: (element) => convert(project(element)) });
  }

  /** Writable copies in place of read-only elements, for `tx.update`. */
  cloneIfReadOnly<E extends RootElement>(this: SearchResult<E>): SearchResult<E> {
    return this.map((element) => (element.isReadOnly ? (element.getClone(true) as E) : element));
  }

  /** Case counts. */
  orderById(reversed = false): SearchResult<T> {
    return this.#order((element) => element.id, reversed);
  }

  /** Case is ignored. */
  orderByName(reversed = false): SearchResult<T> {
    return this.#order((element) => element.name.toLowerCase(), reversed);
  }

  orderByDate(reversed = false): SearchResult<T> {
    return this.#order(sortValueBy(date()), reversed);
  }

  /** Missing values come first, text ignores case, and lists go by their size. */
  orderByParam(...args: [...at: ParameterAt, reversed?: boolean]): SearchResult<T> {
    const at = args.filter((arg) => typeof arg === 'string') as ParameterAt;
    return this.#order(sortValueBy(param(...at)), args.at(-1) === true);
  }

  /** By a computed value, which is ordered like a parameter's. */
  orderBy(sortValue: (item: T) => unknown, reversed = false): SearchResult<T> {
    const { project } = this.#pipeline;
    return this.#order((element) => sortValueOf(sortValue(project(element))), reversed);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    const batches = this.#pipeline.keys.length > 0 ? [(await this.#first(Infinity)).elements] : this.#batches();
    for await (const batch of batches) for (const element of batch) yield this.#deliver(element);
  }

  async toList(): Promise<T[]> {
    if (this.#pipeline.keys.length > 0)
      return (await this.#first(Infinity)).elements.map((element) => this.#deliver(element));
    const items: T[] = [];
    for await (const batch of this.#batches()) for (const element of batch) items.push(this.#deliver(element));
    return items;
  }

  async toSet(): Promise<Set<T>> {
    return new Set(await this.toList());
  }

  /** Two items with the same key are an error. */
  async toMap<K>(keyOf: (item: T) => K): Promise<Map<K, T>> {
    const items = await this.toList();
    const map = new Map(items.map((item) => [keyOf(item), item]));
    if (map.size < items.length)
      throw new RuleError('Several matches of the search have the same key. Use toMapOfLists.');
    return map;
  }

  async toMapOfLists<K>(keyOf: (item: T) => K): Promise<Map<K, T[]>> {
    const groups = new Map<K, T[]>();
    for (const item of await this.toList()) {
      const key = keyOf(item);
      if (!groups.get(key)?.push(item)) groups.set(key, [item]);
    }
    return groups;
  }

  /** The only match. Several are an error, and with `assertExists` so is none. */
  async toSingleton<A extends boolean = false>(assertExists?: A): Promise<Found<T, A>> {
    const {
      elements: [only],
      size,
    } = await this.#first(1);
    if (size > 1) throw new RuleError(`The search should have one match, but has ${size}.`);
    if (!only && assertExists) throw new NotFoundError('The search has no match.');
    return (only && this.#deliver(only)) as Found<T, A>;
  }

  /** Without an ordering, pages go by id. */
  async toPaging(offset: number, limit: number, dataSetSize?: number): Promise<Paging<T>> {
    const paged = isPaged(offset, limit);
    const { elements, size } = await this.#first(paged ? offset + limit : Infinity);
    const data = (paged ? elements.slice(offset) : elements).map((element) => this.#deliver(element));
    return toPage(data, offset, limit, size, dataSetSize);
  }

  async forEach(visit: (item: T) => unknown): Promise<void> {
    for await (const item of this) await visit(item);
  }

  async count(): Promise<number> {
    let count = 0;
    for await (const batch of this.#batches()) count += batch.length;
    return count;
  }

  async isEmpty(): Promise<boolean> {
    for await (const batch of this.#batches()) if (batch.length > 0) return false;
    return true;
  }

  #order(sortValue: (element: RootElement) => SortValue, reversed: boolean): SearchResult<T> {
    return new SearchResult({ ...this.#pipeline, keys: [{ sortValue, reversed }, ...this.#pipeline.keys] });
  }

  #batches(): AsyncIterable<readonly RootElement[]> {
    return this.#pipeline.filters.length === 0 ? this.#pipeline.source() : this.#filtered();
  }

  async *#filtered(): AsyncGenerator<readonly RootElement[]> {
    const { source, filters } = this.#pipeline;
    for await (const batch of source()) yield filters.reduce((kept, keep) => kept.filter(keep), batch);
  }

  async #first(count: number): Promise<{ elements: RootElement[]; size: number }> {
    const first = new FirstElements(this.#pipeline.keys, count);
    let size = 0;
    for await (const batch of this.#batches()) {
      first.add(batch);
      size += batch.length;
    }
    return { elements: first.sorted(), size };
  }

  #deliver(element: RootElement): T {
    this.#pipeline.deliver(element);
    return this.#pipeline.project(element);
  }
}
