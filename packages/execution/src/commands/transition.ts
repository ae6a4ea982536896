import type { Transaction } from '@strolch/agent';
import { RuleError } from '@strolch/errors';
import { canChangeState, STATES, type Action, type ActivityElement, type State } from '@strolch/model';
import { orderOf, rootOf } from '../elements.js';
import { reportFailure } from '../failures.js';
import { enterState, errorOf } from '../marks.js';
import { confirmationPolicyOf } from '../policies/lookup.js';

/** Never the state that it has: what the caller's transaction does beside the change would be done a second time. */
export function mayBecome(action: Action, state: State): boolean {
  return action.state !== state && canChangeState(action.state, state);
}

export function assertMayBecome(action: Action, state: State): void {
  if (mayBecome(action, state)) return;
  const allowed = STATES.filter((to) => mayBecome(action, to));
  const problem = action.state === state ? `is already ${state}.` : `is ${action.state}, and cannot become ${state}.`;
  throw refusal(action, problem + (allowed.length > 0 ? ` It can become ${allowed.join(', ')}.` : ''));
}

export function refusal({ locator }: ActivityElement, problem: string): RuleError {
  return new RuleError(`${locator} ${problem}`, { field: 'state' });
}

/**
 * Lets a policy change the action. If the state is then another, it is stored and confirmed, and this gives true.
 * `cause` is for the log, should the action fail.
 */
export async function transition(
  tx: Transaction,
  action: Action,
  change: () => unknown,
  cause?: unknown,
): Promise<boolean> {
  const before = action.state;
  await change();
  const { state } = action;
  if (state === before) return false;
  enterState(action, state);
  tx.update(rootOf(action));
  const resource = await tx.getResourceFor(action);
  if (resource && state !== 'Executable') await (await confirmationPolicyOf(tx, resource))[`to${state}`](action);
  if (state === 'Error') reportError(tx, action, cause);
  return true;
}

export function reportError(tx: Transaction, action: Action, cause: unknown): void {
  reportFailure(tx, action.locator, `failed: ${errorOf(action) ?? 'Its policy gave no reason.'}`, cause);
}

/** If the work changes the state of the root activity, its order gets that state too. */
export async function withOrder<T>(tx: Transaction, element: ActivityElement, work: () => Promise<T>): Promise<T> {
  const root = rootOf(element);
  const before = root.state;
  const result = await work();
  const { state } = root;
  const order = state === before ? undefined : await orderOf(tx, root);
  if (order && order.state !== state) {
    order.state = state;
    tx.update(order);
  }
  return result;
}
