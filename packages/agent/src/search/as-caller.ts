import type { RootElement, TargetKey } from '@strolch/model';
import { dependsOnSubject } from '@strolch/privilege/internal';
import type { FilterContext, Matcher, OrderKey, TypeKey, Viewer } from '@strolch/query/internal';
import type { ReadTransaction } from '../core/read-transaction.js';
import { findAll, type Finding } from '../finding/finding.js';
import { SearchResult } from '../finding/result.js';

export function viewerOf(tx: ReadTransaction): Viewer {
  const mayGet = (typeOrElement: TypeKey): boolean => tx.hasPrivilege('Get', typeOrElement);
  return {
    mayGet,
    filtersFor: (type) => (dependsOnSubject(tx.certificate, `Get${type.objectType}`) || !mayGet(type) ? [mayGet] : []),
  };
}

/**
 * As `tx.find`, for filters and orders that a client wrote. Hidden parameters do not exist in them, and a path asks for
 * the `Get` privilege of each type and element that it leads to. That for the template itself is the caller's to check.
 */
export function findAsCaller<D extends TargetKey>(tx: ReadTransaction, template: D, name: string): Finding<D> {
  return findAll(tx._reader, template, name, viewerOf(tx));
}

/** What gives other names that a client wrote the meaning that they have in `findAsCaller`. */
export function contextOfCaller(tx: ReadTransaction): FilterContext & { readonly viewer: Viewer } {
  return { catalog: tx._reader.catalog, viewer: viewerOf(tx) };
}

/** The same search with parts that have been checked elsewhere. */
export function amended<T extends RootElement>(
  result: SearchResult<T>,
  changes: {
    readonly types?: readonly string[];
    readonly filters?: readonly Matcher[];
    readonly order?: readonly OrderKey[];
  },
): SearchResult<T> {
  return new SearchResult({ ...result._query, ...changes }, result._project);
}
