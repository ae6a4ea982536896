import { createHash } from 'node:crypto';
import type { Socket } from 'node:net';
import createKnex, { type Knex } from 'knex';
import pg from 'pg';
import type { PostgresSettings } from './settings.js';

const AS_TEXT: readonly number[] = [pg.types.builtins.JSONB, pg.types.builtins.INT8];

/** JSON stays text, which the model parses itself. So does a bigint, which `pg` would first check with a pattern. */
const TYPES: pg.CustomTypesConfig = {
  getTypeParser: ((oid: number) =>
    AS_TEXT.includes(oid) ? String : (pg.types.getTypeParser(oid) as unknown)) as pg.CustomTypesConfig['getTypeParser'],
};

/** For reads. Each holds a connection for one statement, so no one can wait for a connection while holding another. */
export function createPool({ connection, poolSize, timeoutMillis }: PostgresSettings): Knex {
  const afterCreate = (client: pg.Client, done: (error: null) => void): void => {
    cutWhenSilent(client, timeoutMillis);
    done(null);
  };
  const quiet = (): void => undefined;
  return createKnex({
    client: 'pg',
    connection: { ...connection, types: TYPES } as Knex.PgConnectionConfig,
    pool: { min: 0, max: poolSize, afterCreate },
    compileSqlOnError: false,
    // Failures reach their callers as errors.
    log: { warn: quiet, error: quiet },
  } as Knex.Config);
}

/** A connection whose statements wait their turn, which `pg` leaves to its callers. */
export class Connection {
  #last: Promise<unknown> = Promise.resolve();

  constructor(readonly client: pg.Client) {}

  query<Row extends pg.QueryResultRow>(
    statement: string | pg.QueryConfig,
    values?: unknown[],
  ): Promise<pg.QueryResult<Row>> {
    const send = (): Promise<pg.QueryResult<Row>> => this.client.query<Row>(statement, values);
    return (this.#last = this.#last.then(send, send));
  }

  /** Gives it up, since its state is in doubt. */
  drop(): void {
    this.client.emit('error', new Error('dropped'));
  }
}

/** One connection that holds locks, and is opened again when it is next needed after a loss. */
export class Line {
  #connection: Promise<Connection> | undefined;
  #closed = false;

  constructor(
    private readonly settings: PostgresSettings,
    /** After so long without a word, the server ends the session, and so frees the locks of a frozen agent. */
    private readonly idleMillis: number,
    private readonly hooks: { prepare(connection: Connection): Promise<unknown>; lost?(): void },
  ) {}

  get(): Promise<Connection> {
    if (this.#closed) return Promise.reject(new Error('the store has been closed'));
    if (this.#connection) return this.#connection;
    const client = new pg.Client({ ...this.settings.connection, types: TYPES });
    const forget = (): void => {
      if (this.#connection !== opening) return;
      this.#connection = undefined;
      client.connection.stream.destroy();
      this.hooks.lost?.();
    };
    client.on('error', forget).on('end', forget);
    const opening: Promise<Connection> = client.connect().then(async () => {
      cutWhenSilent(client, this.settings.timeoutMillis);
      const connection = new Connection(client);
      await connection.query(`SET idle_session_timeout = ${this.idleMillis}`);
      await this.hooks.prepare(connection);
      return connection;
    });
    opening.catch(forget);
    return (this.#connection = opening);
  }

  async close(): Promise<void> {
    this.#closed = true;
    const client = (await this.#connection?.catch(() => undefined))?.client;
    // A server that does not answer the goodbye must not hold up a stop.
    const timer = setTimeout(() => client?.connection.stream.destroy(), 1000);
    await client?.end();
    clearTimeout(timer);
  }
}

/** The number of an advisory lock, as text. */
export function lockKey(...parts: string[]): string {
  return String(
    createHash('sha256')
      .update(['strolch', ...parts].join('\0'))
      .digest()
      .readBigInt64BE(),
  );
}

/** A connection can die without either end hearing of it. Cutting it fails its statement, instead of hanging it. */
function cutWhenSilent(client: pg.Client, millis: number): void {
  const socket = client.connection.stream as Socket;
  socket.setTimeout(millis, () => socket.destroy(new Error(`the server was silent for ${millis} ms`)));
}
