import type { Transaction } from '@strolch/agent';
import { RuleError, UsageError } from '@strolch/errors';
import { Activity, isInPhase, TEMPLATE, type ElementKey, type Order } from '@strolch/model';
import { activitiesInExecution, orderOf } from '../elements.js';
import { getExecutionState, triggerExecution } from '../handler-state.js';
import { clearMarks, enterState, isFinished, isInExecution, isRunning } from '../marks.js';
import { register, registeredSince, unregister } from '../marks.js';
import { ActivityCreationPolicy } from '../policies/activity.js';
import { archivalPolicyOf, policyFor } from '../policies/lookup.js';
import { isHeld, resume } from './resume.js';
import { refusal, withOrder } from './transition.js';

/** A root activity, or its type and id. */
export type ActivityKey = Pick<ElementKey, 'type' | 'id'>;

/** Adds the activity for an order. The policy is `definition`, or else the order's, or else the default. */
export async function createActivity(tx: Transaction, order: Order, definition?: string): Promise<Activity> {
  definition ??= order.getPolicyDef(ActivityCreationPolicy.policyType) ?? 'key:DefaultActivityCreation';
  return (await policyFor(tx, ActivityCreationPolicy, definition)).create(order);
}

/**
 * Hands an activity to execution, which takes it up once the transaction has committed. One that is not stored yet is
 * added. Its stopped actions start again. It is refused if there is nothing left to start.
 */
export async function startActivity(tx: Transaction, activity: ActivityKey): Promise<Activity> {
  if (activity instanceof Activity) {
    if (activity.parent) throw new UsageError(`${activity.locator} is part of an activity. Start its root.`);
    if (!(await tx.has(activity))) tx.add(activity as Activity);
  }
  const root = await tx.getActivityBy(activity.type, activity.id, true);
  if (root.actions.length > 0 && isFinished(root)) throw refusal(root, `is already ${root.state}.`);
  if (isInExecution(root) && !root.actions.some(isHeld)) throw refusal(root, 'is already in execution.');
  return keepGoing(tx, root);
}

/** As `startActivity` for a stored one, whatever its state. */
export async function keepGoing(tx: Transaction, root: Activity): Promise<Activity> {
  await withOrder(tx, root, async () => {
    await admit(tx, root);
    for (const action of root.actions) if (action.state === 'Stopped') await resume(tx, action);
  });
  return root;
}

/** Registers the activity if need be. Either way it is stored, which has the leader look at it. */
export async function admit(tx: Transaction, root: Activity): Promise<void> {
  tx.update(root);
  if (isInExecution(root)) return;
  if (root.type === TEMPLATE) throw new RuleError(`${root.locator} is a template. Start an activity made from it.`);
  if (root.actions.length === 0) throw new RuleError(`${root.locator} has no actions, so there is nothing to execute.`);
  if ((await getExecutionState(tx)) === 'HaltNew')
    throw new RuleError(`Execution is in the state HaltNew, so ${root.locator} cannot be started.`);
  // A faulty relation is better refused now than at the first change of state.
  if (root.isRelationSet('order')) await orderOf(tx, root);
  await enrol(tx, root);
}

async function enrol(tx: Transaction, root: Activity): Promise<void> {
  // What another engine had started has no deadline here, and begins again.
  const foreign = registeredSince(root) === undefined ? root.actions.filter(isRunning) : [];
  for (const action of foreign) {
    enterState(action, 'Stopped');
    await resume(tx, action);
  }
  register(root, tx.agent.clock.now());
  tx.update(root);
}

/** Takes an activity out of execution. Its states and deadlines stay, but nothing happens until it is started again. */
export async function withdrawActivity(tx: Transaction, { type, id }: ActivityKey): Promise<void> {
  const root = await tx.getActivityBy(type, id, true);
  if (!isInExecution(root)) return;
  unregister(root);
  tx.update(root);
}

/** Gives how many there were. */
export async function withdrawAllActivities(tx: Transaction): Promise<number> {
  const activities = await activitiesInExecution(tx);
  for (const activity of activities) await withdrawActivity(tx, activity);
  return activities.length;
}

/** Takes every activity into execution that is planned or under way, such as those from Java. Gives how many were not in it. */
export async function adoptActivities(tx: Transaction): Promise<number> {
  const adrift: Activity[] = [];
  for await (const activity of tx.stream('Activity')) {
    const { state } = activity;
    const begun = isInPhase(state, 'planning') || isInPhase(state, 'execution');
    if (begun && activity.type !== TEMPLATE && !isInExecution(activity)) adrift.push(activity);
  }
  for (const { type, id } of adrift) {
    const root = await tx.getActivityBy(type, id, true);
    await withOrder(tx, root, () => enrol(tx, root));
  }
  return adrift.length;
}

/** `adoptActivities`, and then `triggerExecution`. */
export async function reloadActivities(tx: Transaction): Promise<number> {
  const count = await adoptActivities(tx);
  await triggerExecution(tx);
  return count;
}

/** Runs the activity's archival policy. */
export async function archiveActivity(tx: Transaction, { type, id }: ActivityKey): Promise<void> {
  const root = await tx.getActivityBy(type, id, true);
  if (isInExecution(root) && isFinished(root)) {
    clearMarks(root);
    tx.update(root);
  }
  await (await archivalPolicyOf(tx, root)).archive?.(root);
}
