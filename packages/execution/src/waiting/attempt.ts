import type { Transaction } from '@strolch/agent';
import type { JobCounts } from './job-counts.js';
import type { Wait } from './waits.js';

/** What the leader and the policies tell each other within one transaction. */
export interface Attempt {
  readonly jobs: JobCounts;
  /** The line that the action which is being asked wants to wait in. */
  line?: Wait | undefined;
  /** When to ask again, if nothing has changed before. */
  checkAgainAt?: number;
}

/** Has no entry for the transactions of users. */
export const ATTEMPTS: WeakMap<Transaction, Attempt> = new WeakMap();

/** Of the actions in one line, only the first is asked again when one of the topics changes. */
export function waitInLine(tx: Transaction, name: string, topics: readonly string[]): void {
  const attempt = ATTEMPTS.get(tx);
  if (attempt) attempt.line = { name, topics };
}
