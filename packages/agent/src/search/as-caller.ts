import type { TargetKey } from '@strolch/model';
import type { Viewer } from '@strolch/query/internal';
import type { ReadTransaction } from '../core/read-transaction.js';
import { findAll, type Finding } from '../finding/finding.js';

export function viewerOf(tx: ReadTransaction): Viewer {
  return { mayGet: (typeOrElement) => tx.hasPrivilege('Get', typeOrElement) };
}

/**
 * As `tx.find`, for filters and orders that a client wrote. Hidden parameters do not exist in them, and a path asks for
 * the `Get` privilege of each type and element that it leads to. That for the template itself is the caller's to check.
 */
export function findAsCaller<D extends TargetKey>(tx: ReadTransaction, template: D, name: string): Finding<D> {
  return findAll(tx._reader, template, name, viewerOf(tx));
}
