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
