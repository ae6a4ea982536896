import { createRequire } from 'node:module';
import { ConfigurationError } from '@strolch/errors';
import type BetterSqlite3 from 'better-sqlite3';

/**
 * No one release runs on every Node. 13 needs Node-API 10, which Node 20 lacks. 12, once compiled for Node 24.19 or
 * later, aborts the process when a statement is garbage-collected. 13 is optional so that npm leaves it out on Node 20.
 */
const PACKAGE = Number(process.versions.napi) >= 10 ? 'better-sqlite3-13' : 'better-sqlite3';

function load(): typeof BetterSqlite3 {
  try {
    return createRequire(import.meta.url)(PACKAGE) as typeof BetterSqlite3;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw cause;
    throw new ConfigurationError(
      `SQLite on Node ${process.version} needs the package ${PACKAGE}. Run npm install with this Node, without omitting optional dependencies.`,
      { cause },
    );
  }
}

/** Open every file with this one: two copies of SQLite in a process would release each other's locks. */
export const Database: typeof BetterSqlite3 = load();
export type Database = BetterSqlite3.Database;
