import type { Input } from './inference.js';
import type { EntityType, KeyRule, ListType, MapType, Members, ModelType } from './schema.js';
import type { PrimitiveName, PrimitiveType, RecordType, Tags, SchemaType } from './schema.js';

const primitive = <P extends PrimitiveName>(name: P): PrimitiveType<P> =>
  Object.freeze({ kind: 'primitive', primitive: name });

export const string: PrimitiveType<'string'> = primitive('string');
export const integer: PrimitiveType<'integer'> = primitive('integer');
export const long: PrimitiveType<'long'> = primitive('long');
export const double: PrimitiveType<'double'> = primitive('double');
export const boolean: PrimitiveType<'boolean'> = primitive('boolean');

/** A variety of a primitive, such as `BookId`. */
export function named<T extends PrimitiveType>(name: string, type: T): T {
  return { ...type, name };
}

/** The fields are read only when a request needs them, so a getter can refer to a type that is declared later. */
export function record<F extends Members>(fields: F): RecordType<F> {
  return { kind: 'record', fields };
}

export function entity<T extends Tags>(tags: T): EntityType<T> {
  return { kind: 'entity', tags };
}

export function list<I extends SchemaType>(item: I): ListType<I> {
  return { kind: 'list', item };
}

export function map<K extends ModelType, I extends SchemaType, R extends KeyRule = 'optional'>(
  key: K,
  item: I,
  { keys }: { readonly keys?: R } = {},
): MapType<K, I, NoInfer<R>> {
  return { kind: 'map', key, item, keys: keys ?? ('optional' as R) };
}

/** The entity with the tag that applies when a request names none. */
export function retro<T extends EntityType>(type: T, tag: keyof T['tags'] & string): T {
  return { ...type, retro: tag };
}

/** A part of an input, or a parameter, that must be given and cannot be null. */
export function required<T extends SchemaType>(type: T): T & { readonly required: true } {
  return { ...type, required: true };
}

/** A field or tag of an output that is returned only when it is asked for. */
export function nonDefault<T extends SchemaType>(type: T): T {
  return { ...type, nonDefault: true };
}

/** A parameter with the value that fills an omission. */
export function withDefault<T extends ModelType>(type: T, value: Input<T>): T & { readonly defaultValue: unknown } {
  return { ...type, defaultValue: value };
}

/** The type with parameters, which are primitives, or records or lists of those. */
export function withParams<T extends ModelType, P extends Tags>(
  type: T,
  params: P,
): Omit<T, 'params'> & { readonly params: P } {
  return { ...type, params };
}

/** The type with a side record that describes each value. */
export function withMeta<T extends ModelType, M extends RecordType>(
  type: T,
  meta: M,
): Omit<T, 'meta'> & { readonly meta: M } {
  return { ...type, meta };
}
