import { createHash } from 'node:crypto';
import type { Socket } from 'node:net';
import createKnex, { type Knex } from 'knex';
import pg from 'pg';
import { connect } from './connecting/connect.js';
import { sessionSetup, type Parameters } from './parameters.js';
import type { PostgresSettings } from './settings.js';

const AS_TEXT: readonly number[] = [pg.types.builtins.JSONB, pg.types.builtins.INT8];

/** JSON stays text, which the model parses itself. So does a bigint, which `pg` would first check with a pattern. */
const TYPES: pg.CustomTypesConfig = {
  getTypeParser: ((oid: number) =>
    AS_TEXT.includes(oid) ? String : (pg.types.getTypeParser(oid) as unknown)) as pg.CustomTypesConfig['getTypeParser'],
};

/** For reads. No one may wait for one of its connections while holding another. */
export function createPool({ target, poolSize, timeoutMillis }: PostgresSettings): Knex {
  const lost = new WeakSet<pg.Client>();
  const quiet = (): void => undefined;
  const pool = createKnex({
    client: 'pg',
    connection: {},
    pool: { min: 0, max: poolSize, validate: (client: pg.Client) => !lost.has(client) },
    compileSqlOnError: false,
    // Failures reach their callers as errors.
    log: { warn: quiet, error: quiet },
  } as Knex.Config);
  // Knex itself knows one host, and one way to reach it.
  (pool.client as Knex.Client).acquireRawConnection = async () => {
    const client = await connect(target, { types: TYPES });
    cutWhenSilent(client, timeoutMillis);
    return client.on('error', () => lost.add(client)).on('end', () => lost.add(client));
  };
  return pool;
}

export async function withConnection<T>(pool: Knex, work: (connection: pg.Client) => Promise<T>): Promise<T> {
  const client = pool.client as Knex.Client;
  const connection = (await client.acquireConnection()) as pg.Client;
  try {
    return await work(connection);
  } finally {
    await client.releaseConnection(connection);
  }
}

/** A connection whose statements wait their turn, which `pg` leaves to its callers. */
export class Connection {
  readonly #prepared = new Set<string>();
  #last: Promise<unknown> = Promise.resolve();
  #waiting = 0;

  constructor(readonly client: pg.Client) {}

  query<Row extends pg.QueryResultRow>(
    statement: string | pg.QueryConfig,
    values?: unknown[],
  ): Promise<pg.QueryResult<Row>> {
    return this.#inTurn(() => this.client.query<Row>(statement, values));
  }

  /**
   * Runs a statement that commits. If its wait for a synchronous standby is cancelled, the server reports success with
   * a mere warning, and here that is a failure.
   */
  commit<Row extends pg.QueryResultRow>(statement: string | pg.QueryConfig): Promise<pg.QueryResult<Row>> {
    return this.#inTurn(async () => {
      let warning: string | undefined;
      // The text of a warning is in the server's language.
      const note = ({ routine, message }: { routine: string | undefined; message: string | undefined }): void => {
        if (routine === 'SyncRepWaitForLSN') warning = message ?? routine;
      };
      this.client.on('notice', note);
      const result = await this.client.query<Row>(statement).finally(() => this.client.off('notice', note));
      if (warning !== undefined) throw new Error(`the standby has not confirmed it (${warning})`);
      return result;
    });
  }

  /**
   * Has the server parse a named statement, by running it with nulls, for which it must do nothing. The server's
   * timeouts stop at a statement's first whole message. If that were the text, and the agent froze in the middle of
   * large values, its locks would stay for good.
   */
  async prepare({ name = '', text, values = [] }: pg.QueryConfig): Promise<void> {
    if (this.#prepared.has(name)) return;
    await this.query({ name, text, values: values.map(() => null) });
    this.#prepared.add(name);
  }

  /** Whether the server has refused a statement and rolled it back. After any other failure it may have committed. */
  async hasRefused(error: unknown): Promise<boolean> {
    // Only a plain error leaves the session alive. Its severity would tell too, but in the server's language.
    return error instanceof pg.DatabaseError && this.isAlive();
  }

  isAlive(): Promise<boolean> {
    return this.query('-- heartbeat').then(
      () => true,
      () => false,
    );
  }

  /** Shows the server at intervals that this agent has not frozen. */
  keepAlive(millis: number): void {
    const timer = setInterval(() => this.#waiting === 0 && void this.isAlive(), millis).unref();
    this.client.once('end', () => clearInterval(timer));
  }

  /** Gives it up, since its state is in doubt. */
  drop(): void {
    this.client.emit('error', new Error('dropped'));
  }

  #inTurn<T>(send: () => Promise<T>): Promise<T> {
    this.#waiting++;
    return (this.#last = this.#last.then(send, send).finally(() => this.#waiting--));
  }
}

/** One connection that holds locks, and is opened again when it is next needed after a loss. */
export class Line {
  #connection: Promise<Connection> | undefined;
  #client: pg.Client | undefined;
  #closed = false;
  readonly #cutting = new AbortController();

  constructor(
    private readonly settings: PostgresSettings,
    private readonly parameters: Parameters,
    private readonly hooks: { prepare?(connection: Connection): unknown; lost?(): void } = {},
  ) {}

  get(): Promise<Connection> {
    if (this.#closed) return Promise.reject(new Error('the store has been closed'));
    if (this.#connection) return this.#connection;
    const forget = (): void => {
      if (this.#connection !== opening) return;
      this.#connection = undefined;
      this.#client?.connection.stream.destroy();
      this.hooks.lost?.();
    };
    const { signal } = this.#cutting;
    const connecting = connect(this.settings.target, { types: TYPES, keepsState: true, signal });
    const opening: Promise<Connection> = connecting.then(async (client) => {
      this.#client = client.on('error', forget).on('end', forget);
      signal.throwIfAborted();
      cutWhenSilent(client, this.settings.timeoutMillis);
      const connection = new Connection(client);
      await connection.query(sessionSetup(this.parameters));
      await this.hooks.prepare?.(connection);
      return connection;
    });
    opening.catch(forget);
    return (this.#connection = opening);
  }

  /** Closes it without a goodbye, and fails all that waits for it. */
  cut(reason?: Error): void {
    this.#closed = true;
    this.#cutting.abort(reason);
    this.#client?.connection.stream.destroy(reason);
  }

  async close(): Promise<void> {
    this.#closed = true;
    const client = (await this.#connection?.catch(() => undefined))?.client;
    // A server that does not answer the goodbye must not hold up a stop.
    const timer = setTimeout(() => this.cut(), 1000);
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
