import { AsyncLocalStorage } from 'node:async_hooks';
import { UsageError } from '@strolch/errors';

/** The callback of a transaction, for as long as it runs. */
export interface Scope {
  readonly realm: object;
  readonly writes: boolean;
  readonly outer: Scope | undefined;
  active: boolean;
}

const current = new AsyncLocalStorage<Scope | undefined>();

/**
 * Refuses a transaction inside another of the same realm, which would not see the outer one's changes and could wait for
 * it for ever; and one that writes inside another that writes, which a retry would repeat.
 */
export function openScope(realm: object, writes: boolean): Scope {
  const opened = innerScope(realm, writes);
  for (let scope = opened.outer; scope; scope = scope.outer) {
    if (!scope.active || (scope.realm !== realm && !(scope.writes && writes))) continue;
    throw new UsageError(
      'Transactions cannot be nested. Pass the open one on, or start the new one in tx.afterCommit().',
    );
  }
  return opened;
}

/** As `openScope`, for more work of a transaction that has been let in. */
export function innerScope(realm: object, writes: boolean): Scope {
  let outer = current.getStore();
  while (outer && !outer.active) outer = outer.outer;
  return { realm, writes, outer, active: true };
}

export function runInScope<A, T>(scope: Scope | undefined, work: (argument: A) => T, argument: A): T {
  return current.run(scope, work, argument);
}
