import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Change } from '../store/contract.js';

/** A question that a transaction asked about many elements at once. */
export interface Range {
  readonly objectType: ObjectType;
  /** Empty for all. */
  readonly types: readonly string[];
  /** Which elements mattered to the answer. `existence` if it only mattered how many there are. */
  readonly concerns: 'all' | 'existence' | ((element: RootElement) => boolean);
}

/** All that a transaction's outcome depends on. Every element that it writes is among the keys. */
export interface ReadSet {
  readonly keys: readonly ElementKey[];
  readonly ranges: readonly Range[];
  hasKey(key: ElementKey): boolean;
}

export function touchesRange({ objectType, types, concerns }: Range, change: Change): boolean {
  if (change.objectType !== objectType || (types.length > 0 && !types.includes(change.type))) return false;
  const { before, after } = change;
  if (concerns === 'existence') return !before || !after;
  return concerns === 'all' || (before !== undefined && concerns(before)) || (after !== undefined && concerns(after));
}

export function dependsOn(reads: ReadSet, change: Change): boolean {
  return reads.hasKey(change) || reads.ranges.some((range) => touchesRange(range, change));
}
