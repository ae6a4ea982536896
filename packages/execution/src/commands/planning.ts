import type { Transaction } from '@strolch/agent';
import type { Action, Activity, ElementKey } from '@strolch/model';
import { actionsOf, findAction, findStep, rootOf, type ElementOrLocator } from '../elements.js';
import { hasFlag, isUnplanned } from '../marks.js';
import { millisOf, type Delay } from '../policies/action-policy.js';
import { planningPolicyOf } from '../policies/lookup.js';
import { assertMayBecome, transition, withOrder } from './transition.js';

/** Tells whether the state has changed. */
export async function plan(tx: Transaction, action: Action): Promise<boolean> {
  if (action.state === 'Planned') return false;
  assertMayBecome(action, 'Planned');
  const policy = await planningPolicyOf(tx, action);
  return transition(tx, action, () => policy.plan(action));
}

export async function unplan(tx: Transaction, action: Action): Promise<void> {
  if (action.state === 'Created') return;
  assertMayBecome(action, 'Created');
  await transition(tx, action, async () => {
    if (hasFlag(action, 'planningFailed')) action.state = 'Created';
    else await (await planningPolicyOf(tx, action)).unplan(action);
  });
}

/** An action without a resource stays in `Planning`. */
export async function planAction(tx: Transaction, target: ElementOrLocator<Action>): Promise<void> {
  const action = await findAction(tx, target);
  await withOrder(tx, action, () => plan(tx, action));
}

/** Takes a planned or stopped action back to `Created`, and its changes off its resource. */
export async function unplanAction(tx: Transaction, target: ElementOrLocator<Action>): Promise<void> {
  const action = await findAction(tx, target);
  await withOrder(tx, action, () => unplan(tx, action));
}

/** Plans all the actions in it that are not planned yet. */
export async function planActivity(tx: Transaction, target: ElementOrLocator<Activity>): Promise<void> {
  const activity = await findStep(tx, target);
  await withOrder(tx, activity, async () => {
    for (const action of actionsOf(activity)) if (isUnplanned(action)) await plan(tx, action);
  });
}

/** Unplans all the actions in it that have not started. */
export async function unplanActivity(tx: Transaction, target: ElementOrLocator<Activity>): Promise<void> {
  const activity = await findStep(tx, target);
  await withOrder(tx, activity, async () => {
    for (const action of actionsOf(activity).toReversed())
      if (action.state === 'Planning' || action.state === 'Planned') await unplan(tx, action);
  });
}

/** Plans the action on another resource. */
export async function assignAction(
  tx: Transaction,
  target: ElementOrLocator<Action>,
  { type, id }: Pick<ElementKey, 'type' | 'id'>,
): Promise<void> {
  await tx.getResourceBy(type, id, true);
  await replan(tx, target, (action) => Object.assign(action, { resourceType: type, resourceId: id }));
}

/** Plans the action with all its changes later, or earlier if the offset is negative. */
export function shiftAction(tx: Transaction, target: ElementOrLocator<Action>, offset: Delay): Promise<void> {
  return replan(tx, target, (action) => {
    action.changes = action.changes.map((change) => ({ ...change, time: change.time + millisOf(offset) }));
  });
}

async function replan(
  tx: Transaction,
  target: ElementOrLocator<Action>,
  edit: (action: Action) => void,
): Promise<void> {
  const action = await findAction(tx, target);
  await withOrder(tx, action, async () => {
    await unplan(tx, action);
    edit(action);
    tx.update(rootOf(action));
    await plan(tx, action);
  });
}
