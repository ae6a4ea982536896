import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  isIndexFor,
  type AuditPage,
  type AuditQuery,
  type Batch,
  type Head,
  type IndexDefinition,
  type Reading,
  type RealmStore,
  type ScanQuery,
  type Seed,
} from '@strolch/engine';
import { messageOf, StoreError, StrolchError } from '@strolch/errors';
import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import type { Knex } from 'knex';
import { candidatesQuery, indexTableOf, MOST_CANDIDATES, type LongsInSql } from './indexes.js';
import {
  AUDIT_COLUMNS,
  ELEMENT_COLUMNS,
  fromAuditRow,
  fromElementRow,
  fromScannedRow,
  SCANNED_COLUMNS,
  type AuditRow,
  type Big,
  type ElementRow,
  type ScannedRow,
} from './rows.js';
import { TABLES } from './schema.js';

const MOST_IDS_PER_QUERY = 1000;
const FIRST_LOAD_PAGE = 100;
const LOAD_PAGE = 5000;

/** The reading half of a store on SQL. A database adds the writing half, which is too hot for a query builder. */
export abstract class SqlStore implements RealmStore {
  /** Without it, an index does not help a range over a Long or a text. */
  protected readonly longs?: LongsInSql;
  /** The column of the realm's row that names its last batch, for a store that has `head`. */
  protected readonly batchColumn?: string;
  #indexes: ReadonlyMap<string, IndexDefinition> = new Map();
  #usualLayout = '';

  constructor(
    protected readonly knex: Knex,
    protected readonly realm: string,
    readonly description: string,
  ) {}

  abstract initialize(seed: () => AsyncIterable<Seed> | Iterable<Seed>): Promise<boolean>;
  abstract sequence(): Promise<number>;
  abstract commit(batch: Batch, keepHistory: boolean): Promise<boolean>;
  abstract close(): Promise<void>;

  /** Adds a filter on the value at a path in `content`, or leaves the query as it is if it cannot. */
  protected abstract filterContent(query: Knex.QueryBuilder, path: readonly string[], filter: Filter): void;

  /** Makes sure that these index tables exist, by their names. */
  protected abstract createIndexTables(wanted: ReadonlyMap<string, IndexDefinition>): Promise<void>;

  async setIndexes(definitions: readonly IndexDefinition[]): Promise<void> {
    const wanted = new Map(definitions.map((definition) => [indexTableOf(this.realm, definition), definition]));
    this.#indexes = new Map([...this.#indexes].filter(([table]) => wanted.has(table)));
    await this.reading(() => this.createIndexTables(wanted));
    this.#indexes = wanted;
  }

  get(keys: readonly ElementKey[]): Promise<Reading<RootElement[]>> {
    return this.withHead(async (connection) => {
      const select = (query: Knex.QueryBuilder): Knex.QueryBuilder =>
        query.select(ELEMENT_COLUMNS).connection(connection);
      return (await this.#byKeys<ElementRow>(TABLES.elements, keys, select)).map(fromElementRow);
    });
  }

  scan(query: ScanQuery): Promise<Reading<RootElement[]>> {
    return this.withHead((connection) => this.#page(query, connection));
  }

  async *load(objectType: ObjectType, type: string, seen?: (head: Head) => void): AsyncGenerator<RootElement[]> {
    // The first page is short, since it only learns the usual layout.
    for (let after: string | undefined, limit = FIRST_LOAD_PAGE; ; limit = LOAD_PAGE) {
      const query = { objectType, type, after, limit, filters: [] };
      const page = valueOf(await this.withHead((connection) => this.#page(query, connection)), seen);
      after = page.at(-1)?.id;
      const isLast = page.length < limit;
      yield page;
      if (isLast) return;
      // An embedded store answers without ever leaving the event loop's turn.
      await nextTurn();
    }
  }

  /** It leaps through the primary key from one type to the next, where counting visits every row. */
  async types(objectType: ObjectType, seen?: (head: Head) => void): Promise<string[]> {
    const reading = await this.withHead(async (connection) => {
      const types: string[] = [];
      for (;;) {
        const later = this.#table(TABLES.elements)
          .connection(connection)
          .where({ kind: objectType })
          .where('type', '>', types.at(-1) ?? '');
        const [next] = await later.orderBy('type').limit(1).pluck<string[]>('type');
        if (next === undefined) return types;
        types.push(next);
      }
    });
    return valueOf(reading, seen);
  }

  count(objectType: ObjectType): Promise<Reading<Map<string, number>>> {
    return this.reading(async () => {
      // One statement, so that the head is that of the counts.
      const counts = this.#table(TABLES.elements)
        .select(this.knex.raw('0 as head, type, count(*) as number'))
        .where({ kind: objectType })
        .groupBy('type');
      const last = this.#table(TABLES.realms).select(this.knex.raw(`1, ${this.batchColumn ?? "''"}, sequence`));
      const rows = (await this.knex.unionAll([counts, last])) as { head: Big; type: string; number: Big }[];
      const head = rows.find((row) => Number(row.head) === 1);
      const value = new Map(rows.filter((row) => row !== head).map(({ type, number }) => [type, Number(number)]));
      return { value, sequence: Number(head?.number ?? 0), ...(this.batchColumn && { id: head?.type ?? '' }) };
    });
  }

  history({ objectType, type, id }: ElementKey, upToSequence: number): Promise<RootElement[]> {
    return this.reading(async () => {
      const query = this.#table(TABLES.history)
        .select(...ELEMENT_COLUMNS, 'deleted')
        .where({ kind: objectType, type, id });
      return ((await query.where('sequence', '<=', upToSequence).orderBy('position')) as ElementRow[]).map(
        fromElementRow,
      );
    });
  }

  lastVersions(keys: readonly ElementKey[]): Promise<(number | undefined)[]> {
    return this.reading(async () => {
      const key = ['kind', 'type', 'id'];
      const rows = await this.#byKeys<ElementRow>(TABLES.history, keys, (query) =>
        query.select(key).max({ version: 'version' }).groupBy(key),
      );
      const last = new Map(rows.map(({ kind, type, id, version }) => [`${kind}\0${type}\0${id}`, Number(version)]));
      return keys.map(({ objectType, type, id }) => last.get(`${objectType}\0${type}\0${id}`));
    });
  }

  audits({ from, to, offset = 0, limit, ...fields }: AuditQuery, upToSequence: number): Promise<AuditPage> {
    return this.reading(async () => {
      const query = this.#table(TABLES.audits).where('sequence', '<=', upToSequence);
      for (const [field, value] of Object.entries(fields)) {
        const column = AUDIT_COLUMNS.find((name) => name.replaceAll('_', '') === field.toLowerCase());
        if (column && value !== undefined) void query.where(column, value);
      }
      if (from) void query.where('date', '>=', from.getTime());
      if (to) void query.where('date', '<=', to.getTime());
      const [{ size }] = (await query.clone().count({ size: '*' })) as [{ size: number | string }];
      const page = query.select(AUDIT_COLUMNS).orderBy('position', 'desc').offset(offset);
      return {
        audits: ((await page.limit(Math.min(limit ?? Infinity, Number(size)))) as AuditRow[]).map(fromAuditRow),
        size: Number(size),
      };
    });
  }

  /** Reads, and then asks how far the store is. One that has `head` passes a connection, which every query must use. */
  protected withHead<T>(read: (connection?: unknown) => Promise<T>): Promise<Reading<T>> {
    return this.reading(async () => ({ value: await read(), sequence: await this.sequence() }));
  }

  /** As `scan`, with a further condition in place of the indexes. */
  protected scanWhere(query: ScanQuery, where: Knex.Raw): Promise<Reading<RootElement[]>> {
    return this.withHead((connection) => this.#page(query, connection, where));
  }

  /** For each index that serves a filter, the query for the ids that may pass. */
  protected lookUpsFor(
    { objectType, type }: Pick<ElementKey, 'objectType' | 'type'>,
    filters: readonly Filter[],
  ): [IndexDefinition, Knex.QueryBuilder][] {
    return [...this.#indexes]
      .filter(([, definition]) => definition.objectType === objectType && definition.type === type)
      .flatMap(([table, definition]) =>
        filters
          .filter((filter) => isIndexFor(definition, filter))
          .map((filter): [IndexDefinition, Knex.QueryBuilder] => [
            definition,
            candidatesQuery(this.knex, table, filter, this.longs),
          ]),
      );
  }

  /** The rows of a query as arrays. Most drivers have a quicker way than this one. */
  protected async tuplesOf(query: Knex.QueryBuilder): Promise<unknown[][]> {
    return ((await query) as Record<string, unknown>[]).map((row) => Object.values(row));
  }

  /** A driver that gets its rows one by one can convert each while the database works on the next. */
  protected async mapTuples<T>(
    query: Knex.QueryBuilder,
    convert: (tuple: unknown[]) => T,
    connection?: unknown,
  ): Promise<T[]> {
    return (await this.tuplesOf(query.connection(connection))).map((tuple) => convert(tuple));
  }

  /** Gives a driver's failure our form. */
  protected async reading<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof StrolchError && cause.code === 'STORE_FAILED') throw cause;
      throw new StoreError(`Cannot read ${this.description}: ${driverMessage(cause)}`, { cause });
    }
  }

  async #page(scan: ScanQuery, connection: unknown, where?: Knex.Raw): Promise<RootElement[]> {
    const { objectType, type, after, limit, filters } = scan;
    // Most rows have the same layout, which is half of their size.
    const usual = this.#usualLayout;
    const query = this.#table(TABLES.elements)
      .select(...SCANNED_COLUMNS, this.knex.raw('nullif(layout, ?)', [usual]))
      .where({ kind: objectType, type })
      .orderBy('id')
      .limit(limit);
    if (after !== undefined) void query.where('id', '>', after);
    for (const filter of filters) this.#filter(query, filter);
    if (where) void query.where(where);
    const ids = where ? undefined : await this.#lookUp(scan, connection);
    if (ids) void query.whereIn('id', ids);
    const convert = (tuple: unknown[]): RootElement => {
      const row = tuple as ScannedRow;
      this.#usualLayout = row[8] ?? usual;
      return fromScannedRow(objectType, type, row, usual);
    };
    return this.mapTuples(query, convert, connection);
  }

  #table(name: string): Knex.QueryBuilder {
    return this.knex(name).where({ realm: this.realm });
  }

  async #byKeys<Row>(
    table: string,
    keys: readonly ElementKey[],
    select: (query: Knex.QueryBuilder) => PromiseLike<unknown>,
  ): Promise<Row[]> {
    const groups = new Map<string, ElementKey[]>();
    for (const key of keys) {
      const name = `${key.objectType}/${key.type}`;
      if (!groups.get(name)?.push(key)) groups.set(name, [key]);
    }
    const rows: Row[] = [];
    for (const group of groups.values()) {
      const { objectType: kind, type } = group[0]!;
      for (let start = 0; start < group.length; start += MOST_IDS_PER_QUERY) {
        const ids = group.slice(start, start + MOST_IDS_PER_QUERY).map(({ id }) => id);
        rows.push(...((await select(this.#table(table).where({ kind, type }).whereIn('id', ids))) as Row[]));
      }
    }
    return rows;
  }

  /** The ids that the first index which finds few gives for the filters. */
  async #lookUp(scan: ScanQuery, connection: unknown): Promise<string[] | undefined> {
    for (const [, candidates] of this.lookUpsFor(scan, scan.filters)) {
      const ids = await this.knex
        .from(candidates.as('candidates'))
        .connection(connection)
        .limit(MOST_CANDIDATES + 1)
        .pluck<string[]>('id');
      if (ids.length <= MOST_CANDIDATES) return ids;
    }
    return undefined;
  }

  #filter(query: Knex.QueryBuilder, filter: Filter): void {
    const { field } = filter;
    if (typeof field === 'object') {
      // A database may refuse a NUL even in a question.
      if (!(field.bagId + field.id).includes('\0')) this.filterContent(query, ['bags', field.bagId, field.id], filter);
    } else if (field === 'state' || field === 'date') this.filterContent(query, [field], filter);
    else if ('oneOf' in filter)
      void query.whereIn(
        field,
        filter.oneOf.filter((value) => typeof value === 'string'),
      );
  }
}

function valueOf<T>({ value, sequence, id }: Reading<T>, seen: ((head: Head) => void) | undefined): T {
  if (id !== undefined) seen?.({ sequence, id });
  return value;
}

/** knex puts the whole statement before the driver's message. */
export function driverMessage(error: unknown): string {
  // Node reports a host with several addresses, none of which answers, without a message of its own.
  const failure: unknown = error instanceof AggregateError ? error.errors[0] : error;
  return messageOf(failure).replace(/^(?:select|insert|update|delete|create|pragma|begin|commit)\b.* - /is, '');
}
