import { NotFoundError, quote, RuleError, ValidationError } from '@strolch/errors';
import { PARAMETERS, type Found, type ParameterAt, type RootElement } from '@strolch/model';
import { placeOf, sortValueOf, type OrderKey, type SortKey, type SourceData } from '@strolch/query/internal';
import { cursorAt, placeIn } from './cursor.js';
import { Execution, type Explanation, type Query } from './execution.js';
import { isPaged, toPage, type CursorPage, type Paging } from './paging.js';
import { noteDuration } from './slow-log.js';

/**
 * What a search will find. Nothing is read until a method that gives a promise is called, which must be awaited inside
 * the transaction. Counting, paging and unordered iteration need no memory for the other matches. Of several
 * orderings the last decides, and earlier ones break its ties.
 */
export class SearchResult<T> implements AsyncIterable<T> {
  /** @internal */
  constructor(
    /** @internal */ readonly _query: Query,
    /** @internal */ readonly _project: (element: RootElement) => T,
  ) {}

  filter(keep: (item: T) => boolean): SearchResult<T> {
    const { _query: query, _project: project } = this;
    return new SearchResult({ ...query, filters: [...query.filters, (element) => keep(project(element))] }, project);
  }

  /** Before `toPaging`, only the page is converted. */
  map<U>(convert: (item: T) => U): SearchResult<U> {
    return new SearchResult(this._query, (element) => convert(this._project(element)));
  }

  /** Writable copies in place of read-only elements, for `tx.update`. */
  cloneIfReadOnly<E extends RootElement>(this: SearchResult<E>): SearchResult<E> {
    return this.map((element) => (element.isReadOnly ? (element.getClone(true) as E) : element));
  }

  /** Case counts. */
  orderById(reversed = false): SearchResult<T> {
    return this.#order({ source: { kind: 'id' }, reversed });
  }

  /** As in a phone book. */
  orderByName(reversed = false): SearchResult<T> {
    return this.#order({ source: { kind: 'name' }, reversed });
  }

  orderByDate(reversed = false): SearchResult<T> {
    return this.#order({ source: { kind: 'date' }, reversed });
  }

  /** Missing values come first, text goes as in a phone book, and lists go by their size. */
  orderByParam(...args: [...at: ParameterAt, reversed?: boolean]): SearchResult<T> {
    const at = args.filter((arg) => typeof arg === 'string') as ParameterAt;
    const [bagId, id] = at.length === 1 ? [PARAMETERS, at[0]] : at;
    return this.#order({ source: { kind: 'parameter', bagId, id }, reversed: args.at(-1) === true });
  }

  /** By a computed value, which is ordered like a parameter's. No index helps with that. */
  orderBy(sortValue: (item: T) => unknown, reversed = false): SearchResult<T> {
    return this.#order({ sortValue: (element) => sortValueOf(sortValue(this._project(element))), reversed });
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<T> {
    const execution = new Execution(this._query);
    let [millis, resumed] = [0, performance.now()];
    const batches = this._query.order.length > 0 ? [await execution.first(Infinity)] : execution.batches();
    for await (const batch of batches) {
      millis += performance.now() - resumed;
      for (const element of batch) yield this.#deliver(element);
      resumed = performance.now();
    }
    noteDuration(execution, millis);
  }

  toList(): Promise<T[]> {
    return this._run(async (execution) => {
      if (this._query.order.length > 0) return this.#deliverAll(await execution.first(Infinity));
      const items: T[] = [];
      for await (const batch of execution.batches()) for (const element of batch) items.push(this.#deliver(element));
      return items;
    });
  }

  /** The first match, or so many. Without an ordering they go by id. With an index for it, no others are read. */
  first(): Promise<T | undefined>;
  first(count: number): Promise<T[]>;
  async first(count?: number): Promise<T[] | T | undefined> {
    if (count === 0) return [];
    const items = this.#deliverAll(await this._run((execution) => execution.first(checkedCount('count', count ?? 1))));
    return count === undefined ? items[0] : items;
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
    } = await this._run((execution) => execution.firstOfAll(1));
    if (size > 1) throw new RuleError(`The search should have one match, but has ${size}.`);
    if (!only && assertExists) throw new NotFoundError('The search has no match.');
    return (only && this.#deliver(only)) as Found<T, A>;
  }

  /** Without an ordering, pages go by id. */
  async toPaging(offset: number, limit: number, dataSetSize?: number): Promise<Paging<T>> {
    const paged = isPaged(offset, limit);
    const { elements, size } = await this._run((execution) =>
      execution.firstAndSize(paged ? offset + limit : Infinity),
    );
    const data = this.#deliverAll(paged ? elements.slice(offset) : elements);
    return toPage(data, offset, limit, size, dataSetSize);
  }

  /**
   * The page behind a cursor, or without one the first. It goes on where the last one ended, also in another
   * transaction, and whatever has been added or removed since.
   */
  toCursorPage(limit: number, cursor?: string): Promise<CursorPage<T>> {
    return this._run(async (execution) => {
      checkedCount('limit', limit);
      const elements = await execution.first(limit + 1, cursor ? await placeIn(cursor, execution) : undefined);
      const next = elements[limit] && cursorAt(placeOf(elements[limit - 1]!, execution.keys), execution);
      return { data: this.#deliverAll(elements.slice(0, limit)), next };
    });
  }

  async forEach(visit: (item: T) => unknown): Promise<void> {
    for await (const item of this) await visit(item);
  }

  count(): Promise<number> {
    return this._run((execution) => execution.count());
  }

  isEmpty(): Promise<boolean> {
    return this._run(async (execution) => {
      for await (const batch of execution.batches()) if (batch.length > 0) return false;
      return true;
    });
  }

  /** Runs the search for the first `count` matches, or for all, and tells what that took. */
  async explain(count?: number): Promise<Explanation> {
    const execution = new Execution(this._query);
    await execution.first(count === undefined ? Infinity : checkedCount('count', count));
    return execution.explanation;
  }

  /** @internal */
  async _run<R>(work: (execution: Execution) => Promise<R>, reads?: readonly SourceData[]): Promise<R> {
    const [execution, started] = [new Execution(this._query, reads), performance.now()];
    const result = await work(execution);
    noteDuration(execution, performance.now() - started);
    return result;
  }

  #order(key: OrderKey | SortKey): SearchResult<T> {
    return new SearchResult({ ...this._query, order: [key, ...this._query.order] }, this._project);
  }

  #deliverAll(elements: readonly RootElement[]): T[] {
    return elements.map((element) => this.#deliver(element));
  }

  #deliver(element: RootElement): T {
    this._query.reader.noteAccess(element);
    return this._project(element);
  }
}

function checkedCount(field: string, count: number): number {
  if (Number.isSafeInteger(count) && count >= 1) return count;
  throw new ValidationError(`${field}: ${quote(count)} is not a whole number above 0.`, { field });
}
