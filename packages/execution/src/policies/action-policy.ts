import { StrolchPolicy, type Transaction } from '@strolch/agent';
import { RuleError } from '@strolch/errors';
import type { Action, Duration, Resource, State } from '@strolch/model';
import { rootOf } from '../elements.js';
import { enterState, isFinished } from '../marks.js';
import { ATTEMPTS, waitInLine } from '../waiting/attempt.js';

/** A `Duration`, or milliseconds. */
export type Delay = Duration | number;

export function millisOf(delay: Delay): number {
  return Math.round(typeof delay === 'number' ? delay : delay.toMillis());
}

/** What the policies that plan and execute actions share. */
export abstract class ActionPolicy extends StrolchPolicy<Transaction> {
  /** By the agent's clock, in epoch milliseconds. */
  protected get now(): number {
    return this.tx.agent.clock.now();
  }

  /** The transaction's writable copy. Pass it to `tx.update` after a change. */
  protected getResource(action: Action): Promise<Resource> {
    return this.tx.getResourceFor(action, true);
  }

  /** Any state may be set, unless the action has finished. */
  protected setActionState(action: Action, state: State): void {
    if (action.state === state) return;
    if (isFinished(action)) throw new RuleError(`${action.locator} is ${action.state}, and cannot become ${state}.`);
    enterState(action, state);
    this.tx.update(rootOf(action));
  }

  /**
   * Call it when an action must wait for a reason that holds for all actions which give this resource and name. They are
   * then asked one at a time, in order, when the resource changes.
   */
  protected waitInLine(resource: Resource, name: string): void {
    waitInLine(this.tx, name, [resource.locator]);
  }

  /** Call it when an action must wait for something that is not in the realm, such as a time of day. */
  protected checkAgainIn(delay: Delay): void {
    const attempt = ATTEMPTS.get(this.tx);
    if (attempt)
      attempt.checkAgainAt = Math.min(attempt.checkAgainAt ?? Infinity, this.now + Math.max(millisOf(delay), 1));
  }
}
