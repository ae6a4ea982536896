import { UsageError } from '@strolch/errors';
import type { ObjectType } from '../locator.js';
import type { Action } from './action.js';
import type { Activity } from './activity.js';
import type { Order } from './order.js';
import type { Resource } from './resource.js';

/** The class of each kind of root element. */
export interface RootElements<T extends string = string> {
  Resource: Resource<T>;
  Order: Order<T>;
  Activity: Activity<T>;
}

export type RootElement = RootElements[ObjectType];
export type AnyElement = RootElement | Action;

/** The element as one of this type, as for the result of a search. It throws if the element has another. */
export function asType<E extends RootElement, T extends string>(element: E, type: T): RootElements<T>[E['objectType']] {
  if (element.type !== type) throw new UsageError(`${element.locator} is not of the type ${type}.`);
  return element as unknown as RootElements<T>[E['objectType']];
}
