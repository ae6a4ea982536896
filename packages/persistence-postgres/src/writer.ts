import { randomUUID } from 'node:crypto';
import type { Batch, Seed } from '@strolch/engine';
import { CommitUnknownError } from '@strolch/errors';
import { TABLES, writesInParts, writesOfSeed, writesOfSmallBatch } from '@strolch/persistence-sql';
import type pg from 'pg';
import { toLogParts } from './change-log.js';
import { Line, type Connection } from './connections.js';
import { inDoubt, isAboutContent, notApplied, READ_ONLY } from './failures.js';
import { FROZEN_MILLIS, holdingLocks } from './parameters.js';
import type { PostgresSettings } from './settings.js';
import { MOST_CHARACTERS, MOST_ROWS, slicesOf, writeStatement, type Slice } from './statements.js';

const HEARTBEAT_MILLIS = 1000;

/** Writes one realm, through one connection that also holds the realm's write lock. */
export class Writer {
  readonly #line: Line;

  constructor(
    private readonly settings: PostgresSettings,
    private readonly realm: string,
    private readonly writeLock: string,
  ) {
    const parameters = {
      ...holdingLocks(settings, FROZEN_MILLIS),
      // A statement's first run, with nulls, is so cheap that the server would otherwise plan every later one anew.
      plan_cache_mode: 'force_generic_plan',
      enable_seqscan: 'off',
      jit: 'off',
    };
    const heartbeat = Math.min(HEARTBEAT_MILLIS, settings.timeoutMillis / 2);
    this.#line = new Line(settings, parameters, { prepare: (connection) => connection.keepAlive(heartbeat) });
  }

  /** Fills a realm that is new. Of agents that try at once, one does, and the others wait for it. */
  initialize(seed: () => AsyncIterable<Seed> | Iterable<Seed>): Promise<boolean> {
    const first = { sequence: 1, id: randomUUID() };
    let begun = false;
    return this.#attempt((connection) =>
      this.#inTransaction(connection, async () => {
        const { rowCount } = await connection.query(
          `INSERT INTO ${TABLES.realms} (realm, sequence, batch) VALUES ($1, 1, $2) ON CONFLICT DO NOTHING`,
          [this.realm, first.id],
        );
        if (rowCount === 0) return false;
        // A seed need not start over when it is asked for again.
        if (begun)
          throw new Error('the connection was lost, or the agent stood still for ten seconds. Start it again.');
        begun = true;
        for await (const part of seed())
          for (const slice of slicesOf(writesOfSeed(part)))
            await run(connection, writeStatement(this.realm, first, slice));
        return true;
      }),
    );
  }

  async commit(batch: Batch, keepHistory: boolean): Promise<boolean> {
    try {
      return await this.#attempt((connection) => this.#send(connection, batch, keepHistory));
    } catch (error) {
      throw error instanceof CommitUnknownError ? error : notApplied(this.settings.description, error);
    }
  }

  lock(): Promise<() => Promise<void>> {
    return this.#attempt(async (connection) => {
      await connection.query('SELECT pg_advisory_lock($1)', [this.writeLock]);
      return () =>
        connection.query('SELECT pg_advisory_unlock($1)', [this.writeLock]).then(
          () => undefined,
          () => connection.drop(),
        );
    });
  }

  close(): Promise<void> {
    return this.#line.close();
  }

  /** Work that surely had no effect is tried once more if only its connection was at fault. */
  async #attempt<T>(work: (connection: Connection) => Promise<T>, isLast = false): Promise<T> {
    const connection = await this.#line.get();
    try {
      return await work(connection);
    } catch (error) {
      if (isAboutContent(error)) throw error;
      const isFinal = isLast || error instanceof CommitUnknownError;
      // A session keeps the read-only setting that it began with.
      const again = !isFinal && ((error as pg.DatabaseError).code === READ_ONLY || !(await connection.isAlive()));
      connection.drop();
      if (!again) throw error;
      return this.#attempt(work, true);
    }
  }

  async #send(connection: Connection, batch: Batch, keepHistory: boolean): Promise<boolean> {
    const statementOf = (slice: Slice, writeLock?: string): pg.QueryConfig =>
      writeStatement(this.realm, batch, slice, writeLock);
    const logParts = (): Iterable<string> => toLogParts(batch, MOST_ROWS, MOST_CHARACTERS);
    const writes = writesOfSmallBatch(batch, keepHistory, MOST_ROWS);
    const [changes, moreLog] = writes ? logParts() : [];
    if (changes && !moreLog) {
      const statement = statementOf({ log: { part: 0, changes }, ...writes }, this.writeLock);
      await connection.prepare(statement);
      return (await this.#decide(connection, statement)).rowCount === 1;
    }
    return this.#inTransaction(connection, async () => {
      if ((await run(connection, statementOf({}, this.writeLock))).rowCount === 0) return false;
      for (const part of writesInParts(batch, keepHistory)) await run(connection, statementOf(part));
      let part = 0;
      for (const changes of logParts()) await run(connection, statementOf({ log: { part: part++, changes } }));
      return true;
    });
  }

  async #inTransaction(connection: Connection, work: () => Promise<boolean>): Promise<boolean> {
    await connection.query('BEGIN');
    const result = await work().catch(async (error: unknown) => {
      await connection.query('ROLLBACK').catch(() => undefined);
      throw error;
    });
    // A transaction that has failed, as by a heartbeat that was cancelled, answers its COMMIT without an error.
    if ((await this.#decide(connection, 'COMMIT')).command !== 'COMMIT') throw new Error('the server rolled it back');
    return result;
  }

  /** Sends the statement that commits, which is the only one whose failure can leave a doubt. */
  async #decide(connection: Connection, statement: string | pg.QueryConfig): Promise<pg.QueryResult> {
    try {
      return await connection.commit(statement);
    } catch (error) {
      throw (await connection.hasRefused(error)) ? error : inDoubt(this.settings.description, error);
    }
  }
}

async function run(connection: Connection, statement: pg.QueryConfig): Promise<pg.QueryResult> {
  await connection.prepare(statement);
  return connection.query(statement);
}
