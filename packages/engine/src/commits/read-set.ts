import { hasRules, TEMPLATE, type ElementKey, type ObjectType } from '@strolch/model';
import type { ConditionData } from '@strolch/query/internal';
import type { AuditQuery, Change } from '../store/contract.js';

/** A question that a transaction asked about many elements at once. */
export interface Range {
  readonly objectType: ObjectType;
  /** Empty for all. */
  readonly types: readonly string[];
  /**
   * Which elements mattered to the answer. `existence` if it only mattered how many there are. A condition must depend
   * on nothing but the element.
   */
  readonly concerns: 'all' | 'existence' | ConditionData;
}

/**
 * All that a transaction's outcome depends on, as plain data that none of its callers can reach. Every element that it
 * writes is among the keys.
 */
export interface ReadSet {
  readonly keys: readonly ElementKey[];
  readonly ranges: readonly Range[];
  readonly audits: readonly AuditQuery[];
  /** The engine's `rulesVersion` under which its changes were judged. Any other commit that changes a rule outdates them. */
  readonly rulesVersion?: number | undefined;
}

export function changesRules({ changes }: { readonly changes: readonly Change[] }): boolean {
  return changes.some(({ type, before, after }) => type === TEMPLATE && (hasRules(before) || hasRules(after)));
}
