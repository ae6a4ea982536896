import type { ElementKey, ObjectType } from '../locator.js';
import type { ParameterValue } from '../values/types.js';

/* eslint-disable @typescript-eslint/no-empty-object-type -- `strolch types` fills these by declaration merging */

/**
 * The parameters of each type of Resource, for `get` and `set`:
 * `declare module '@strolch/model' { interface ResourceTypes { Book: { quantity: number } } }`.
 */
export interface ResourceTypes {}
/** As `ResourceTypes`, for Orders. */
export interface OrderTypes {}
/** As `ResourceTypes`, for Activities. */
export interface ActivityTypes {}

/** The relations of each type of Resource, as in `Book: { author: ToOne<'Resource', 'Author'> }`. */
export interface ResourceRelations {}
/** As `ResourceRelations`, for Orders. */
export interface OrderRelations {}
/** As `ResourceRelations`, for Activities. */
export interface ActivityRelations {}

export interface DeclaredTypes {
  Resource: ResourceTypes;
  Order: OrderTypes;
  Activity: ActivityTypes;
  Action: object;
}

export interface DeclaredRelations {
  Resource: ResourceRelations;
  Order: OrderRelations;
  Activity: ActivityRelations;
  Action: object;
}

export interface Relation<K extends ObjectType = ObjectType, T extends string = string> {
  readonly objectType: K;
  readonly type: T;
}

/** A relation that holds one id. */
export interface ToOne<K extends ObjectType = ObjectType, T extends string = string> extends Relation<K, T> {
  readonly many: false;
}

/** A relation that holds a list of ids. */
export interface ToMany<K extends ObjectType = ObjectType, T extends string = string> extends Relation<K, T> {
  readonly many: true;
}

export interface Typed {
  readonly objectType: keyof DeclaredTypes;
  readonly type: string;
}

/** What the compiler knows of an element from the definition of its template. No element really has this property. */
export interface Inferred<Values = unknown, Inputs = unknown, Relations = unknown> {
  readonly '~inferred': { readonly values: Values; readonly inputs: Inputs; readonly relations: Relations };
}

/** The declared parameters of an element; any parameter if its type is not declared. */
export type FieldsOf<E extends Typed> = [E] extends [Inferred<infer Values>]
  ? Values
  : E['type'] extends keyof DeclaredTypes[E['objectType']]
    ? DeclaredTypes[E['objectType']][E['type']]
    : Record<string, ParameterValue>;

/** What `set` takes for each of them. */
export type InputsOf<E extends Typed> = [E] extends [Inferred<unknown, infer Inputs>]
  ? Inputs
  : E['type'] extends keyof DeclaredTypes[E['objectType']]
    ? FieldsOf<E>
    : Record<string, ParameterValue | readonly object[] | null>;

export type RelationsOf<E extends Typed> = [E] extends [Inferred<unknown, unknown, infer Relations>]
  ? Relations
  : E['type'] extends keyof DeclaredRelations[E['objectType']]
    ? DeclaredRelations[E['objectType']][E['type']]
    : undefined;

export type RelationNamesOf<Relations, Shape> = Relations extends undefined
  ? string
  : { [R in keyof Relations & string]: Relations[R] extends Shape ? R : never }[keyof Relations & string];

/** The names of an element's declared relations of a shape; any name if its type is not declared. */
export type RelationName<E extends Typed, Shape extends Relation = Relation> = RelationNamesOf<RelationsOf<E>, Shape>;

export type RelationOf<E extends Typed, R> = R extends keyof RelationsOf<E> ? RelationsOf<E>[R] & Relation : Relation;

/** The type of the elements that a relation points at; `string` if it is not declared. */
export type TargetType<E extends Typed, R> = RelationOf<E, R>['type'];

/** What the compiler knows of them beyond their type, if their template is defined. */
export type TargetOf<E extends Typed, R> =
  RelationOf<E, R> extends { readonly inferred: infer Target } ? Target : unknown;

/** What a relation may be pointed at. An element whose type the compiler does not know is checked when it is set. */
export type TargetFor<E extends Typed, R, Given extends ElementKey> = Given &
  (string extends Given['type'] ? unknown : Pick<RelationOf<E, R>, 'objectType' | 'type'>);
