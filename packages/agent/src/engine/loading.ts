import { OBJECT_TYPES, type RootElement } from '@strolch/model';
import { STORE_PAGE } from './snapshot.js';
import type { Change, RealmStore } from './store-contract.js';
import { Tables } from './tables.js';

export interface Loaded {
  /** Undefined if nothing is cached. */
  readonly tables: Tables | undefined;
  readonly sequence: number;
}

/** Reads a whole store into memory. Other agents may commit meanwhile: their changes are replayed on top. */
export async function loadTables(store: RealmStore): Promise<Loaded> {
  const tables = new Tables();
  let sequence = await store.sequence();
  let newestRead = sequence;
  for (const objectType of OBJECT_TYPES) {
    for (const type of (await store.count(objectType)).value.keys()) {
      for (let after: string | undefined, more = true; more;) {
        const page = await store.scan({ objectType, type, after, limit: 5 * STORE_PAGE, filters: [] });
        for (const element of page.value) tables.put(element);
        [after, more, newestRead] = [page.value.at(-1)?.id, page.value.length === 5 * STORE_PAGE, page.sequence];
      }
    }
  }
  // A type that was emptied before it was counted shows in no page.
  newestRead = Math.max(newestRead, await store.sequence());
  while (sequence < newestRead) {
    const batches = await store.cluster?.changesSince(sequence);
    if (!batches?.length) return loadTables(store);
    for (const { commits } of batches)
      for (const { changes } of commits) for (const change of changes) tables.apply(change);
    sequence = batches.at(-1)!.sequence;
  }
  return { tables, sequence };
}

/** What leads from one state to the other, for observers that would otherwise miss it in a reload. */
export function differences(old: Tables, current: Tables): Change[] {
  const changes: Change[] = [];
  const stamp = (element: RootElement): string => `${element.version?.version}/${element.version?.updatedTime}`;
  for (const after of elementsOf(current)) {
    const { objectType, type, id } = after;
    const before = old.get(objectType, type, id);
    if (!before || stamp(before) !== stamp(after)) changes.push({ objectType, type, id, before, after });
  }
  for (const before of elementsOf(old)) {
    const { objectType, type, id } = before;
    if (!current.get(objectType, type, id)) changes.push({ objectType, type, id, before, after: undefined });
  }
  return changes;
}

function* elementsOf(tables: Tables): Generator<RootElement> {
  for (const objectType of OBJECT_TYPES) {
    for (const table of tables.ofKind(objectType).values()) {
      const { rows, giveBack } = table.borrow(new Map());
      yield* rows;
      giveBack?.();
    }
  }
}
