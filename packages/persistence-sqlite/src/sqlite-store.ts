import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { BatchRejectedError, MissingRowError, type Batch, type IndexDefinition, type Seed } from '@strolch/engine';
import { CommitUnknownError, messageOf, StoreError, StrolchError } from '@strolch/errors';
import {
  driverMessage,
  FORMAT_VERSION,
  migrate,
  readFormatVersion,
  SqlStore,
  sizeOfBatch,
  writesInParts,
  writesOfSeed,
  writesOfSmallBatch,
  type Writes,
} from '@strolch/persistence-sql';
import { SEARCH_TABLE_PREFIX, SqlFinder, type Session, type Sql } from '@strolch/persistence-sql/internal';
import type { Filter } from '@strolch/query';
import createKnex, { type Knex } from 'knex';
import { commitInBackground } from './bulk.js';
import { Checkpoints } from './checkpoints.js';
import { defineFunctions, DIALECT, jsonPathOf } from './dialect.js';
import { Database } from './driver.js';
import { LONGS, syncIndexTables } from './indexes.js';
import { lockDatabase } from './process-lock.js';
import { SearchTables } from './search-tables.js';
import { makeDurable, Statements } from './statements.js';

/** Fewer rows are written in about the time that a thread takes to start. */
const LARGE_BATCH = 5000;
/** A row is changed on its page, which is otherwise read from the file first. */
const CACHE_KIB = 64 * 1024;

export function connect(filename: string, readonly = false): Knex {
  const quiet = (): void => undefined;
  const knex = createKnex({
    client: 'better-sqlite3',
    connection: { filename, options: { readonly } },
    useNullAsDefault: true,
    compileSqlOnError: false,
    // Failures reach their callers as errors.
    log: { warn: quiet, error: quiet },
  } as Knex.Config);
  (knex.client as Knex.Client).driver = Database;
  return knex;
}

/** One realm in a SQLite file. */
export class SqliteStore extends SqlStore {
  readonly finder: SqlFinder;
  protected override readonly longs = LONGS;
  readonly #statements: Statements;
  readonly #checkpoints: Checkpoints;
  #hasWritten = false;
  #bulk: Promise<boolean> | undefined;
  readonly #commit: (writes: Writes, sequence: number) => boolean;

  private constructor(
    knex: Knex,
    realm: string,
    file: string,
    private readonly database: Database,
    private readonly unlock: () => void,
  ) {
    super(knex, realm, file);
    this.#checkpoints = new Checkpoints(database);
    const statements = (this.#statements = new Statements(database, realm));
    const transaction = database.transaction((writes: Writes, sequence: number) => {
      if (!statements.advanceTo(sequence)) return false;
      statements.write(writes, sequence);
      return true;
    });
    this.#commit = (writes, sequence) => transaction.immediate(writes, sequence);
    this.finder = this.#createFinder();
  }

  /** Creates the file if there is none, and migrates it if it is of an earlier format. */
  static async open(path: string, realm: string): Promise<SqliteStore> {
    const undo: (() => unknown)[] = [];
    try {
      mkdirSync(dirname(path), { recursive: true });
      const file = existsSync(path) ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
      const unlock = lockDatabase(file);
      undo.push(unlock);
      const database = new Database(file);
      undo.push(() => database.close());
      const knex = connect(file);
      undo.push(() => knex.destroy());

      const version = await readFormatVersion(knex, file);
      if (database.pragma('journal_mode = WAL', { simple: true }) !== 'wal')
        throw new Error('its file system does not support WAL mode');
      makeDurable(database);
      if (version < FORMAT_VERSION)
        await knex.transaction((transaction) => migrate(transaction, { keyType: 'text', jsonType: 'text' }));
      return new SqliteStore(knex, realm, file, database, unlock);
    } catch (cause) {
      for (const step of undo.reverse()) await step();
      throw cause instanceof StrolchError
        ? cause
        : new StoreError(`${path} could not be opened: ${driverMessage(cause)}`, { cause });
    }
  }

  async initialize(seed: () => AsyncIterable<Seed> | Iterable<Seed>): Promise<boolean> {
    if (this.#statements.sequence() > 0) return false;
    try {
      this.database.exec('BEGIN IMMEDIATE');
      for await (const part of seed()) this.#statements.write(writesOfSeed(part), 1);
      this.#statements.begin();
      this.database.exec('COMMIT');
    } catch (cause) {
      if (this.database.inTransaction) this.database.exec('ROLLBACK');
      throw cause instanceof Database.SqliteError
        ? new StoreError(`${this.description} could not be filled: ${cause.message}`, { cause })
        : cause;
    }
    // The log has grown as large as the whole model.
    this.database.pragma('wal_checkpoint(TRUNCATE)');
    return true;
  }

  sequence(): Promise<number> {
    return this.reading(async () => this.#statements.sequence());
  }

  async commit(batch: Batch, keepHistory: boolean): Promise<boolean> {
    try {
      const writes = writesOfSmallBatch(batch, keepHistory, LARGE_BATCH - 1);
      if (writes) {
        this.#prepareToWrite();
        const committed = this.#commit(writes, batch.sequence);
        this.#checkpoints.noteWritten(sizeOfBatch(batch));
        this.finder.notice(batch);
        return committed;
      }
      const job = { file: this.description, realm: this.realm, sequence: batch.sequence };
      this.#bulk = commitInBackground(job, writesInParts(batch, keepHistory)).finally(() => (this.#bulk = undefined));
      const committed = await this.#bulk;
      this.finder.notice(batch);
      return committed;
    } catch (cause) {
      if (cause instanceof MissingRowError) throw cause;
      const { name, code = '' } = cause as NodeJS.ErrnoException;
      // The commit is in the log, which a restart may or may not find complete.
      if (code === 'SQLITE_IOERR_FSYNC') {
        throw new CommitUnknownError(`${this.description} could not be synced, so the commit may or may not last.`, {
          cause,
        });
      }
      const Failure =
        name === 'RangeError' || /^SQLITE_(CONSTRAINT|TOOBIG)/.test(code) ? BatchRejectedError : StoreError;
      throw new Failure(`The commit to ${this.description} failed, and nothing was applied: ${messageOf(cause)}`, {
        cause,
      });
    }
  }

  async close(): Promise<void> {
    await this.finder.close();
    await Promise.all([this.knex.destroy(), this.#checkpoints.close()]);
    this.database.close();
    this.unlock();
  }

  /** Not from the start, where reading every page once would only fill the cache. */
  #prepareToWrite(): void {
    if (!this.#hasWritten) this.database.pragma(`cache_size = -${CACHE_KIB}`);
    this.#hasWritten = true;
  }

  #createFinder(): SqlFinder {
    const { database, realm } = this;
    defineFunctions(database);
    const tables = new SearchTables(database, realm);
    // In one transaction, since a large batch is committed by another thread.
    const answer = database.transaction((statement: Sql) => ({
      rows: tables.rowsOf(statement),
      sequence: this.#statements.sequence(),
    }));
    const newSession = (): Session => {
      let last: ReturnType<typeof answer> | undefined;
      return {
        ask: async (statement) => (last = answer(statement)).rows,
        head: async () => ({ sequence: last?.sequence ?? this.#statements.sequence() }),
      };
    };
    return new SqlFinder({
      realm,
      dialect: DIALECT,
      isEmbedded: true,
      lacksTable: (error) => messageOf(error).includes(`no such table: ${SEARCH_TABLE_PREFIX}`),
      withSession: (work) => this.reading(() => work(newSession())),
      keepTables: (wanted) => this.reading(() => this.#writeBeside(() => tables.keep(wanted))),
      revise: (table, pending, revisionOf) =>
        this.#writeBeside(() => {
          this.#prepareToWrite();
          const revisions = tables.revise(table, pending, revisionOf);
          this.#checkpoints.noteWritten(revisions.length);
          return revisions;
        }),
      lookUpsFor: (type, filters) => this.lookUpsFor(type, filters),
      scanWhere: (query, { text, values }) => this.scanWhere(query, this.knex.raw(text, values as Knex.RawBinding[])),
    });
  }

  /** For what is no commit. While the thread of a large batch holds the lock, waiting in SQLite would stop this one. */
  async #writeBeside<T>(write: () => T): Promise<T> {
    while (this.#bulk) await this.#bulk.catch(() => undefined);
    return write();
  }

  protected createIndexTables(wanted: ReadonlyMap<string, IndexDefinition>): Promise<void> {
    return this.#writeBeside(() => syncIndexTables(this.database, this.realm, wanted));
  }

  protected override async tuplesOf(query: Knex.QueryBuilder): Promise<unknown[][]> {
    const { sql, bindings } = query.toSQL();
    return this.database.prepare<unknown[], unknown[]>(sql).raw().all(bindings);
  }

  protected filterContent(query: Knex.QueryBuilder, keys: readonly string[], filter: Filter): void {
    const path = jsonPathOf(keys);
    if (path === undefined) return;
    if ('oneOf' in filter) {
      const values = filter.oneOf.map((value) => (typeof value === 'boolean' ? Number(value) : value));
      // SQLite may read a fraction's last digit differently than JavaScript does.
      if (values.some((value) => typeof value === 'number' && !Number.isSafeInteger(value))) return;
      const marks = values.map(() => '?').join(', ');
      void query.whereRaw(`(json_extract(content, ?) in (${marks}) or json_type(content, ?) in ('array', 'object'))`, [
        path,
        ...values,
        path,
      ]);
      return;
    }
    const slack = (bound: number): number => Math.abs(bound) * 1e-9 + 1e-300;
    const { min = -Infinity, max = Infinity } = filter;
    const bounds = [min - slack(min), max + slack(max)];
    void query.whereRaw(
      "(json_type(content, ?) not in ('integer', 'real') or json_extract(content, ?) between ? and ?)",
      [path, path, ...bounds],
    );
  }
}
