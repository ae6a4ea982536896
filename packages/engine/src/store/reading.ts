import type { ObjectType, RootElement } from '@strolch/model';
import type { RealmStore, ScanQuery } from './contract.js';

export const STORE_PAGE = 1000;

/** A `Head`, or for a store that has none, only its number. */
export interface Position {
  readonly sequence: number;
  readonly id?: string | undefined;
}

/** Whether two ids for one place are known to differ. */
export function idsDiffer(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && b !== undefined && a !== b;
}

export async function positionOf(store: RealmStore): Promise<Position> {
  return store.head ? store.head() : { sequence: await store.sequence() };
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
