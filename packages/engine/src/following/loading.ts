import { OBJECT_TYPES, type ObjectType, type RootElement } from '@strolch/model';
import { STORE_PAGE } from '../snapshots/snapshot.js';
import type { Change, RealmStore, ScanQuery } from '../store/contract.js';
import type { Table } from '../tables/table.js';
import { Tables } from '../tables/tables.js';
import { Turn } from '../time/turn.js';

export interface Loaded {
  /** Undefined if nothing is cached. */
  readonly tables: Tables | undefined;
  readonly sequence: number;
}

/**
 * Call it once all elements have been read. The garbage collector moves young objects in the order in which it finds
 * them, and finding them in a hash table would scatter them, which slows every later scan by a third.
 */
export async function tablesOf(batches: readonly (readonly RootElement[])[]): Promise<Tables> {
  const [tables, turn] = [new Tables(), new Turn()];
  const visitAll = async (visit: (table: Table, element: RootElement) => unknown): Promise<void> => {
    for (const batch of batches) {
      for (const element of batch) visit(tables.tableFor(element), element);
      if (turn.isOver) await turn.next();
    }
  };
  // Counting first is quicker than letting the tables grow.
  const sizes = new Map<Table, number>();
  await visitAll((table) => sizes.set(table, (sizes.get(table) ?? 0) + 1));
  for (const [table, size] of sizes) table.reserve(size);
  await visitAll((table, element) => table.put(element));
  return tables;
}

/** Reads a whole store into memory. Other agents may commit meanwhile: their changes are replayed on top. */
export async function loadTables(store: RealmStore): Promise<Loaded> {
  const pages: RootElement[][] = [];
  const scan = async (query: ScanQuery): Promise<RootElement[]> => (await store.scan(query)).value;
  let sequence = await store.sequence();
  for (const objectType of OBJECT_TYPES) {
    for (const type of (await store.types?.(objectType)) ?? (await store.count(objectType)).value.keys()) {
      for await (const page of store.load?.(objectType, type) ?? pagesOf(scan, objectType, type)) pages.push(page);
    }
  }
  const tables = await tablesOf(pages);
  const newestRead = await store.sequence();
  while (sequence < newestRead) {
    const batches = await store.cluster?.changesSince(sequence);
    if (!batches?.length) return loadTables(store);
    for (const { commits } of batches)
      for (const { changes } of commits) for (const change of changes) tables.apply(change);
    sequence = batches.at(-1)!.sequence;
  }
  return { tables, sequence };
}

/** Every element of a type, by asking for one page after another. */
export async function* pagesOf(
  scan: (query: ScanQuery) => Promise<RootElement[]>,
  objectType: ObjectType,
  type: string,
): AsyncGenerator<RootElement[]> {
  for (let after: string | undefined, more = true; more;) {
    const page = await scan({ objectType, type, after, limit: STORE_PAGE, filters: [] });
    yield page;
    [after, more] = [page.at(-1)?.id, page.length === STORE_PAGE];
  }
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
