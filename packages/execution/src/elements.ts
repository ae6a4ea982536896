import type { ReadTransaction, Transaction } from '@strolch/agent';
import { NotFoundError, UsageError, ValidationError } from '@strolch/errors';
import {
  toLocator,
  type Action,
  type Activity,
  type ActivityElement,
  type ElementKey,
  type Order,
} from '@strolch/model';
import { isInExecution } from './marks.js';

/** An action or activity, or its locator. Either way, it is the transaction's own copy that is changed. */
export type ElementOrLocator<E extends ActivityElement = ActivityElement> = E | string;

export function locatorOf({ objectType, type, id }: ElementKey): string {
  return toLocator(objectType, type, id);
}

export function rootOf(element: ActivityElement): Activity {
  const { root } = element;
  if (root) return root;
  throw new UsageError(`The action ${element.id} is not part of an activity.`);
}

export function actionsOf(element: ActivityElement): Action[] {
  return element.objectType === 'Action' ? [element] : element.actions;
}

export async function findStep(tx: Transaction, target: ElementOrLocator): Promise<ActivityElement> {
  const locator = typeof target === 'string' ? target : target.locator;
  const found = await tx.findElement(locator);
  if (!found) throw new NotFoundError(`${locator} does not exist.`, { field: 'locator' });
  if (found.objectType === 'Action' || found.objectType === 'Activity') return found;
  throw new ValidationError(`${locator} is neither an action nor an activity.`, { field: 'locator' });
}

export async function findAction(tx: Transaction, target: ElementOrLocator): Promise<Action> {
  const found = await findStep(tx, target);
  if (found.objectType === 'Action') return found;
  throw new ValidationError(`${found.locator} is an activity. Name one of its actions.`, { field: 'locator' });
}

/** The order in the root's relation `order`, or else the one with the root's type and id. */
export async function orderOf(tx: ReadTransaction, element: ActivityElement): Promise<Order | undefined> {
  const root = rootOf(element);
  return root.isRelationSet('order') ? tx.getOrderByRelation(root, 'order') : tx.getOrderBy(root.type, root.id);
}

/** Of these types, or of all; in no order, and read-only. It reads the finished ones too. */
export async function activitiesInExecution(tx: ReadTransaction, ...types: string[]): Promise<Activity[]> {
  const found: Activity[] = [];
  for await (const batch of tx.scan('Activity', types)) found.push(...batch.filter(isInExecution));
  return found;
}
