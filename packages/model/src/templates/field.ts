import type { OnRemove } from '../elements/rules.js';
import type { ObjectType } from '../locator.js';
import type { Day } from '../values/day.js';
import type { Decimal, DecimalInput } from '../values/decimal.js';
import type { Duration } from '../values/duration.js';
import type { ParameterType } from '../values/types.js';

/** A field that has a default is `filled`, and so is a list. Only an `optional` one can be unset. */
export type Presence = 'required' | 'filled' | 'optional';

/** One field of a template. `Value` is what `get` gives, and `Input` what `set` takes. */
export interface Field<Value = unknown, Input = unknown, P extends Presence = Presence> {
  readonly kind: ParameterType | 'Rows';
  readonly options: Readonly<Record<string, unknown>>;
  /** For the compiler only. */
  readonly '~types'?: { readonly value: Value; readonly input: Input; readonly presence: P };
}

export type Fields = Readonly<Record<string, Field>>;

/** A definition, or the kind and type of a template from a file. */
export interface TargetKey {
  readonly objectType: ObjectType;
  readonly type: string;
}

/** A function gives a target that is defined later. Its result is left open here, so that types can form a circle. */
export type FieldTarget = TargetKey | (() => void);

export interface RelationField<
  To = FieldTarget,
  Many extends boolean = boolean,
  P extends Presence = Presence,
> extends Field<Many extends true ? readonly string[] : string, Many extends true ? readonly string[] : string, P> {
  readonly target: To;
  readonly many: Many;
}

export interface RowsField<F extends Fields = Fields, P extends Presence = Presence> extends Field<
  readonly Readonly<ValuesOf<F>>[],
  readonly NewValuesOf<F>[],
  P
> {
  readonly columns: F;
}

/** What `get` gives for each field. */
export type ValuesOf<F extends Fields> = {
  -readonly [K in keyof F]:
    NonNullable<F[K]['~types']>['value'] | (NonNullable<F[K]['~types']>['presence'] extends 'optional' ? null : never);
} & {};

/** What `set` takes for each field. */
export type InputValuesOf<F extends Fields> = {
  -readonly [K in keyof F]:
    NonNullable<F[K]['~types']>['input'] | (NonNullable<F[K]['~types']>['presence'] extends 'optional' ? null : never);
} & {};

/** What a new element or row is made from: the required fields, and any of the others. */
export type NewValuesOf<F extends Fields, Header = unknown> = Header & {
  [K in keyof F as NonNullable<F[K]['~types']>['presence'] extends 'required' ? K : never]: InputValuesOf<F>[K];
} & Partial<InputValuesOf<F>> extends infer All
  ? { -readonly [K in keyof All]: All[K] }
  : never;

export interface FieldOptions<Required extends boolean = boolean> {
  /** For people. It defaults to the id in words. */
  readonly label?: string;
  /** Keeps it out of what exposed templates give and take. */
  readonly hidden?: boolean;
  /** It must be set, and not be blank text or an empty list. */
  readonly required?: Required;
  /** The field's former id. Stored values are carried over from there. */
  readonly renamedFrom?: string;
}

export interface ValueOptions<Required extends boolean = boolean, Default = unknown> extends FieldOptions<Required> {
  /** A field that has one is never unset. */
  readonly default?: Default;
  /** The unit of measure. */
  readonly uom?: string;
  /** It cannot change once it is set. */
  readonly fixed?: boolean;
}

export interface UniqueOptions {
  /** No two elements have the same value, or with `with` the same values. What is unset or empty does not clash. */
  readonly unique?: boolean | { readonly with?: readonly string[]; readonly ignoreCase?: boolean };
}

/** Both are inclusive. In a list they hold for each item. */
export interface RangeOptions<Bound> {
  readonly min?: Bound;
  readonly max?: Bound;
}

/** They count characters, items or rows. */
export interface LengthOptions {
  readonly minLength?: number;
  readonly maxLength?: number;
}

export interface TextOptions extends LengthOptions {
  /** A regular expression that must be found in the text. Write `^` and `$` around one for the whole text. */
  readonly pattern?: string;
}

export interface RelationOptions<Required extends boolean = boolean> extends FieldOptions<Required> {
  /** What becomes of this element, or row, when its target is removed. Defaults to `refuse`. */
  readonly onRemove?: OnRemove;
  /** It cannot change once it is set. */
  readonly fixed?: boolean;
}

export type PresenceOf<Required, Default, Otherwise = 'optional'> = [Default] extends [undefined]
  ? [Required] extends [true]
    ? 'required'
    : Otherwise
  : 'filled';

export type ValueMaker<Value, Input, Options> = <R extends boolean = false, D extends Input | undefined = undefined>(
  options?: ValueOptions<R, D> & UniqueOptions & Options,
) => Field<Value, Input, PresenceOf<R, D>>;

export type ListMaker<Item, Input, Options> = <
  R extends boolean = false,
  D extends readonly Input[] | undefined = undefined,
>(
  options?: ValueOptions<R, D> & LengthOptions & Options,
) => Field<readonly Item[], readonly Input[], PresenceOf<R, D, 'filled'>>;

/** The kinds of field. */
export interface FieldMakers {
  readonly string: ValueMaker<string, string, TextOptions>;
  /** Text of several lines. */
  readonly text: ValueMaker<string, string, TextOptions>;
  readonly boolean: ValueMaker<boolean, boolean, unknown>;
  /** A whole number of 32 bits. */
  readonly integer: ValueMaker<number, number, RangeOptions<number>>;
  /** A whole number of 64 bits. */
  readonly long: ValueMaker<bigint, bigint | number, RangeOptions<bigint | number>>;
  /** For measurements. Money is a `decimal`. */
  readonly float: ValueMaker<number, number, RangeOptions<number>>;
  /** An exact number with `scale` decimals, which defaults to 2. */
  readonly decimal: ValueMaker<Decimal, DecimalInput, RangeOptions<DecimalInput> & { readonly scale?: number }>;
  /** A moment in time. */
  readonly date: ValueMaker<Date, Date, RangeOptions<Date>>;
  /** A day of the calendar. */
  readonly day: ValueMaker<Day, Day | string, RangeOptions<Day | string>>;
  readonly duration: ValueMaker<Duration, Duration, RangeOptions<Duration>>;
  readonly stringList: ListMaker<string, string, TextOptions & { readonly choices?: readonly string[] }>;
  readonly integerList: ListMaker<number, number, RangeOptions<number>>;
  readonly longList: ListMaker<bigint, bigint | number, RangeOptions<bigint | number>>;
  readonly floatList: ListMaker<number, number, RangeOptions<number>>;
  /** One of some texts. */
  choice<const C extends string, R extends boolean = false, D extends NoInfer<C> | undefined = undefined>(
    choices: readonly C[],
    options?: ValueOptions<R, D> & UniqueOptions,
  ): Field<NoInfer<C>, NoInfer<C>, PresenceOf<R, D>>;
  /** A number that the commit gives out, without gaps. In `SO-{year}-#####`, the count starts anew each year. */
  sequence(pattern: string, options?: Omit<FieldOptions, 'required'>): Field<string, never, 'filled'>;
  /** The id of another element. Name a template that is defined later, or this one, by a function. */
  toOne<const To extends FieldTarget, R extends boolean = false>(
    target: To,
    options?: RelationOptions<R> & UniqueOptions,
  ): RelationField<To, false, PresenceOf<R, undefined>>;
  /** The ids of other elements. */
  toMany<const To extends FieldTarget, R extends boolean = false>(
    target: To,
    options?: RelationOptions<R> & LengthOptions,
  ): RelationField<To, true, PresenceOf<R, undefined, 'filled'>>;
  /** An ordered list of rows, such as the lines of an order. `drop` deletes the values of former columns. */
  rows<F extends Fields, R extends boolean = false>(
    columns: F,
    options?: Omit<FieldOptions<R>, 'hidden'> & LengthOptions & { readonly drop?: readonly string[] },
  ): RowsField<F, PresenceOf<R, undefined, 'filled'>>;
}

/** The types of a field exist only for the compiler, so this fits them all. */
function make(kind: Field['kind'], options: object = {}, more?: object): never {
  return Object.freeze({ kind, options: Object.freeze({ ...options }), ...more }) as never;
}

export const field: FieldMakers = {
  string: (options) => make('String', options),
  text: (options) => make('Text', options),
  boolean: (options) => make('Boolean', options),
  integer: (options) => make('Integer', options),
  long: (options) => make('Long', options),
  float: (options) => make('Float', options),
  decimal: (options) => make('Decimal', options),
  date: (options) => make('Date', options),
  day: (options) => make('Day', options),
  duration: (options) => make('Duration', options),
  stringList: (options) => make('StringList', options),
  integerList: (options) => make('IntegerList', options),
  longList: (options) => make('LongList', options),
  floatList: (options) => make('FloatList', options),
  choice: (choices, options) => make('String', { choices, ...options }),
  sequence: (sequence, options) => make('String', { sequence, ...options }),
  toOne: (target, options) => make('String', options, { target, many: false }),
  toMany: (target, options) => make('StringList', options, { target, many: true }),
  rows: (columns, options) => make('Rows', options, { columns }),
};
