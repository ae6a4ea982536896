import { StoreError } from '@strolch/errors';
import { Database } from './driver.js';

/**
 * Keeps a second agent, whose cache would go stale, off a database. The lock is the operating system's, on an empty
 * file beside the database: it goes with the process however that ends, and leaves the database open to readers.
 */
export function lockDatabase(file: string): () => void {
  const lock = new Database(`${file}.lock`, { timeout: 0 });
  try {
    lock.pragma('journal_mode = MEMORY');
    lock.exec('BEGIN EXCLUSIVE');
  } catch (cause) {
    lock.close();
    if ((cause as { code?: string }).code !== 'SQLITE_BUSY') throw cause;
    throw new StoreError(
      `${file} is in use by another agent or realm. Only one can use a SQLite file: stop the other, or use PostgreSQL to run several agents.`,
    );
  }
  return () => void lock.close();
}
