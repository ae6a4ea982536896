import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Seed } from '@strolch/agent/store';
import { ValidationError } from '@strolch/errors';
import { OBJECT_TYPES, Version } from '@strolch/model';
import { streamModelFile } from '@strolch/model/node';
import { AGENT_USER } from '@strolch/privilege/internal';
import { isFile } from './runtime/source.js';
import { warn } from './terminal/output.js';

export interface Source {
  /** False for a model file, which has no past and may be only a part of a realm. */
  readonly isStore: boolean;
  /** A backup is restored as it is, whatever the rules have become. */
  readonly isBackup?: boolean;
  /** Nothing is opened until the first part is asked for. */
  read(): AsyncIterable<Seed>;
}

/** By how a file begins: what it is, and how to make it readable. */
const UNREADABLE: readonly (readonly [beginning: string, problem: string])[] = [
  ['PGDMP', "is in pg_dump's custom format. Turn it into SQL with pg_restore --file dump.sql"],
  ['\u001f\u008b', 'is compressed. Unpack it with gunzip'],
  ['PK\u0003\u0004', 'is a zip file. Unpack it'],
];

/** Tells the kind of a source by its content. `realm` is the one to take from a source that has several. */
export async function findSource(source: string, realm: string): Promise<Source> {
  const store = (read: Source['read']): Source => ({ isStore: true, read });
  if (/^(jdbc:|[a-z]{2,}:\/\/)/i.test(source.trim())) {
    const { readJavaDatabase, targetOf } = await import('./java-stores/database.js');
    const target = targetOf(source);
    return store(() => readJavaDatabase(target, warn));
  }
  if (!isFile(source)) {
    const { readXmlStore } = await import('@strolch/persistence-xml/internal');
    return store(() => readXmlStore(xmlStoreIn(source, realm), (message) => warn({ message })));
  }
  const head = await headOf(source);
  if (head.startsWith('SQLite format 3\0')) {
    const { readSqliteStore } = await import('@strolch/persistence-sqlite/internal');
    return { isStore: true, isBackup: true, read: () => readSqliteStore(source, realm) };
  }
  const problem = UNREADABLE.find(([beginning]) => head.startsWith(beginning))?.[1];
  if (problem) throw new ValidationError(`${source} ${problem}, and import the result.`);
  // A byte-order mark and the zeros of UTF-16 may come before the first tag.
  if (/\.xml$/i.test(source) || /^[\s\0\xbb\xbf\xef\xfe\xff]*</.test(head))
    return { isStore: false, read: () => readModel(source) };
  const { readJavaDump } = await import('./java-stores/dump.js');
  return store(() => readJavaDump(source, warn));
}

async function* readModel(file: string): AsyncGenerator<Seed> {
  const first = Version.of({ version: 0, createdBy: AGENT_USER, created: Date.now() });
  for await (const batch of streamModelFile(file, { onWarning: warn })) {
    for (const { element } of batch) if (element.version?.deleted !== false) element.version = first;
    yield { elements: batch.map(({ element }) => element.freeze()) };
  }
}

/** The folder itself, or the store in it if it is a runtime or its data folder. */
function xmlStoreIn(folder: string, realm: string): string {
  const places = ['', 'dbStore', 'data/dbStore'].flatMap((place) => [join(folder, place), join(folder, place, realm)]);
  return places.find((place) => [...OBJECT_TYPES, '.strolch'].some((name) => existsSync(join(place, name)))) ?? folder;
}

async function headOf(file: string): Promise<string> {
  const handle = await open(file);
  const { buffer, bytesRead } = await handle.read({ buffer: Buffer.alloc(1024) }).finally(() => handle.close());
  return buffer.toString('latin1', 0, bytesRead);
}
