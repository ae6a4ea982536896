import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch, Seed } from '@strolch/engine';
import { CommitUnknownError, StoreError } from '@strolch/errors';
import {
  driverMessage,
  sizeOfBatch,
  TABLES,
  writesInParts,
  writesOfBatch,
  writesOfSeed,
} from '@strolch/persistence-sql';
import type pg from 'pg';
import { toLogParts } from './change-log.js';
import { Line, type Connection } from './connections.js';
import { CHANGES } from './schema.js';
import type { PostgresSettings } from './settings.js';
import { MOST_CHARACTERS, MOST_ROWS, slicesOf, writeStatement, type Slice } from './statements.js';

/** A server process. The start time tells it from a later one that has the same id. */
interface Backend {
  readonly pid: number;
  readonly started: string;
}

/** Writes one realm, through one connection that also holds the realm's write lock. */
export class Writer {
  readonly #line: Line;
  readonly #backends = new WeakMap<Connection, Backend>();

  constructor(
    private readonly settings: PostgresSettings,
    private readonly realm: string,
    private readonly writeLock: string,
  ) {
    this.#line = new Line(settings, settings.timeoutMillis, { prepare: (connection) => this.#prepare(connection) });
  }

  /** Fills a realm that is new. Of agents that try at once, one does, and the others wait for it. */
  async initialize(seed: () => AsyncIterable<Seed> | Iterable<Seed>): Promise<boolean> {
    const connection = await this.#line.get();
    return inTransaction(connection, async () => {
      const { rowCount } = await connection.query(
        `INSERT INTO ${TABLES.realms} VALUES ($1, 1) ON CONFLICT DO NOTHING`,
        [this.realm],
      );
      if (rowCount === 0) return false;
      for await (const part of seed())
        for (const slice of slicesOf(writesOfSeed(part))) await connection.query(writeStatement(this.realm, 1, slice));
      return true;
    });
  }

  async commit(batch: Batch, keepHistory: boolean): Promise<boolean> {
    for (let attempt = 1; ; attempt++) {
      const connection = await this.#line.get().catch((error: unknown) => Promise.reject(this.#notApplied(error)));
      try {
        return await this.#send(connection, batch, keepHistory);
      } catch (error) {
        const refused = isRefusal(error);
        if (!refused && (await this.#recover(connection, batch, error))) return true;
        // A connection that had died while it was idle is no reason to fail.
        if (refused || attempt === 2) throw this.#notApplied(error);
      }
    }
  }

  async lock(): Promise<() => Promise<void>> {
    // The second try is for a connection that had died while it was idle.
    const connection = await this.#lockOnce().catch(() => this.#lockOnce());
    return () =>
      connection.query('SELECT pg_advisory_unlock($1)', [this.writeLock]).then(
        () => undefined,
        () => connection.drop(),
      );
  }

  close(): Promise<void> {
    return this.#line.close();
  }

  async #lockOnce(): Promise<Connection> {
    const connection = await this.#line.get();
    await connection.query('SELECT pg_advisory_lock($1)', [this.writeLock]);
    return connection;
  }

  async #prepare(connection: Connection): Promise<void> {
    const { rows } = await connection.query<Backend>(`
      SELECT pid, backend_start::text AS started,
        -- A server may be set to acknowledge commits that are not on disk yet.
        CASE WHEN current_setting('synchronous_commit') = 'off' THEN set_config('synchronous_commit', 'on', false) END,
        set_config('default_transaction_isolation', 'read committed', false),
        set_config('idle_in_transaction_session_timeout', current_setting('idle_session_timeout'), false),
        set_config('enable_seqscan', 'off', false), set_config('jit', 'off', false)
      FROM pg_stat_activity WHERE pid = pg_backend_pid()`);
    this.#backends.set(connection, rows[0]!);
  }

  async #send(connection: Connection, batch: Batch, keepHistory: boolean): Promise<boolean> {
    const { id, sequence } = batch;
    const write = async (slice: Slice, writeLock?: string): Promise<boolean> =>
      (await connection.query(writeStatement(this.realm, sequence, slice, writeLock))).rowCount === 1;
    const logParts = (): Iterable<string> => toLogParts(batch, MOST_ROWS, MOST_CHARACTERS);
    if (sizeOfBatch(batch) <= MOST_ROWS) {
      const [[slice, moreRows], [changes, moreLog]] = [slicesOf(writesOfBatch(batch, keepHistory)), logParts()];
      if (!moreRows && !moreLog)
        return write({ log: { batch: id, part: 0, changes: changes! }, ...slice }, this.writeLock);
    }
    return inTransaction(connection, async () => {
      if (!(await write({}, this.writeLock))) return false;
      for (const writes of writesInParts(batch, keepHistory)) for (const slice of slicesOf(writes)) await write(slice);
      let part = 0;
      for (const changes of logParts()) await write({ log: { batch: id, part: part++, changes } });
      return true;
    });
  }

  /** Whether a commit whose answer was lost took effect. Its server process is ended first, so that the answer is final. */
  async #recover(lost: Connection, { id, sequence }: Batch, cause: unknown): Promise<boolean> {
    const { pid, started } = this.#backends.get(lost)!;
    lost.drop();
    for (const end = Date.now() + this.settings.recoveryMillis; Date.now() < end; await sleep(50)) {
      try {
        const connection = await this.#line.get();
        const alive = await connection.query(
          'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = $1 AND backend_start = $2',
          [pid, started],
        );
        if (alive.rowCount !== 0) continue;
        const { rows } = await connection.query<{ head: string; batch: string | null }>(
          `SELECT sequence AS head, (SELECT batch FROM ${CHANGES} WHERE (realm, sequence, part) = ($1, $2, 0)) FROM ${TABLES.realms} WHERE realm = $1`,
          [this.realm, sequence],
        );
        const [{ head, batch }] = rows as [(typeof rows)[0]];
        if (batch !== null || Number(head) < sequence) return batch === id;
        break;
      } catch {
        continue;
      }
    }
    throw new CommitUnknownError(
      `The connection to ${this.settings.description} was lost during a commit, which was applied either whole or not at all: ${driverMessage(cause)}`,
      { cause },
    );
  }

  #notApplied(cause: unknown): StoreError {
    return new StoreError(
      `The commit to ${this.settings.description} failed, and nothing was applied: ${driverMessage(cause)}`,
      { cause },
    );
  }
}

async function inTransaction<T>(connection: Connection, work: () => Promise<T>): Promise<T> {
  await connection.query('BEGIN');
  try {
    const result = await work();
    await connection.query('COMMIT');
    return result;
  } catch (error) {
    await connection.query('ROLLBACK').catch(() => undefined);
    throw error;
  }
}

/** The server has answered that it rolled back. Any other failure may have come after the commit. */
function isRefusal(error: unknown): boolean {
  return (error as Partial<pg.DatabaseError>).severity === 'ERROR';
}
