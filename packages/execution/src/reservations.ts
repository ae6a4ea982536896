import type { Transaction } from '@strolch/agent';
import { parseLocator, type Action, type Activity, type Resource } from '@strolch/model';
import { rootOf } from './elements.js';
import { hasFlag, isFinished, isRunning, reservedBy, setFlag, setReservedBy } from './marks.js';
import { waitInLine } from './waiting/attempt.js';

export function isReserved(resource: Resource): boolean {
  resource.getParameter('reserved', true);
  return resource.getBoolean('reserved');
}

/** If it is not, the action that is being asked joins the line for it. */
export function isFreeOrWait(tx: Transaction, resource: Resource): boolean {
  if (!isReserved(resource)) return true;
  waitInLine(tx, 'reserved', [resource.locator]);
  return false;
}

export function reserve(tx: Transaction, resource: Resource, owner: Action): void {
  setReservedBy(resource, owner);
  tx.update(resource);
}

/** Frees the resource, unless another activity that has not finished holds it. */
export async function release(tx: Transaction, resource: Resource, action: Action): Promise<void> {
  if (!isReserved(resource)) return;
  const owner = reservedBy(resource);
  if (owner) {
    const { type, id } = parseLocator(owner);
    const holder = await tx.getActivityBy(type, id);
    if (holder && holder !== rootOf(action) && !isFinished(holder)) return;
  }
  setReservedBy(resource, undefined);
  tx.update(resource);
}

/** Gives up each reservation of the activity under which an action has failed and none is still running. */
export async function lapseReservations(tx: Transaction, root: Activity): Promise<void> {
  const { actions } = root;
  const failed = actions.filter(({ state }) => state === 'Error');
  if (failed.length === 0) return;
  const running = actions.filter(isRunning);
  for (const reserving of actions.filter(({ type, state }) => type === 'Reserve' && state === 'Executed')) {
    const covered = (action: Action): boolean => inSeries(reserving, action);
    if (!failed.some(covered) || running.some(covered)) continue;
    const resource = await tx.getResourceFor(reserving);
    if (!resource || reservedBy(resource) !== reserving.locator) continue;
    setReservedBy(resource, undefined);
    setFlag(reserving, 'reservationLapsed', true);
    tx.update(resource);
    tx.update(root);
  }
}

export function lapsedReservations(root: Activity): Action[] {
  return root.actions.filter((action) => hasFlag(action, 'reservationLapsed'));
}

/** The resources that must be reserved again before the action starts, each with the action that first did so. */
export async function owedBy(
  tx: Transaction,
  action: Action,
  lapsed: readonly Action[],
): Promise<Map<Resource, Action>> {
  const owed = new Map<Resource, Action>();
  for (const reserving of lapsed) {
    if (hasFlag(reserving, 'reservationLapsed') && inSeries(reserving, action))
      owed.set(await tx.getResourceFor(reserving, true), reserving);
  }
  return owed;
}

/** Whether one runs after the other, rather than in a parallel branch. */
function inSeries(first: Action, second: Action): boolean {
  const above = new Set<Activity>();
  for (let activity = first.parent; activity; activity = activity.parent) above.add(activity);
  let common = second.parent;
  while (common && !above.has(common)) common = common.parent;
  return common?.timeOrdering === 'Series';
}
