import type { ObjectType } from '../locator.js';
import type { ParameterValue } from '../values/types.js';

/* eslint-disable @typescript-eslint/no-empty-object-type -- applications fill these by declaration merging */

/**
 * The parameters of each type of Resource, for `get` and `set`. Extend it to have them checked:
 * `declare module '@strolch/model' { interface ResourceTypes { Book: { quantity: number } } }`.
 */
export interface ResourceTypes {}
/** As `ResourceTypes`, for Orders. */
export interface OrderTypes {}
/** As `ResourceTypes`, for Activities. */
export interface ActivityTypes {}

interface DeclaredTypes extends Record<ObjectType | 'Action', object> {
  Resource: ResourceTypes;
  Order: OrderTypes;
  Activity: ActivityTypes;
  Action: object;
}

export interface Typed {
  readonly objectType: keyof DeclaredTypes;
  readonly type: string;
}

/** The declared parameters of an element; any parameter if its type is not declared. */
export type FieldsOf<E extends Typed> = E['type'] extends keyof DeclaredTypes[E['objectType']]
  ? DeclaredTypes[E['objectType']][E['type']]
  : Record<string, ParameterValue>;
