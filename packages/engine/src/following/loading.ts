import { StoreError } from '@strolch/errors';
import { OBJECT_TYPES, type RootElement } from '@strolch/model';
import type { WriteLease } from '../commits/lease.js';
import { State } from '../snapshots/state.js';
import type { Reading, RealmStore, ScanQuery } from '../store/contract.js';
import { idsDiffer, pagesOf, positionOf, type Position } from '../store/reading.js';
import { Tables } from '../tables/tables.js';
import type { EngineClock } from '../time/clock.js';
import { Turn } from '../time/turn.js';

export interface LoadContext {
  readonly store: RealmStore;
  /** Whether the elements are held in memory. */
  readonly cached: boolean;
  readonly lease: WriteLease | undefined;
  readonly clock: EngineClock;
}

/** Under the lock, only a failover can spoil a try. */
const MOST_TRIES = 4;

/** Other agents may commit during the first try. If they outrun the log, they have to wait for the next. */
export async function loadState({ store, cached, lease, clock }: LoadContext): Promise<State> {
  if (!cached) return new State(undefined, await positionOf(store));
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const leave = tries > 0 ? await lease?.hold(true) : undefined;
    const state = await tryLoading(store, clock).finally(leave);
    if (state) return state;
  }
  throw new StoreError(`Cannot load ${store.description}: its history changed during each of ${MOST_TRIES} tries.`);
}

/**
 * Call it once all elements have been read. The garbage collector moves young objects in the order in which it finds
 * them, and finding them in a hash table would scatter them, which slows every later scan by a third.
 */
export async function tablesOf(batches: readonly (readonly RootElement[])[], clock: EngineClock): Promise<Tables> {
  const [tables, turn] = [new Tables(), new Turn(clock)];
  for (const batch of batches) {
    for (const element of batch) tables.tableFor(element).put(element);
    if (turn.isOver) await turn.next();
  }
  return tables;
}

/** Reads all elements, and replays on top what was committed meanwhile. Undefined if the log does not lead to all that was read. */
async function tryLoading(store: RealmStore, clock: EngineClock): Promise<State | undefined> {
  const start = await positionOf(store);
  const seen: Position[] = [];
  const pages = await readAll(store, ({ sequence, id }) => seen.push({ sequence, id }));
  const end = await positionOf(store);
  seen.push(end);

  // The log is read before the tables are built, so that it has less time to move on.
  const batches = [];
  const ids = new Map([[start.sequence, start.id]]);
  let head = start;
  while (head.sequence < end.sequence) {
    const next = await store.cluster?.changesSince(head.sequence);
    if (!next?.length) return undefined;
    for (const batch of next) {
      if (idsDiffer(batch.previous, head.id)) return undefined;
      batches.push((head = batch));
      ids.set(batch.sequence, batch.id);
    }
  }
  const isOnTheWay = ({ sequence, id }: Position): boolean => ids.has(sequence) && !idsDiffer(id, ids.get(sequence));
  if (!seen.every(isOnTheWay)) return undefined;

  const tables = await tablesOf(pages, clock);
  for (const { commits } of batches)
    for (const { changes } of commits) for (const change of changes) tables.apply(change);
  return new State(tables, head);
}

async function readAll(store: RealmStore, seen: (position: Position) => void): Promise<RootElement[][]> {
  const valueOf = <T>(reading: Reading<T>): T => (seen(reading), reading.value);
  const scan = async (query: ScanQuery): Promise<RootElement[]> => valueOf(await store.scan(query));
  const pages: RootElement[][] = [];
  for (const objectType of OBJECT_TYPES) {
    const types = (await store.types?.(objectType, seen)) ?? valueOf(await store.count(objectType)).keys();
    for (const type of types) {
      for await (const page of store.load?.(objectType, type, seen) ?? pagesOf(scan, objectType, type))
        pages.push(page);
    }
  }
  return pages;
}
