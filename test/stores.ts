import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildSync } from 'esbuild';
import { folderWith } from '../test-support/files.js';
import { newDatabase } from '../test-support/postgres.js';
import { startNode } from '../test-support/processes.js';
import type { Target } from './workloads/session.js';

export const MODES = ['CACHED', 'TRANSACTIONAL'] as const;

export const postgres = (url: string, properties = {}) => ({
  impl: '@strolch/persistence-postgres#PostgresPersistenceHandler',
  properties: { 'db.url': url, ...properties },
});

export const STORES = {
  SQLite: async () => ({ impl: '@strolch/persistence-sqlite#SqlitePersistenceHandler' }),
  XML: async () => ({ impl: '@strolch/persistence-xml#XmlPersistenceHandler', properties: { dbStorePath: 'store' } }),
  PostgreSQL: async () => postgres(await newDatabase()),
};

export function targetOn(handler: Target['handler'], dataStoreMode: string, realm = {}): Target {
  return { root: folderWith(), handler, realm: { dataStoreMode, ...realm } };
}

/** Compiles a file of these tests, which then starts and runs more quickly than through a loader. It lies where it finds the packages. */
export function compile(name: string): string {
  const outfile = join(import.meta.dirname, `../node_modules/.cache/${basename(name)}-${process.pid}.mjs`);
  buildSync({
    entryPoints: [join(import.meta.dirname, `${name}.ts`)],
    ...{ outfile, bundle: true, packages: 'external', format: 'esm', platform: 'node', target: 'node20' },
  });
  process.once('exit', () => rmSync(outfile, { force: true }));
  return outfile;
}

const WORKER = compile('worker');

export function startWorker(job: string, target: Target, options: object = {}, nodeFlags: string[] = []) {
  const args = [...nodeFlags, WORKER, job, JSON.stringify({ target, options })];
  const worker = startNode(args, {}, import.meta.dirname);
  const result = async () => {
    if ((await worker.ended) !== 0) throw new Error(`The ${job} worker failed:\n${worker.printed.stderr}`);
    return JSON.parse(/^result (.*)$/m.exec(worker.printed.stdout)![1]);
  };
  return { ...worker, result };
}
