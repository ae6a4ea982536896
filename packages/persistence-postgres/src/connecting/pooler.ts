import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';

const ROUNDS = 4;
/** In session mode, the second client waits for as long as the pool is full. */
const PATIENCE_MILLIS = 50;

/**
 * Fails if a pooler lends the client's server session to others between transactions. That shows when a client meets two
 * sessions, or two clients one. Nothing is changed in any session to find out.
 */
export async function requireOwnSession(client: pg.Client, openAnother: () => Promise<pg.Client>): Promise<void> {
  // A pooler greets its clients with a process id of its own making.
  if ((await sessionOf(client)) === (client as { processID?: number }).processID) return;
  // Some poolers stop sharing at the first SET. This one sets what is set already.
  await client.query("SET client_encoding = 'UTF8'");
  const [own, others] = [new Set<number>(), new Set<number>()];
  const other = await openAnother();
  try {
    let asking: Promise<unknown> | undefined;
    for (let round = 0; round < ROUNDS; round++) {
      // Twice, or two sessions that take turns would look like one for each client.
      own.add(await sessionOf(client)).add(await sessionOf(client));
      asking ??= sessionOf(other).then((session) => {
        others.add(session);
        asking = undefined;
      });
      await Promise.race([asking, sleep(PATIENCE_MILLIS)]);
    }
  } finally {
    void other.end();
  }
  if (own.size > 1 || others.size > 1 || [...own].some((session) => others.has(session)))
    throw new Error(
      'a connection pooler in transaction or statement mode is in between, and Strolch keeps locks and settings in its ' +
        "sessions. Connect to PostgreSQL itself, or use session mode (PgBouncer's pool_mode = session).",
    );
}

async function sessionOf(client: pg.Client): Promise<number> {
  const { rows } = await client.query<{ pid: number | string }>('SELECT pg_backend_pid() AS pid');
  return Number(rows[0]!.pid);
}
