import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Resource, Version } from '@strolch/model';
import { readXmlStore, XmlStore } from '@strolch/persistence-xml/internal';
import { folderWith } from '../../../test-support/files.js';

/** Options under which only the journal is written until the store is closed. */
export const JOURNAL_ONLY = { quietMillis: 1e9, delayMillis: 1e9 };
/** Options under which a short pause has the files written, and no default delay does. */
export const WHEN_QUIET = { ...JOURNAL_ONLY, quietMillis: 4 };

export function item(id: string, quantity = 0, type = 'Book', version = 0): Resource {
  const element = new Resource({ id, name: 'Item', type }).setInteger('quantity', quantity);
  element.version = Version.of({ version, createdBy: 'ann', created: 1_700_000_000_000 });
  return element.freeze();
}

export async function openStore(root: string, options = {}, elements: Resource[] = []): Promise<XmlStore> {
  const store = await XmlStore.open(root, options);
  await store.initialize(() => [{ elements }]);
  return store;
}

/** One batch, with history and an audit for each change. Numbers are quantities, and null removes. */
export async function commit(store: XmlStore, quantities: Record<string, number | null>, type = 'Book') {
  const sequence = (await store.sequence()) + 1;
  const changes = [];
  for (const [id, quantity] of Object.entries(quantities)) {
    const key = { objectType: 'Resource' as const, type, id };
    const [before] = (await store.get([key])).value;
    const after = quantity === null ? undefined : item(id, quantity, type, sequence);
    if (before ?? after) changes.push({ ...key, before, after });
  }
  const audits = changes.map(({ id }) => ({
    ...{ id: `${sequence}/${id}`, username: 'ann', firstname: 'Ann', lastname: 'A', date: new Date(sequence) },
    ...{ elementType: 'Resource', elementSubType: type, elementAccessed: id, action: 'test' },
    accessType: 'UPDATE' as const,
  }));
  return store.commit({ sequence, id: String(sequence), commits: [{ changes, audits, silent: false }] }, true);
}

export async function quantities(store: XmlStore, type = 'Book') {
  const { value } = await store.scan({ objectType: 'Resource', type, after: undefined, limit: 1e6, filters: [] });
  return Object.fromEntries(value.map((element) => [element.id, element.getInteger('quantity')]));
}

/** Opens a store only to look. */
export async function quantitiesIn(root: string, type = 'Book') {
  const store = await XmlStore.open(root);
  return quantities(store, type).finally(() => store.close());
}

export async function everythingIn(root: string) {
  const all = { elements: [], history: [], audits: [] };
  for await (const part of readXmlStore(root)) for (const name in part) all[name].push(...part[name]);
  return all;
}

export function copyOf(root: string): string {
  const copy = folderWith();
  cpSync(root, copy, { recursive: true });
  return copy;
}

/** The content of each file, by its path. */
export function filesIn(root: string, own = false): Record<string, string> {
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((path) => (own || !path.includes('.strolch')) && statSync(join(root, path)).isFile())
    .sort();
  return Object.fromEntries(paths.map((path) => [path.replaceAll('\\', '/'), readFileSync(join(root, path), 'utf8')]));
}
