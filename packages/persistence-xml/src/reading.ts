import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Audit, Seed } from '@strolch/engine';
import { NotFoundError, StoreError } from '@strolch/errors';
import { OBJECT_TYPES, type RootElement } from '@strolch/model';
import { fromRecord } from '@strolch/model/store';
import { Contents } from './contents.js';
import type { Warn } from './element-files.js';
import { parseAudit, parseVersion } from './entries.js';
import { asStoreError, OWN, readSettledSequence } from './folder.js';
import { readJavaAudits } from './java-audits.js';
import { settledLinesInOrder } from './lines.js';
import { takeLock } from './locks.js';

const PART = 1000;

/**
 * All that a store of ours or of Java holds at one moment. Nothing is written. An agent may go on committing, and only
 * holds back its files until the reading has ended.
 */
export async function* readXmlStore(folder: string, onWarning: Warn = () => undefined): AsyncGenerator<Seed> {
  const root = resolve(folder);
  let release;
  try {
    const lock = join(root, OWN.filesLock);
    if (existsSync(lock)) while (!(release = takeLock(lock, true))) await sleep(10);
    const settled = readSettledSequence(root);
    if (settled === undefined && ![...OBJECT_TYPES, 'Audit'].some((name) => existsSync(join(root, name))))
      throw new NotFoundError(`There is no XML store in ${root}: it has no folder Resource, Order or Activity.`);
    if (settled !== undefined && existsSync(join(root, OWN.filling)))
      throw new StoreError(`${root} is still being filled. Start its agent, and try again.`);
    const contents = await Contents.load(root, settled ?? 0, onWarning);
    yield* elementsOf(contents);
    for (const history of inParts(historyOf(contents))) yield { history };
    const trail = settled === undefined ? readJavaAudits(root, onWarning) : auditsOf(contents);
    for (const audits of inParts(trail)) yield { audits };
  } catch (cause) {
    throw cause instanceof NotFoundError ? cause : asStoreError(root, 'read', cause);
  } finally {
    release?.();
  }
}

export function* inParts<T>(items: Iterable<T>): Generator<T[]> {
  const part: T[] = [];
  for (const item of items) if (part.push(item) === PART) yield part.splice(0);
  if (part.length > 0) yield part;
}

async function* elementsOf(contents: Contents): AsyncGenerator<Seed> {
  for (const objectType of OBJECT_TYPES) {
    for (const type of [...contents.catalog.counts(objectType).keys()].sort()) {
      for (let after: string | undefined; ;) {
        const elements = await contents.scan({ objectType, type, after, limit: PART, filters: [] });
        if (elements.length === 0) break;
        after = elements.at(-1)!.id;
        yield { elements };
      }
    }
  }
}

function* historyOf({ root, settled, backlog }: Contents): Generator<RootElement> {
  const folder = join(root, OWN.history);
  const namesIn = (path: string, pattern: RegExp): string[] => readdirSync(path).filter((name) => pattern.test(name));
  for (const group of existsSync(folder) ? namesIn(folder, /^[\da-f]{2}$/) : []) {
    for (const name of namesIn(join(folder, group), /^[\da-f]+\.lines$/))
      for (const json of settledLinesInOrder(join(folder, group, name), settled)) yield parseVersion(json);
  }
  for (const versions of backlog.histories.values()) for (const { value } of versions) yield fromRecord(value);
}

function* auditsOf({ root, settled, backlog }: Contents): Generator<Audit> {
  for (const json of settledLinesInOrder(join(root, OWN.audits), settled)) yield parseAudit(json);
  for (const { value } of backlog.audits) yield value;
}
