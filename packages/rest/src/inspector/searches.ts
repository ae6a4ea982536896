import { ActivitySearch, OrderSearch, ResourceSearch, type ReadTransaction } from '@strolch/agent';
import type { ObjectType } from '@strolch/model';
import type { Listed } from '../listing/matches.js';
import { decodeLabel } from './address.js';

const SEARCHES = { Resource: ResourceSearch, Order: OrderSearch, Activity: ActivitySearch };

/** Undefined stands for all. */
export function typeIn(segment: string): string | undefined {
  return segment === '*' ? undefined : decodeLabel(segment, 'type');
}

/** What the inspector lists, for a caller whom `Search` allows Strolch's own search of that kind. */
export function inspected(tx: ReadTransaction, objectType: ObjectType, type: string | undefined): Listed {
  const search = new SEARCHES[objectType]();
  // This checks the privilege, and reads nothing.
  search.types().search(tx);
  return { objectType, type, name: search.name, usualOrder: 'id', isInspected: true };
}

export async function countOf(tx: ReadTransaction, objectTypes: readonly ObjectType[]): Promise<number> {
  const counts = await Promise.all(objectTypes.map((kind) => tx.getCount(kind)));
  return counts.reduce((sum, size) => sum + size, 0);
}
