/** What the handlers see of each primitive. */
export interface PrimitiveValues {
  string: string;
  /** 32 bits. */
  integer: number;
  /** 64 bits. */
  long: bigint;
  double: number;
  boolean: boolean;
}

export type PrimitiveName = keyof PrimitiveValues;
export type Members = Readonly<Record<string, SchemaType>>;
export type Tags = Readonly<Record<string, ModelType>>;
/** Whether a request must, may or must not name the keys of a map. */
export type KeyRule = 'required' | 'optional' | 'forbidden';

export interface Marks {
  readonly required?: boolean;
  readonly nonDefault?: boolean;
}

export interface ModelMarks extends Marks {
  readonly params?: Tags;
  readonly meta?: RecordType;
  readonly defaultValue?: unknown;
}

export interface PrimitiveType<P extends PrimitiveName = PrimitiveName> extends ModelMarks {
  readonly kind: 'primitive';
  readonly primitive: P;
  /** What messages call it. */
  readonly name?: string;
}

export interface RecordType<F extends Members = Members> extends ModelMarks {
  readonly kind: 'record';
  readonly fields: F;
}

export interface ListType<I extends SchemaType = SchemaType> extends ModelMarks {
  readonly kind: 'list';
  readonly item: I;
}

export interface MapType<
  K extends ModelType = ModelType,
  I extends SchemaType = SchemaType,
  R extends KeyRule = KeyRule,
> extends ModelMarks {
  readonly kind: 'map';
  readonly key: K;
  readonly item: I;
  readonly keys: R;
}

/** One thing with several representations, each under a tag. */
export interface EntityType<T extends Tags = Tags> extends Marks {
  readonly kind: 'entity';
  readonly tags: T;
  /** The tag that applies when a request names none. */
  readonly retro?: string;
}

/** One representation of a thing. Only these have parameters and meta. */
export type ModelType = PrimitiveType | RecordType | ListType | MapType;
export type SchemaType = ModelType | EntityType;

/** The own member of that name, so that a request for `constructor` finds nothing. */
export function memberOf<T>(members: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(members, name) ? members[name] : undefined;
}

/** Such as `a record` or `a BookId (long)`. */
export function describeType(type: SchemaType): string {
  const word = type.kind !== 'primitive' ? type.kind : type.name ? `${type.name} (${type.primitive})` : type.primitive;
  return `${/^[aeiou]/i.test(word) ? 'an' : 'a'} ${word}`;
}
