import { existsSync, statSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Seed } from '@strolch/engine';
import { StoreError } from '@strolch/errors';
import { OBJECT_TYPES, toXml } from '@strolch/model';
import { toRecord } from '@strolch/model/store';
import { syncFolder } from '@strolch/xml/internal';
import { Catalog } from './catalog.js';
import { DurableFiles, HURRIED_LANES, inLanes } from './durable-files.js';
import { checkedRecord } from './entries.js';
import { historyPath, OWN, writeSettledSequence } from './folder.js';
import { settledLength, toLine } from './lines.js';

/** Filling counts as one batch. */
export const FIRST_SEQUENCE = 1;

/**
 * Gives a store its first content, all or nothing: it is written apart, counts from the moment that the state file
 * exists, and is then moved into place.
 */
export async function fill(root: string, seed: AsyncIterable<Seed> | Iterable<Seed>): Promise<Catalog> {
  const apart = join(root, OWN.filling);
  const catalog = new Catalog();
  const files = new DurableFiles(root);
  const append = (path: string, values: readonly object[]): Promise<void> => {
    const lines = values.map((value) => toLine(FIRST_SEQUENCE, JSON.stringify(value)));
    return files.write(join(apart, path), Buffer.concat(lines), settledLength(join(apart, path), FIRST_SEQUENCE));
  };
  try {
    await rm(apart, { recursive: true, force: true });
    for await (const { elements = [], history = [], audits = [] } of seed) {
      await inLanes(elements, HURRIED_LANES, (element) => {
        checkedRecord(element);
        if (catalog.pathOf(element) !== undefined) throw new StoreError(`${element.locator} is given twice.`);
        return files.write(join(apart, catalog.add(element)), Buffer.from(toXml(element)));
      });
      const histories = new Map<string, object[]>();
      for (const record of history.map(toRecord)) {
        const path = historyPath(record);
        if (!histories.get(path)?.push(record)) histories.set(path, [record]);
      }
      await inLanes(histories, HURRIED_LANES, ([path, records]) => append(path, records));
      if (audits.length > 0) await append(OWN.audits, audits);
    }
    await files.syncFolders();
  } catch (error) {
    await rm(apart, { recursive: true, force: true });
    throw error;
  }
  await writeSettledSequence(root, FIRST_SEQUENCE);
  await finishFilling(root);
  return catalog;
}

/** For a store that has its state file. */
export async function finishFilling(root: string): Promise<void> {
  const apart = join(root, OWN.filling);
  if (!existsSync(apart)) return;
  for (const path of [...OBJECT_TYPES, OWN.history, OWN.audits]) await moveInto(join(apart, path), join(root, path));
  await syncFolder(root);
  await syncFolder(join(root, OWN.folder));
  await rm(apart, { recursive: true });
}

/** A new store may have folders already, with files that are not elements. */
async function moveInto(from: string, to: string): Promise<void> {
  if (!existsSync(from)) return;
  if (!existsSync(to) || statSync(from).isFile()) return rename(from, to);
  for (const name of await readdir(from)) await moveInto(join(from, name), join(to, name));
  await syncFolder(to);
}
