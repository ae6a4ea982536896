import type { Batch, Cluster, Head, IndexDefinition, InitializeOptions, Reading, Seed } from '@strolch/engine';
import { StoreError, StrolchError } from '@strolch/errors';
import { driverMessage, SqlStore, TABLES } from '@strolch/persistence-sql';
import { SqlFinder } from '@strolch/persistence-sql/internal';
import type { Filter } from '@strolch/query';
import type { Knex } from 'knex';
import type pg from 'pg';
import { fromLogRows, type LogRow } from './change-log.js';
import { connect } from './connecting/connect.js';
import { createPool, lockKey, withConnection } from './connections.js';
import { DIALECT } from './dialect.js';
import { UNDEFINED_TABLE } from './failures.js';
import { fence, headOf } from './fence.js';
import { ensureIndexTable, LONGS } from './indexes.js';
import { withIndexableAudits } from './long-audits.js';
import { schemaChangeSetup } from './parameters.js';
import { mapArrivingRows } from './rows.js';
import { CHANGES, prepareDatabase, refuseJavaOnlyDatabase } from './schema.js';
import { rowsOf, SearchSession } from './search-session.js';
import { applyRevisions, ensureSearchTable, tidySearchTable } from './search-tables.js';
import type { PostgresSettings } from './settings.js';
import { Signals } from './signals.js';
import { Writer } from './writer.js';

const BATCHES_PER_READ = 200;

/** One realm in a PostgreSQL database, which several agents may share. */
export class PostgresStore extends SqlStore {
  readonly cluster: Cluster;
  readonly finder: SqlFinder;
  protected override readonly longs = LONGS;
  protected override readonly batchColumn = 'batch';
  readonly #writer: Writer;
  readonly #signals: Signals;
  #pruning: Promise<unknown> | undefined;

  private constructor(
    knex: Knex,
    realm: string,
    schema: string,
    private readonly settings: PostgresSettings,
    private readonly warn: (message: string) => void,
  ) {
    super(knex, realm, settings.description);
    const writer = (this.#writer = new Writer(settings, realm, lockKey(schema, realm, 'write')));
    const signals = (this.#signals = new Signals(settings, schema, realm));
    this.cluster = {
      changesSince: (sequence) => this.#changesSince(sequence),
      watch: (onHint) => signals.watch(onHint),
      recovery: { millis: settings.recoveryMillis, fence: (batch, millis) => fence(settings, realm, batch, millis) },
      lockWrites: () => this.reading(() => writer.lock()),
      tryLead: (name, onLost, options) => this.reading(() => signals.tryLead(name, onLost, options)),
    };
    this.finder = this.#createFinder();
  }

  static async open(
    settings: PostgresSettings,
    realm: string,
    warn: (message: string) => void,
  ): Promise<PostgresStore> {
    const knex = createPool(settings);
    try {
      // A pooler that shares sessions is refused before any table is made.
      void (await connect(settings.target, { keepsState: true })).end();
      return new PostgresStore(knex, realm, await prepareDatabase(knex, settings), settings, warn);
    } catch (cause) {
      await knex.destroy();
      throw cause instanceof StrolchError
        ? cause
        : new StoreError(`Cannot open ${settings.description}: ${driverMessage(cause)}`, { cause });
    }
  }

  async initialize(
    seed: () => AsyncIterable<Seed> | Iterable<Seed>,
    { importing = false }: InitializeOptions = {},
  ): Promise<boolean> {
    if ((await this.sequence()) > 0) return false;
    const internal = this.realm.startsWith('$');
    try {
      if (!importing && !internal) await refuseJavaOnlyDatabase(this.knex, this.description);
      const isWanted = importing || this.settings.allowDataInit;
      const filled = await this.#writer.initialize(() => withIndexableAudits(isWanted ? seed() : [], this.warn));
      // Without statistics, the first load would sort the whole table for each page.
      if (filled && !internal) await this.knex.raw(`ANALYZE ${TABLES.elements}`);
      return filled;
    } catch (cause) {
      throw cause instanceof StrolchError
        ? cause
        : new StoreError(`Cannot fill ${this.description}: ${driverMessage(cause)}`, { cause });
    }
  }

  async sequence(): Promise<number> {
    return (await this.head()).sequence;
  }

  head(): Promise<Head> {
    return this.reading(() => withConnection(this.knex, (connection) => this.#headOn(connection)));
  }

  async commit(batch: Batch, keepHistory: boolean): Promise<boolean> {
    if (!(await this.#writer.commit(batch, keepHistory))) return false;
    this.#signals.announce();
    this.finder.notice(batch);
    const { logLength } = this.settings;
    if (batch.sequence % Math.ceil(logLength / 10) === 0) this.#prune(batch.sequence - logLength);
    return true;
  }

  async close(): Promise<void> {
    await Promise.all([this.#writer.close(), this.#signals.close(), this.finder.close(), this.#pruning]);
    await this.knex.destroy();
  }

  protected async createIndexTables(wanted: ReadonlyMap<string, IndexDefinition>): Promise<void> {
    for (const [table, definition] of wanted)
      await ensureIndexTable(this.knex, table, this.realm, definition, schemaChangeSetup(this.settings));
  }

  /** After a failover the pool can reach two servers, and one's rows must not be paired with the other's head. */
  protected override withHead<T>(read: (connection: pg.Client) => Promise<T>): Promise<Reading<T>> {
    return this.reading(() =>
      withConnection(this.knex, async (connection) => ({
        value: await read(connection),
        ...(await this.#headOn(connection)),
      })),
    );
  }

  protected override mapTuples<T>(
    query: Knex.QueryBuilder,
    convert: (tuple: unknown[]) => T,
    connection: pg.Client,
  ): Promise<T[]> {
    return mapArrivingRows(query, convert, connection);
  }

  protected filterContent(query: Knex.QueryBuilder, path: readonly string[], filter: Filter): void {
    const value = this.knex.raw('(content #> ?::text[])', [path as string[]]);
    if ('oneOf' in filter) {
      void query.whereRaw("(? = ANY (?::jsonb[]) OR jsonb_typeof(?) IN ('array', 'object'))", [
        value,
        filter.oneOf.map((operand) => JSON.stringify(operand)),
        value,
      ]);
      return;
    }
    const bounds = [filter.min ?? '-1e400', filter.max ?? '1e400'].map(String);
    void query.whereRaw("(? BETWEEN ?::jsonb AND ?::jsonb OR jsonb_typeof(?) <> 'number')", [value, ...bounds, value]);
  }

  #createFinder(): SqlFinder {
    const { knex, realm, settings } = this;
    const connected = <T>(work: (connection: pg.Client) => Promise<T>): Promise<T> =>
      this.reading(() => withConnection(knex, work));
    return new SqlFinder({
      realm,
      dialect: DIALECT,
      withSession: (work) => connected((connection) => work(new SearchSession(connection, realm))),
      async keepTables(tables) {
        for (const table of tables)
          await connected((connection) => ensureSearchTable(connection, table, realm, schemaChangeSetup(settings)));
      },
      // On one connection, since a stamp means nothing to another server.
      revise: (table, pending, revisionOf) =>
        connected(async (connection) => {
          const revisions = (await rowsOf(connection, pending)).map(revisionOf);
          if (revisions.length > 0) await applyRevisions(connection, table, revisions);
          return revisions;
        }),
      tidy: (table) => connected((connection) => tidySearchTable(connection, table)),
      lacksTable: (error) => ((error as Error).cause as pg.DatabaseError | undefined)?.code === UNDEFINED_TABLE,
      lookUpsFor: (type, filters) => this.lookUpsFor(type, filters),
      scanWhere: (query, { text, values }) => this.scanWhere(query, knex.raw(text, values as Knex.RawBinding[])),
    });
  }

  async #headOn(connection: pg.Client): Promise<Head> {
    const text = `SELECT sequence, batch FROM ${TABLES.realms} WHERE realm = $1`;
    const query = { name: 'realm-head', text, values: [this.realm] };
    return headOf((await connection.query<{ sequence: string; batch: string }>(query)).rows);
  }

  #changesSince(sequence: number): Promise<Batch[] | undefined> {
    return this.reading(async () => {
      const range = [this.realm, sequence + 1, sequence + BATCHES_PER_READ];
      const { rows } = await this.knex.raw<{ rows: LogRow[] }>(
        `SELECT sequence, batch, previous, changes FROM ${CHANGES} WHERE realm = ? AND sequence BETWEEN ? AND ? ORDER BY sequence, part`,
        range,
      );
      if (rows[0]) return Number(rows[0].sequence) === sequence + 1 ? fromLogRows(rows) : undefined;
      return (await this.sequence()) > sequence + BATCHES_PER_READ ? undefined : [];
    });
  }

  /** What fails now is pruned with the next. */
  #prune(upTo: number): void {
    if (upTo <= 0 || this.#pruning) return;
    const pruned = this.knex(CHANGES).where({ realm: this.realm }).where('sequence', '<=', upTo).delete();
    this.#pruning = pruned.catch(() => undefined).finally(() => (this.#pruning = undefined));
  }
}
