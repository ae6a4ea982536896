import type { LeadOptions } from '@strolch/engine';
import { Line, lockKey, type Connection } from './connections.js';
import { holdingLocks } from './parameters.js';
import { Roles } from './roles.js';
import type { PostgresSettings } from './settings.js';

const HEARTBEAT_MILLIS = 1000;
/** A line that is silent for so long is opened anew. */
const GIVE_UP_MILLIS = 5000;
/** The server then frees the roles, long after their leader has given them up. */
const SERVER_IDLE_MILLIS = 13_000;
/** Commits in quick succession share a notification. */
const NOTIFY_GAP_MILLIS = 10;

/** What agents tell each other beside their commits: hints that there is news, and who leads. */
export class Signals {
  readonly #line: Line;
  readonly #channel: string;
  readonly #roles: Roles;
  #onHint: (() => void) | undefined;
  #heartbeat: NodeJS.Timeout | undefined;
  #beating = false;
  #notifying: NodeJS.Timeout | undefined;
  #unannounced = false;

  constructor(given: PostgresSettings, schema: string, realm: string) {
    this.#channel = `strolch_${lockKey(schema, realm).replace('-', '_')}`;
    this.#roles = new Roles(schema, realm);
    const settings = { ...given, timeoutMillis: GIVE_UP_MILLIS };
    // Heartbeats are no data: they need not wait for a standby, and go on while the database is set to read-only.
    const parameters = {
      ...holdingLocks(settings, SERVER_IDLE_MILLIS),
      synchronous_commit: 'local',
      default_transaction_read_only: 'off',
    };
    this.#line = new Line(settings, parameters, {
      prepare: (connection) => this.#listen(connection),
      lost: () => this.#roles.loseAll(),
    });
  }

  watch(onHint: () => void): void {
    this.#onHint = onHint;
    this.#keepAlive();
  }

  /** Apart from the commit, since a NOTIFY inside it would make all commits to the database queue up. */
  announce(): void {
    if ((this.#unannounced = this.#notifying !== undefined)) return;
    void this.#send((connection) => connection.query(`NOTIFY ${this.#channel}`));
    this.#notifying = setTimeout(() => {
      this.#notifying = undefined;
      if (this.#unannounced) this.announce();
    }, NOTIFY_GAP_MILLIS).unref();
  }

  async tryLead(
    name: string,
    onLost: () => void,
    options: LeadOptions = {},
  ): Promise<(() => Promise<void>) | undefined> {
    this.#keepAlive();
    return this.#roles.take(await this.#line.get(), name, onLost, options);
  }

  async close(): Promise<void> {
    clearInterval(this.#heartbeat);
    clearTimeout(this.#notifying);
    await this.#line.close();
  }

  async #listen(connection: Connection): Promise<void> {
    const { rows } = await connection.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
    connection.client.on('notification', ({ processId }) => processId !== rows[0]!.pid && this.#onHint?.());
    await connection.query(`LISTEN ${this.#channel}`);
  }

  #keepAlive(): void {
    if (this.#heartbeat) return;
    const beat = (): void => {
      if (this.#beating) return;
      this.#beating = true;
      void this.#send((connection) => this.#roles.renew(connection)).then(() => (this.#beating = false));
    };
    this.#heartbeat = setInterval(beat, HEARTBEAT_MILLIS).unref();
    beat();
  }

  /** What fails is made up for by the next of its kind. */
  #send(work: (connection: Connection) => Promise<unknown>): Promise<unknown> {
    return this.#line
      .get()
      .then(work)
      .catch(() => undefined);
  }
}
