import { parseFilter, textSearch, type ReadTransaction, type SearchResult } from '@strolch/agent';
import { amended, contextOfCaller, findAsCaller, viewerOf } from '@strolch/agent/internal';
import type { ObjectType, RootElement } from '@strolch/model';
import { textQueryOf, type TypeKey } from '@strolch/query/internal';
import { Type, type Static } from '@strolch/service';
import { pagedQuery } from '../queries.js';
import { assertNothingHidden } from './hidden.js';

/** What a route lists. The route has checked that the caller may. */
export interface Listed {
  readonly objectType: ObjectType;
  /** Undefined for all. */
  readonly type: string | undefined;
  /** Of the search, for the log. */
  readonly name: string;
  /** The order where a client names none. */
  readonly usualOrder: string;
  /** The inspector's privilege covers every element, and what `query` and `bag:parameter` reach in it. */
  readonly isInspected: boolean;
}

export const MatchQuery = Type.Object({
  query: pagedQuery(0).query,
  filter: Type.Optional(Type.String({ description: "Such as price >= 10 and customer.city = 'Bern'" })),
  search: Type.Optional(Type.String({ maxLength: 1000, description: 'Words, each of which is in some text' })),
});

/** All types together are as one without a template. */
export function keyOf({ objectType, type = '*' }: Listed): TypeKey {
  return { objectType, type };
}

/** The elements that the caller may get and that fit all of the query. */
export function matchesOf(
  tx: ReadTransaction,
  listed: Listed,
  { query, filter = '', search }: Static<typeof MatchQuery>,
): SearchResult<RootElement> {
  const key = keyOf(listed);
  if (!listed.isInspected && query.includes(':'))
    assertNothingHidden(contextOfCaller(tx).catalog.templateOf(key), { query });
  const found = findAsCaller(tx, key, listed.name)
    .where(textQueryOf(query, !listed.isInspected))
    .where(textSearch(search))
    .where(parseFilter(filter));
  return amended(found, { types: typesOf(listed), filters: filtersOf(tx, listed) });
}

/** How many the caller may get. The size of the type would tell of elements that a policy hides. */
export function countAll(tx: ReadTransaction, listed: Listed): Promise<number> {
  if (filtersOf(tx, listed).length > 0) return matchesOf(tx, listed, { query: '' }).count();
  return tx.getCount(listed.objectType, ...typesOf(listed));
}

function typesOf({ type }: Listed): string[] {
  return type === undefined ? [] : [type];
}

function filtersOf(tx: ReadTransaction, listed: Listed): readonly ((element: RootElement) => boolean)[] {
  return listed.isInspected ? [] : viewerOf(tx).filtersFor(keyOf(listed));
}
