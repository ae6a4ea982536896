import { driverMessage } from '@strolch/persistence-sql';
import pg from 'pg';
import { requireOwnSession } from './pooler.js';
import { nameOf, type Server, type ServerKind, type Target } from './target.js';
import { transportsTo, type Transport } from './tls.js';

export interface ConnectOptions {
  readonly types?: pg.CustomTypesConfig;
  /** Set it if settings or locks are to outlast a transaction. */
  readonly keepsState?: boolean;
  /** Ends the attempt. It has no effect on the connection that is given. */
  readonly signal?: AbortSignal;
}

/** The codes with which the server and PgBouncer turn down a connection for having TLS, or for lacking it. */
const WRONG_TRANSPORT = ['28000', '08P01'];
const NO_TLS = 'The server does not support SSL connections';

const KINDS = `SELECT CASE WHEN pg_is_in_recovery() THEN 'standby' ELSE 'primary' END AS role,
  CASE current_setting('transaction_read_only') WHEN 'on' THEN 'read-only' ELSE 'read-write' END AS access`;

/** These are tried last, so that a dead server does not hold up each new connection. */
const failing = new WeakSet<Server>();

/** A connection to the first server that answers and is of the wanted kind. Its errors fail its queries, and are not thrown. */
export async function connect(target: Target, options: ConnectOptions = {}): Promise<pg.Client> {
  const failures = new Map<Server, unknown>();
  for (const kind of target.kinds) {
    for (const server of inOrder(target)) {
      options.signal?.throwIfAborted();
      try {
        const client = await new Attempt(target, server, options).open(kind);
        failing.delete(server);
        return client;
      } catch (error) {
        failing.add(server);
        failures.set(server, error);
      }
    }
  }
  throw asOne([...failures].map(([server, error]) => [`at ${nameOf(server)}`, error]));
}

function inOrder({ servers, inRandomOrder }: Target): Server[] {
  return servers
    .map((server) => ({ server, rank: Number(failing.has(server)) + (inRandomOrder ? Math.random() : 0) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ server }) => server);
}

/** All that is done to get a connection from one server, under one time limit. */
class Attempt {
  readonly #clients: pg.Client[] = [];
  #ended: Error | undefined;

  constructor(
    private readonly target: Target,
    private readonly server: Server,
    private readonly options: ConnectOptions,
  ) {}

  async open(kind: ServerKind): Promise<pg.Client> {
    const { connectMillis, searchPath } = this.target;
    const { signal, keepsState } = this.options;
    const timeOut = (): void => this.#end(new Error(`timeout expired after ${connectMillis} ms`));
    const abort = (): void => this.#end(signal?.reason as Error);
    const timer = connectMillis > 0 ? setTimeout(timeOut, connectMillis).unref() : undefined;
    signal?.addEventListener('abort', abort);
    try {
      const client = await this.#logIn();
      if (kind !== 'any') await requireKind(client, kind);
      if (keepsState || searchPath) await requireOwnSession(client, () => this.#logIn());
      // Not among the options of the login, which a pooler would refuse or drop.
      if (searchPath) await client.query("SELECT set_config('search_path', $1, false)", [searchPath]);
      return client;
    } catch (error) {
      this.#end(error as Error);
      throw this.#ended!;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  }

  #end(reason: Error): void {
    this.#ended ??= reason;
    for (const { connection } of this.#clients) connection.stream.destroy();
  }

  async #logIn(): Promise<pg.Client> {
    const { tls } = this.target;
    const failures: [string, unknown][] = [];
    for (const transport of transportsTo(this.server.host, tls)) {
      if (this.#ended) throw this.#ended;
      const client = this.#newClient(transport);
      const progress = { reached: false };
      client.connection.once('connect', () => (progress.reached = true));
      try {
        await (tls.needsChannelBinding ? connectBound(client) : client.connect());
        return client;
      } catch (error) {
        client.connection.stream.destroy();
        if (tls.mode !== 'prefer' || driverMessage(error) !== NO_TLS)
          failures.push([transport ? 'with TLS' : 'without TLS', explained(error)]);
        if (error instanceof pg.DatabaseError ? !WRONG_TRANSPORT.includes(error.code ?? '') : !progress.reached) break;
      }
    }
    throw asOne(failures);
  }

  #newClient(ssl: Transport): pg.Client {
    const { login, tls } = this.target;
    const { host, address = host, port } = this.server;
    const config = {
      ...login,
      host: address,
      port,
      ssl,
      sslnegotiation: ssl && tls.isDirect ? 'direct' : 'postgres',
      enableChannelBinding: tls.needsChannelBinding,
      keepAlive: true,
      types: this.options.types,
    } as const;
    const client = new pg.Client(config).on('error', () => undefined);
    this.#clients.push(client);
    return client;
  }
}

async function requireKind(client: pg.Client, kind: ServerKind): Promise<void> {
  const { role, access } = (await client.query<{ role: string; access: string }>(KINDS)).rows[0]!;
  if (kind !== role && kind !== access) throw new Error(`the server is a ${access} ${role}, and not ${kind}`);
}

/** `pg` binds the login to the TLS channel only if the server offers that, and otherwise hands over the password. */
async function connectBound(client: pg.Client): Promise<void> {
  const { connection } = client;
  const unbound = new Error('channel_binding is require, but the server does not offer SCRAM-SHA-256-PLUS over TLS');
  const refuse = (): unknown => connection.stream.destroy(unbound);
  const login = { proven: false };
  connection
    .on('authenticationCleartextPassword', refuse)
    .on('authenticationMD5Password', refuse)
    .on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
      if (!client.ssl || !mechanisms.includes('SCRAM-SHA-256-PLUS')) refuse();
    })
    .on('authenticationSASLFinal', () => (login.proven = true));
  await client.connect();
  if (!login.proven) throw unbound;
}

/** Adds what to do about the failures of TLS that a URL can mend. */
function explained(error: unknown): unknown {
  const message = driverMessage(error);
  const { code = '' } = error as NodeJS.ErrnoException;
  const advice =
    message === NO_TLS
      ? 'Turn TLS on there, or write sslmode=disable.'
      : /SELF_SIGNED|^UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)/.test(code) &&
        "Name the file of the server's certificate authority with sslrootcert.";
  return advice ? new Error(`${message}. ${advice}`, { cause: error }) : error;
}

/** Failures that say the same count as one, which keeps its code. */
function asOne(failures: readonly (readonly [circumstance: string, error: unknown])[]): unknown {
  const cause = failures[0]?.[1];
  if (failures.every(([, error]) => driverMessage(error) === driverMessage(cause))) return cause;
  return new Error(failures.map(([circumstance, error]) => `${circumstance}, ${driverMessage(error)}`).join('; '), {
    cause,
  });
}
