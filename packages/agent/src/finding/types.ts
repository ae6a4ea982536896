// What the compiler knows of the elements that `tx.find` gives, and of their fields.
import type { Day, Decimal, Duration, ElementOf, RelationField, RootElements } from '@strolch/model';
import type { RowsField, State, TargetKey, TemplateDefinition, ValuesOf, Fields } from '@strolch/model';

export type FoundElement<D extends TargetKey> = D extends TemplateDefinition
  ? ElementOf<D>
  : RootElements<D['type']>[D['objectType']];

export interface HeaderValues {
  Resource: { id: string; name: string; updated: Date };
  Activity: HeaderValues['Resource'] & { state: State };
  Order: HeaderValues['Activity'] & { date: Date };
}

/** The single values of a definition's elements, by name. */
export type OwnValues<D> = D extends TargetKey & { readonly fields: infer F extends Fields }
  ? HeaderValues[D['objectType']] & {
      [
        K in keyof F & string as F[K] extends RowsField ? never : ValuesOf<F>[K] extends readonly unknown[] ? never : K
      ]: ValuesOf<F>[K];
    }
  : Record<string, unknown>;

/** For each single relation, what it points at. */
export type SingleTargets<D> = D extends { readonly fields: infer F }
  ? {
      [K in keyof F & string as F[K] extends RelationField<unknown, false> ? K : never]: F[K] extends RelationField<
        infer To
      >
        ? To extends () => infer Later
          ? Later
          : To
        : never;
    }
  : unknown;

/** Such as `price` or `customer.city`. The compiler follows up to three relations. */
export type ValuePath<D, Depth extends readonly unknown[] = []> =
  | (keyof OwnValues<D> & string)
  | (Depth['length'] extends 3
      ? never
      : {
          [K in keyof SingleTargets<D> & string]: `${K}.${ValuePath<SingleTargets<D>[K], [...Depth, K]>}`;
        }[keyof SingleTargets<D> & string]);

export type ValueAt<D, P> = P extends keyof OwnValues<D>
  ? OwnValues<D>[P]
  : P extends `${infer K extends keyof SingleTargets<D> & string}.${infer Rest}`
    ? ValueAt<SingleTargets<D>[K], Rest> | null
    : never;

/** With a minus, it descends. */
export type OrderPath<D> = ValuePath<D> | `-${ValuePath<D>}`;

export type NumberPath<D> = {
  [P in ValuePath<D>]: unknown extends ValueAt<D, P>
    ? P
    : NonNullable<ValueAt<D, P>> extends number | bigint | Decimal
      ? P
      : never;
}[ValuePath<D>];

/** A sum of a field that the compiler does not know is a number, a Long or a Decimal. */
export type SumAt<D, P> = unknown extends ValueAt<D, P> ? number | bigint | Decimal : NonNullable<ValueAt<D, P>>;

/** A value that is an object stands as its text, and one that is empty as null. */
export type GroupKey<V> = (V extends Date | Day | Decimal | Duration ? string : V) | null;
