import {
  ActivitySearch,
  OrderSearch,
  ResourceSearch,
  textQuery,
  type ReadTransaction,
  type SearchResult,
} from '@strolch/agent';
import type { ObjectType, RootElement } from '@strolch/model';
import { decodeLabel } from './address.js';

const SEARCHES = { Resource: ResourceSearch, Order: OrderSearch, Activity: ActivitySearch };

/** None stands for all. */
export function typesIn(segment: string): string[] {
  return segment === '*' ? [] : [decodeLabel(segment, 'type')];
}

/** Strolch's own search of a kind, with the inspector's query language. */
export function searchOf(
  tx: ReadTransaction,
  objectType: ObjectType,
  types: readonly string[],
  query: string | undefined,
): SearchResult<RootElement> {
  return new SEARCHES[objectType]()
    .types(...types)
    .where(textQuery(query))
    .search(tx);
}

export async function countOf(tx: ReadTransaction, objectTypes: readonly ObjectType[]): Promise<number> {
  const counts = await Promise.all(objectTypes.map((kind) => tx.getCount(kind)));
  return counts.reduce((sum, size) => sum + size, 0);
}
