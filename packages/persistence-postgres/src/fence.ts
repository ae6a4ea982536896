import type { Batch, Head } from '@strolch/engine';
import { StoreError } from '@strolch/errors';
import { driverMessage, TABLES } from '@strolch/persistence-sql';
import { Line } from './connections.js';
import { FROZEN_MILLIS, holdingLocks } from './parameters.js';
import type { PostgresSettings } from './settings.js';

/** Each commit empties the list. Forgetting an id sooner would let its batch land, so a full list takes no more. */
const MOST_FENCED = 1000;

const CANNOT_LAND = 'sequence >= $3 OR $2 = ANY (fenced)';
const FENCE = `
  UPDATE ${TABLES.realms}
  SET fenced = CASE WHEN ${CANNOT_LAND} OR cardinality(fenced) >= ${MOST_FENCED} THEN fenced ELSE fenced || $2::text END
  WHERE realm = $1 RETURNING sequence, batch, ${CANNOT_LAND} AS settled`;

/**
 * Bars a batch from landing, and gives the head after that. It always writes the realm's row. So it waits for an attempt
 * that holds that row, and then for the disk and a synchronous standby to have all that came before.
 */
export async function fence(settings: PostgresSettings, realm: string, batch: Batch, millis: number): Promise<Head> {
  const timeoutMillis = Math.max(1, Math.min(millis, settings.timeoutMillis));
  // A connection of its own, since the writer's may be waiting for a lock that the lost one still holds.
  const line = new Line(settings, {
    ...holdingLocks({ ...settings, timeoutMillis }, FROZEN_MILLIS),
    // It changes no data, and the attempt may be from before the database was made read-only.
    default_transaction_read_only: 'off',
  });
  const timer = setTimeout(() => line.cut(new Error(`there was no answer in ${timeoutMillis} ms`)), timeoutMillis);
  try {
    const connection = await line.get();
    const { rows } = await connection.commit<{ sequence: string; batch: string; settled: boolean }>({
      text: FENCE,
      values: [realm, batch.id, batch.sequence],
    });
    if (rows[0]?.settled === false) throw new Error(`${MOST_FENCED} commits in a row have been in doubt`);
    return headOf(rows);
  } catch (cause) {
    throw new StoreError(`Cannot settle a commit to ${settings.description}: ${driverMessage(cause)}`, { cause });
  } finally {
    clearTimeout(timer);
    void line.close();
  }
}

/** From the realm's row, which a new realm lacks. */
export function headOf([row]: readonly { sequence: string; batch: string }[]): Head {
  return { sequence: Number(row?.sequence ?? 0), id: row?.batch ?? '' };
}
