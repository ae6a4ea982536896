import { Line, lockKey, type Connection } from './connections.js';
import type { PostgresSettings } from './settings.js';

const HEARTBEAT_MILLIS = 1000;
/** A leader gives up after this much silence, well before the server frees its locks for another. */
const GIVE_UP_MILLIS = 5000;
const SERVER_IDLE_MILLIS = 15_000;
/** Commits in quick succession share a notification. */
const NOTIFY_GAP_MILLIS = 10;

/** What agents tell each other beside their commits: hints that there is news, and who leads. */
export class Signals {
  readonly #line: Line;
  readonly #channel: string;
  /** By the key of the lock, what to call when it is lost. */
  readonly #roles = new Map<string, () => void>();
  #onHint: (() => void) | undefined;
  #heartbeat: NodeJS.Timeout | undefined;
  #beating = false;
  #notifying: NodeJS.Timeout | undefined;
  #unannounced = false;

  constructor(
    settings: PostgresSettings,
    private readonly scope: readonly string[],
  ) {
    this.#channel = `strolch_${lockKey(...scope).replace('-', '_')}`;
    this.#line = new Line({ ...settings, timeoutMillis: GIVE_UP_MILLIS }, SERVER_IDLE_MILLIS, {
      prepare: (connection) => this.#listen(connection),
      lost: () => {
        const lost = [...this.#roles.values()];
        this.#roles.clear();
        for (const onLost of lost) onLost();
      },
    });
  }

  watch(onHint: () => void): void {
    this.#onHint = onHint;
    this.#keepAlive();
  }

  /** Apart from the commit, since a NOTIFY inside it would make all commits to the database queue up. */
  announce(): void {
    if ((this.#unannounced = this.#notifying !== undefined)) return;
    this.#query(`NOTIFY ${this.#channel}`).catch(() => undefined);
    this.#notifying = setTimeout(() => {
      this.#notifying = undefined;
      if (this.#unannounced) this.announce();
    }, NOTIFY_GAP_MILLIS).unref();
  }

  async tryLead(name: string, onLost: () => void): Promise<(() => Promise<void>) | undefined> {
    const key = lockKey(...this.scope, 'lead', name);
    // A session is granted its own lock a second time.
    if (this.#roles.has(key)) return undefined;
    this.#keepAlive();
    const connection = await this.#line.get();
    const { rows } = await connection.query<{ won: boolean }>('SELECT pg_try_advisory_lock($1) AS won', [key]);
    const unlock = (): Promise<unknown> =>
      connection.query('SELECT pg_advisory_unlock($1)', [key]).catch(() => connection.drop());
    if (!rows[0]?.won) return undefined;
    if (this.#roles.has(key)) return void (await unlock());
    this.#roles.set(key, onLost);
    return async () => {
      if (this.#roles.get(key) === onLost && this.#roles.delete(key)) await unlock();
    };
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
      this.#query('SELECT 1')
        .catch(() => undefined)
        .finally(() => (this.#beating = false));
    };
    this.#heartbeat = setInterval(beat, HEARTBEAT_MILLIS).unref();
    beat();
  }

  async #query(text: string): Promise<void> {
    await (await this.#line.get()).query(text);
  }
}
