import type { Failure, WithMeta } from './results.js';
import type { EntityType, ListType, MapType, Members, PrimitiveType, PrimitiveValues } from './schema.js';
import type { RecordType, SchemaType } from './schema.js';
import type { EntitySelection, ListSelection, MapSelection, PrimitiveSelection } from './selection.js';
import type { RecordSelection, Selection } from './selection.js';

export type Marked<F, Mark> = { [N in keyof F]: F[N] extends Mark ? N : never }[keyof F];
export type IsRequired = { readonly required: true };
export type IsGiven = IsRequired | { readonly defaultValue: unknown };

/** What a handler receives for a body, a key or a parameter of the type. */
export type Input<T> = SchemaType extends T
  ? unknown
  : T extends PrimitiveType<infer P>
    ? PrimitiveValues[P]
    : T extends RecordType<infer F>
      ? InputMembers<F>
      : T extends EntityType<infer F>
        ? InputMembers<F>
        : T extends ListType<infer I>
          ? readonly InputItem<I>[]
          : T extends MapType<infer K, infer I>
            ? ReadonlyMap<Input<K>, InputItem<I>>
            : never;

export type InputItem<I> = I extends IsRequired ? Input<I> : Input<I> | null;
export type InputMembers<F extends Members> = { readonly [N in Marked<F, IsRequired>]: Input<F[N]> } & {
  readonly [N in Exclude<keyof F, Marked<F, IsRequired>>]?: Input<F[N]> | null;
};

/** What a handler may give for the type. Undefined means absent. */
export type Output<T> = SchemaType extends T
  ? unknown
  : | OutputData<T>
    | (T extends { readonly meta: infer M } ? WithMeta<OutputData<T>, Output<M>> : never)
    | Failure
    | null
    | undefined;

export type OutputData<T> =
  T extends PrimitiveType<infer P>
    ? PrimitiveValues[P]
    : T extends RecordType<infer F>
      ? OutputMembers<F>
      : T extends EntityType<infer F>
        ? OutputMembers<F>
        : T extends ListType<infer I>
          ? readonly Output<I>[]
          : T extends MapType<infer K, infer I>
            ? Iterable<readonly [Input<K>, Output<I>]>
            : never;

export type OutputMembers<F extends Members> = { readonly [N in keyof F]?: Output<F[N]> };

/** What a request has asked for of the type. */
export type Selected<T> = SchemaType extends T
  ? Selection
  : T extends PrimitiveType
    ? PrimitiveSelection<ParamsOf<T>, MetaOf<T>>
    : T extends RecordType<infer F>
      ? RecordSelection<SelectedMembers<F>, ParamsOf<T>, MetaOf<T>>
      : T extends EntityType<infer F>
        ? EntitySelection<SelectedMembers<F>>
        : T extends ListType<infer I>
          ? ListSelection<Selected<I>, ParamsOf<T>, MetaOf<T>>
          : T extends MapType<infer K, infer I, infer R>
            ? MapSelection<KeysOf<readonly Input<K>[]>[R], Selected<I>, ParamsOf<T>, MetaOf<T>>
            : never;

export type SelectedMembers<F extends Members> = { readonly [N in keyof F]?: Selected<F[N]> };
export type KeysOf<Keys> = { required: Keys; optional: Keys | undefined; forbidden: undefined };
export type MetaOf<T> = T extends { readonly meta: infer M } ? Selected<M> | undefined : undefined;

export type ParamsOf<T> = T extends { readonly params: infer P }
  ? { readonly [N in Marked<P, IsGiven>]: Input<P[N]> } & {
      readonly [N in Exclude<keyof P, Marked<P, IsGiven>>]?: Input<P[N]>;
    }
  : Record<never, never>;
