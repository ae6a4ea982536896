// What the compiler lets a condition ask of each kind of field. At run time they are all expressions.
import type { Day, Decimal, Duration, Field, RelationField, RowsField, State, TargetKey } from '@strolch/model';
import type { Condition } from '../conditions/condition.js';
import type { Expression, ValueRange } from '../conditions/expression.js';
import type { TextFilter } from '../language/text-filter.js';
import type { Operand } from '../values.js';

export interface ComparedField<T> {
  isEqualTo(operand: T): Condition;
  isNotEqualTo(operand: T): Condition;
  isIn(operands: readonly T[] | ReadonlySet<T>): Condition;
  isBlank(): Condition;
}

export interface OrderedField<T> extends ComparedField<T> {
  inRange(range: ValueRange<T & Operand>): Condition;
  isGreaterThan(operand: T, inclusive?: boolean): Condition;
  isLessThan(operand: T, inclusive?: boolean): Condition;
}

export interface TextField<T = string> extends OrderedField<T> {
  holds(text: string): Condition;
  isEqualToIgnoreCase(text: string): Condition;
  startsWith(text: string): Condition;
  startsWithIgnoreCase(text: string): Condition;
  endsWith(text: string): Condition;
  endsWithIgnoreCase(text: string): Condition;
  contains(text: string): Condition;
  containsIgnoreCase(text: string): Condition;
}

export interface ListField<T> {
  listContains(operand: T): Condition;
  /** One of its items is. */
  isIn(operands: readonly T[] | ReadonlySet<T>): Condition;
  isBlank(): Condition;
}

/** A relation or a list of rows. */
export interface LeadingField<Fields> {
  /** It leads to an element or a row that fits, or without a condition to any. */
  has(where?: (fields: Fields) => Condition): Condition;
}

export interface HeaderFields {
  Resource: { id: TextField; name: TextField; updated: OrderedField<Date> };
  Activity: HeaderFields['Resource'] & { state: OrderedField<State> };
  Order: HeaderFields['Activity'] & { date: OrderedField<Date> };
}

export type FieldFor<F> =
  F extends RowsField<infer Columns>
    ? LeadingField<ConditionFieldsOf<Columns>>
    : F extends RelationField<infer To, infer Many>
      ? (Many extends true ? ListField<string> : ComparedField<string>) &
          LeadingField<ConditionFields<To extends () => infer Later ? Later : To>>
      : F extends Field<infer Value, infer Input>
        ? [Value] extends [readonly unknown[]]
          ? ListField<Input extends readonly (infer Item)[] ? Item : never>
          : [Value] extends [string]
            ? TextField<Value>
            : [Value] extends [number | bigint | Decimal | Date | Day | Duration]
              ? OrderedField<Input>
              : ComparedField<Input>
        : never;

export type ConditionFieldsOf<F> = { readonly [K in keyof F]: FieldFor<F[K]> };

/** The fields of a definition, for a condition. Those of a template from a file are not known to the compiler. */
export type ConditionFields<D> = D extends TargetKey
  ? Readonly<HeaderFields[D['objectType']]> &
      (D extends { readonly fields: infer F } ? ConditionFieldsOf<F> : Readonly<Record<string, Expression>>)
  : never;

/** What elements of a template are found by. */
export type Where<D> = Condition | TextFilter | ((fields: ConditionFields<D>) => Condition);
