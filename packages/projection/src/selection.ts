import type { EntityType, ListType, MapType, PrimitiveType, RecordType } from './schema.js';

export type Params = Readonly<Record<string, unknown>>;
export type Selections = Readonly<Record<string, Selection | undefined>>;

export interface SelectionBase<P = Params, M = RecordSelection | undefined> {
  /** In an output, it carries a `+`. In an input, the body must hold it. */
  readonly required: boolean;
  /** With the defaults filled in. */
  readonly params: P;
  readonly meta: M;
}

export interface PrimitiveSelection<P = Params, M = RecordSelection | undefined> extends SelectionBase<P, M> {
  readonly kind: 'primitive';
  readonly type: PrimitiveType;
}

export interface RecordSelection<F = Selections, P = Params, M = MetaSelection | undefined> extends SelectionBase<
  P,
  M
> {
  readonly kind: 'record';
  readonly type: RecordType;
  /** Those that are asked for, in the order of the schema. */
  readonly fields: F;
  /** The URL passes through it with `/field`, so the JSON holds only that field's value. */
  readonly step: boolean;
}

// An interface, since a type parameter's default cannot name its own type.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface MetaSelection extends RecordSelection<Selections, Params, MetaSelection | undefined> {}

export interface ListSelection<I = Selection, P = Params, M = RecordSelection | undefined> extends SelectionBase<P, M> {
  readonly kind: 'list';
  readonly type: ListType;
  readonly item: I;
}

export interface MapSelection<
  K = readonly unknown[] | undefined,
  I = Selection,
  P = Params,
  M = RecordSelection | undefined,
> extends SelectionBase<P, M> {
  readonly kind: 'map';
  readonly type: MapType;
  /** Without repeats. Undefined means all that there are. */
  readonly keys: K;
  readonly item: I;
  /** The URL passes through it with `/key`, so the JSON holds only that key's value. */
  readonly step: boolean;
}

export interface EntitySelection<T = Selections> {
  readonly kind: 'entity';
  readonly type: EntityType;
  readonly required: boolean;
  /** Those that are asked for, in the order of the schema. */
  readonly tags: T;
  /** It has one tag, whose value stands in the JSON without an object around it. */
  readonly bare: boolean;
}

export type ModelTypeSelection =
  | PrimitiveSelection
  | RecordSelection
  | ListSelection<Selection>
  | MapSelection<readonly unknown[] | undefined, Selection>;

/** A projection as a handler sees it: checked against the operation's type, and completed with its defaults. */
export type Selection = ModelTypeSelection | EntitySelection<Selections>;

export function entriesOf(selections: Selections): [name: string, selection: Selection][] {
  return Object.entries(selections) as [string, Selection][];
}
