import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { RealmHandler } from '@strolch/agent';
import type { Seed } from '@strolch/agent/store';
import { AlreadyExistsError, NotFoundError } from '@strolch/errors';
import { Database, openSqliteStore } from '@strolch/persistence-sqlite/internal';
import { syncFolder } from '@strolch/xml/internal';
import type { RealmOptions } from './options.js';
import { realmOf, withAgent } from './runtime/open.js';
import { Tally } from './tally.js';
import { tell } from './terminal/output.js';
import { withProgress } from './terminal/progress.js';

/** A backup is a SQLite store. It gets its name only once it is complete and on the disk. */
export function backUp(runtime: string, file: string, options: RealmOptions): Promise<void> {
  return withAgent(runtime, options, async (agent) => {
    const realms = agent.getComponent(RealmHandler);
    const wanted = options.realm === undefined ? realms.realms : [realmOf(agent, options.realm)];
    const stored = wanted.filter((realm) => realms.persistenceHandlerOf(realm));
    const unstored = wanted.filter((realm) => !stored.includes(realm)).map(({ name, mode }) => `${name} is ${mode}`);
    if (stored.length === 0) throw new NotFoundError(`There is no store to back up: the realm ${unstored.join(', ')}.`);
    for (const realm of unstored) tell(`warning: The realm ${realm}, and has no store to back up.`);
    if (existsSync(file)) throw new AlreadyExistsError(`${file} already exists. Choose another name, or remove it.`);

    const folder = dirname(resolve(file));
    await mkdir(folder, { recursive: true });
    const scratch = await mkdtemp(join(folder, `.${basename(file)}.`));
    const summary: string[] = [];
    try {
      const draft = join(scratch, 'backup.sqlite');
      for (const realm of stored) {
        const tally = await copy(realms.persistenceHandlerOf(realm)!.readStore(realm.name), draft, realm.name);
        summary.push(`Backed up ${tally.describe()} of the realm ${realm.name} to ${file}.`);
      }
      await seal(draft);
      await rename(draft, file);
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
    await syncFolder(folder);
    summary.forEach((line) => tell(line));
  });
}

async function copy(parts: AsyncIterable<Seed>, file: string, realm: string): Promise<Tally> {
  const tally = new Tally();
  const store = await openSqliteStore(file, realm);
  try {
    await withProgress(`Copying ${realm}`, (advance) => store.initialize(() => tally.count(parts, advance)), 'records');
  } finally {
    await store.close();
  }
  return tally;
}

/** In WAL mode it could not be read from a read-only place, and reading would leave files beside it. */
async function seal(file: string): Promise<void> {
  const database = new Database(file);
  try {
    database.pragma('synchronous = FULL');
    database.pragma('journal_mode = DELETE');
  } finally {
    database.close();
  }
  await chmod(file, 0o600);
}
