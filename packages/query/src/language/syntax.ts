// A filter as it was written, before a template gives its names a meaning.
import type { Position } from '@strolch/errors';

export const FILTER_LIMITS = {
  /** In characters, without the values of a tagged template. */
  length: 10_000,
  /** Of parentheses and `not`. */
  depth: 20,
  comparisons: 100,
  /** How often one filter, or one order, may follow a relation in either direction. */
  relations: 10,
} as const;

/** `city`, `address:city`, or for referrers `Sale(lines.article)`. */
export interface Name {
  readonly id: string;
  readonly bagId: string | undefined;
  readonly via: readonly string[] | undefined;
  readonly at: Position;
}

export type Value = { readonly at: Position } & (
  | { readonly kind: 'number'; readonly text: string }
  | { readonly kind: 'variable'; readonly name: string; readonly property: string | undefined }
  | { readonly kind: 'given'; readonly value: unknown }
);

export type Operator = '=' | '<' | '<=' | '>' | '>=' | '~' | 'in';

export type Question =
  | { readonly operator: Operator; readonly values: readonly Value[] }
  | { readonly operator: 'filled' }
  | { readonly operator: 'has'; readonly inner: Syntax };

export interface Comparison {
  readonly kind: 'compare';
  readonly path: readonly Name[];
  readonly question: Question;
  /** For `!=`, `not in` and `is empty`. */
  readonly negated: boolean;
  /** Of the operator. */
  readonly at: Position;
}

export type Syntax =
  | { readonly kind: 'all' | 'any'; readonly parts: readonly Syntax[] }
  | { readonly kind: 'not'; readonly part: Syntax }
  | Comparison;
