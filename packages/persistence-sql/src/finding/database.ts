// What a finder needs of its database.
import type { IndexDefinition, Reading, ScanQuery } from '@strolch/engine';
import type { RequiredGrams } from '@strolch/engine/internal';
import type { RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import type { TypeKey } from '@strolch/query/internal';
import type { Knex } from 'knex';
import type { SearchTable } from './search-table.js';
import type { Sql } from './sql.js';

export type Tuple = readonly unknown[];
export type JsonKind = 'string' | 'number' | 'boolean' | 'array';
/** These stand for `foldCase`, `foldText` and `sortKeyOf`. */
export type Folding = 'case' | 'text' | 'order';

/** A value in the column `content`. */
export interface JsonValue {
  /** Also true of a null. */
  readonly isMissing: Sql;
  /** What a string holds. It is compared by its bytes. */
  readonly text: Sql;
  /** The JSON text of any other kind. */
  readonly literal: Sql;
  is(kind: JsonKind): Sql;
}

/** Where databases differ in their questions. */
export interface Dialect {
  readonly emptyBytes: Sql;
  /** A value that the plan of the statement does not depend on. */
  unseen(value: Buffer | number): Sql;
  /** Undefined if it has no way to name that path. */
  valueAt(path: readonly string[]): JsonValue | undefined;
  /** A table with the column `value`, from the JSON text of an array. */
  itemsOf(literal: Sql): Sql;
  /** Exactly what JavaScript reads from the text. */
  numberOf(literal: Sql): Sql;
  bytewise(text: Sql): Sql;
  holds(text: Sql, part: Sql): Sql;
  /** NULL where it cannot tell. A key for the order is one that `ordersAlike`. */
  folded(text: Sql, folding: Folding): Sql;
  /** In such a way that the primary key is asked for each id. */
  hasIdAmong(ids: Sql): Sql;
  /** Adds the row of an element as `e`, or nulls, by asking the primary key. */
  joinElement(where: Sql): Sql;
  /** Selects the column `element` from a text index. */
  elementsWith(table: SearchTable, grams: RequiredGrams): Sql;
}

/** Questions that the same server answers. */
export interface Session {
  /** The rows, perhaps in another order. The first column must never be null. */
  ask(statement: Sql): Promise<Tuple[]>;
  /** How far the store was at exactly the time of the last answer, or else how far it is now. */
  head(): Promise<Omit<Reading<unknown>, 'value'>>;
}

/** What an index is to hold of a pending element. */
export interface Revision {
  readonly id: string;
  /** Of the pending row, as it was read with the element. */
  readonly stamp: unknown;
  /** Undefined for an element that is gone. */
  readonly entry: { readonly key: Buffer; readonly place: Buffer } | { readonly grams: readonly number[] } | undefined;
}

export interface FinderDatabase {
  readonly realm: string;
  readonly dialect: Dialect;
  /** Its statements run in the agent's thread, so no request is served during one. */
  readonly isEmbedded?: boolean;
  withSession<T>(work: (session: Session) => Promise<T>): Promise<T>;
  /** Creates those that are missing, with their triggers and with all elements of the type as pending. */
  keepTables(tables: readonly SearchTable[]): Promise<void>;
  /** Reads the rows in their order, and applies the revisions of those whose stamp is still the same. Gives them all. */
  revise(table: SearchTable, pending: Sql, revisionOf: (row: Tuple) => Revision): Promise<Revision[]>;
  /** After many revisions. */
  tidy?(table: SearchTable): Promise<void>;
  /** Whether a search failed for a table that is gone, as after a failover to a server that had not got it. */
  lacksTable?(error: unknown): boolean;
  /** The store's indexes of single parameters. */
  lookUpsFor(type: TypeKey, filters: readonly Filter[]): [IndexDefinition, Knex.QueryBuilder][];
  scanWhere(query: ScanQuery, where: Sql): Promise<Reading<RootElement[]>>;
}
