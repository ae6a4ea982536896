// A condition as plain data. Each part is frozen when it is made, so what a search asked is what its commit checks.
import { Day, Decimal, Duration, type RootElement } from '@strolch/model';
import type { Operand } from './values.js';

/** An operand that cannot change. A date is in epoch milliseconds, and a duration in its ISO 8601 form. */
export type Literal = string | number | bigint | boolean | { readonly date: number } | { readonly duration: string };

/** Which value of an element is compared. */
export type SourceData =
  | { readonly kind: 'id' | 'name' | 'date' | 'state' }
  | { readonly kind: 'parameter'; readonly bagId: string; readonly id: string }
  | { readonly kind: 'inBags'; readonly bagType: string | undefined; readonly id: string }
  | { readonly kind: 'related'; readonly relation: string; readonly source: SourceData }
  | { readonly kind: 'code'; readonly compute: (element: RootElement) => unknown };

export interface BoundData {
  readonly operand: Literal;
  readonly inclusive: boolean;
}

/** What is asked of a value. */
export type TestData =
  | { readonly kind: 'missing' | 'empty' }
  | { readonly kind: 'equal'; readonly operand: Literal; readonly ignoreCase: boolean }
  | {
      readonly kind: 'equalList' | 'in' | 'containsAll' | 'containsAny';
      readonly operands: readonly Literal[];
      readonly ignoreCase: boolean;
    }
  | { readonly kind: 'startsWith' | 'endsWith'; readonly text: string; readonly ignoreCase: boolean }
  | { readonly kind: 'hasItem'; readonly operand: Literal }
  | { readonly kind: 'between'; readonly from: BoundData | undefined; readonly to: BoundData | undefined };

/** Only the kind `code` holds a function. No read set keeps one, since it may answer differently later. */
export type ConditionData =
  | { readonly kind: 'all' | 'any'; readonly parts: readonly ConditionData[] }
  | { readonly kind: 'not'; readonly part: ConditionData }
  | { readonly kind: 'compare'; readonly source: SourceData; readonly test: TestData }
  | { readonly kind: 'code'; readonly matches: (element: RootElement) => boolean };

export function toLiteral(operand: Operand): Literal {
  if (operand instanceof Date) return Object.freeze({ date: operand.getTime() });
  if (operand instanceof Duration) return Object.freeze({ duration: operand.toString() });
  if (operand instanceof Decimal || operand instanceof Day) return textOf(operand);
  // Any other object fits no value. It must neither stay the caller's to change nor be taken for a literal.
  return typeof operand === 'object' ? (null as never) : operand;
}

/** Without the zeros at its end, a Decimal can be read as a whole number too. */
function textOf(operand: Decimal | Day): string {
  const text = String(operand);
  return text.includes('.') ? text.replace(/\.?0*$/, '') : text;
}

export function toOperand(literal: Literal): Operand {
  if (typeof literal !== 'object' || literal === null) return literal;
  return 'date' in literal ? new Date(literal.date) : Duration.parse(literal.duration);
}

/** The relations that a condition follows, each once. */
export function relationsOf(condition: ConditionData): string[] {
  const relations = new Set<string>();
  for (const leaf of leavesOf(condition))
    if (leaf.kind === 'compare' && leaf.source.kind === 'related') relations.add(leaf.source.relation);
  return [...relations];
}

/** Whether it depends on nothing but the element, and so can be asked again at the commit. */
export function isSelfContained(condition: ConditionData): boolean {
  return leavesOf(condition).every(
    (leaf) => leaf.kind === 'compare' && leaf.source.kind !== 'code' && leaf.source.kind !== 'related',
  );
}

function leavesOf(condition: ConditionData, leaves: ConditionData[] = []): ConditionData[] {
  if (condition.kind === 'not') leavesOf(condition.part, leaves);
  else if ('parts' in condition) for (const part of condition.parts) leavesOf(part, leaves);
  else leaves.push(condition);
  return leaves;
}
