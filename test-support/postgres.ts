import { chownSync, writeFileSync } from 'node:fs';
import { findPostgres, runsAllTests } from '../packages/bench/src/postgres/installation.js';
import { join } from 'node:path';
// The benchmark holds what both need, since a package's source may import nothing from this folder.
import { OWNER } from '../packages/bench/src/postgres/installation.js';
import { freePort, ThrowAwayPostgres } from '../packages/bench/src/postgres/server.js';

export { query } from '../packages/bench/src/postgres/server.js';

interface ServerOptions {
  files?: Record<string, string>;
  settings?: Record<string, string>;
}

export class PostgresServer extends ThrowAwayPostgres {
  /** A running server, with the `files` in its data folder. */
  static async create({ files = {}, settings }: ServerOptions = {}): Promise<PostgresServer> {
    const server = new PostgresServer(await freePort(), settings);
    // A collation that is not byte order, as most real databases have.
    await server.initialise('--locale-provider=icu', '--icu-locale=en');
    await server.#startWith(files);
    return server;
  }

  /** A copy that streams from this server's URL, or a proxy's. */
  async newStandby(primaryUrl: string): Promise<PostgresServer> {
    const standby = new PostgresServer(await freePort());
    await standby.run('pg_basebackup', ['-d', this.urlOf('postgres'), '--checkpoint=fast', '--no-sync']);
    await standby.#startWith({
      'standby.signal': '',
      'postgresql.auto.conf': `primary_conninfo = '${primaryUrl}'\nwal_retrieve_retry_interval = 50\n`,
    });
    return standby;
  }

  #startWith(files: Record<string, string>): Promise<void> {
    for (const [name, content] of Object.entries(files)) {
      writeFileSync(join(this.data, name), content, { mode: 0o600 });
      if (OWNER) chownSync(join(this.data, name), OWNER.uid, OWNER.gid);
    }
    return this.start();
  }
}

let shared: Promise<PostgresServer> | undefined;

/** The URL of a new, empty database on a server that all tests share. */
export async function newDatabase(options?: string): Promise<string> {
  return (await (shared ??= PostgresServer.create())).newDatabase(options);
}

/** Skips a test on an older server, and says so. */
export function needsPostgres17(test: Mocha.Context): void {
  if (runsAllTests(findPostgres())) return;
  if (process.env.CI === 'true') throw new Error('This test needs PostgreSQL 17 or later.');
  console.log(`\n  Skipped "${test.test?.title}": it needs PostgreSQL 17 or later.`);
  test.skip();
}
