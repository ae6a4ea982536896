import type { LeadOptions } from '@strolch/engine';
import { lockKey, type Connection } from './connections.js';
import { ROLES } from './schema.js';

/** A leader gives up so long after it sent the last heartbeat that was answered. */
const LEASE_MILLIS = 4000;
const WIND_DOWN_MILLIS = 10_000;

const CLAIM = `
  INSERT INTO ${ROLES} AS role VALUES ($1, $2, $3, clock_timestamp()) ON CONFLICT (lock)
  DO UPDATE SET heartbeat = excluded.heartbeat
  WHERE role.heartbeat < excluded.heartbeat - interval '${LEASE_MILLIS + WIND_DOWN_MILLIS} milliseconds'`;

interface Role {
  readonly key: string;
  readonly windsDown: boolean;
  readonly onLost: () => void;
  lease?: NodeJS.Timeout;
}

/**
 * The roles that an agent holds through one line. Each is an advisory lock. One that winds down also has a row, which
 * outlasts a lost connection and keeps the next leader waiting.
 */
export class Roles {
  readonly #held = new Map<string, Role>();

  constructor(
    private readonly schema: string,
    private readonly realm: string,
  ) {}

  async take(
    connection: Connection,
    name: string,
    onLost: () => void,
    { windsDown = false }: LeadOptions,
  ): Promise<(() => Promise<void>) | undefined> {
    const key = lockKey(this.schema, this.realm, 'lead', name);
    // A session is granted its own lock a second time.
    if (this.#held.has(key)) return undefined;
    const asked = performance.now();
    const { rows } = await connection.query<{ won: boolean }>('SELECT pg_try_advisory_lock($1) AS won', [key]);
    if (!rows[0]?.won) return undefined;
    const unlock = (): Promise<unknown> =>
      connection.query('SELECT pg_advisory_unlock($1)', [key]).catch(() => connection.drop());
    const role: Role = { key, windsDown, onLost };
    try {
      const label = name.replaceAll('\0', '\uFFFD');
      const isFree = !windsDown || (await connection.query(CLAIM, [key, this.realm, label])).rowCount === 1;
      if (isFree && !this.#held.has(key)) this.#held.set(key, role);
    } finally {
      if (this.#held.get(key) !== role) await unlock();
    }
    if (!this.#extend(role, connection, asked)) return undefined;
    return async () => {
      if (this.#held.get(key) !== role) return;
      this.#held.delete(key);
      clearTimeout(role.lease);
      // A row that stays only delays the next leader.
      if (windsDown) await connection.query(`DELETE FROM ${ROLES} WHERE lock = $1`, [key]).catch(() => undefined);
      await unlock();
    };
  }

  /** The heartbeat, which also keeps a line without roles open. */
  async renew(connection: Connection): Promise<void> {
    const [roles, asked] = [[...this.#held.values()], performance.now()];
    const keys = roles.filter(({ windsDown }) => windsDown).map(({ key }) => key);
    if (keys.length === 0) await connection.query('SELECT 1');
    else await connection.query(`UPDATE ${ROLES} SET heartbeat = clock_timestamp() WHERE lock = ANY ($1)`, [keys]);
    for (const role of roles) this.#extend(role, connection, asked);
  }

  loseAll(): void {
    const lost = [...this.#held.values()];
    this.#held.clear();
    for (const { lease } of lost) clearTimeout(lease);
    for (const { onLost } of lost) onLost();
  }

  /** Gives false if the role is no longer held. */
  #extend(role: Role, connection: Connection, from: number): boolean {
    if (this.#held.get(role.key) !== role) return false;
    clearTimeout(role.lease);
    role.lease = setTimeout(() => connection.drop(), from + LEASE_MILLIS - performance.now()).unref();
    return true;
  }
}
