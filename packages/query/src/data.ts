// A condition as plain data. Each part is frozen when it is made, so what a search asked is what its commit checks.
import { Day, Decimal, Duration, PARAMETERS, RELATIONS, type ElementKey, type RootElement } from '@strolch/model';
import type { Operand } from './values.js';

/** An operand that cannot change. A date is in epoch milliseconds, and a duration in its ISO 8601 form. */
export type Literal = string | number | bigint | boolean | { readonly date: number } | { readonly duration: string };

export type TypeKey = Pick<ElementKey, 'objectType' | 'type'>;

export interface ParameterSource {
  readonly kind: 'parameter';
  readonly bagId: string;
  readonly id: string;
  /** Where an element hides the parameter, it counts as missing. */
  readonly visibleOnly?: true;
  /** In its template, its id alone names another field. */
  readonly needsBag?: true;
}

/** A value of the element that a single relation points at. */
export interface RelatedSource {
  readonly kind: 'related';
  readonly relation: ParameterSource;
  /** What the template says that it points at. Without that, each element tells. */
  readonly target?: TypeKey;
  readonly source: SourceData;
}

export const HEADER_KINDS: readonly string[] = ['id', 'name', 'date', 'state', 'updated'];

/** How a filter names one of an element's own values. Undefined if it cannot. */
export function nameOf(source: SourceData): readonly [id: string] | readonly [bagId: string, id: string] | undefined {
  if (source.kind !== 'parameter') return HEADER_KINDS.includes(source.kind) ? [source.kind] : undefined;
  const { bagId, id, needsBag } = source;
  const isPlain = (bagId === PARAMETERS || bagId === RELATIONS) && !needsBag && !HEADER_KINDS.includes(id);
  return isPlain ? [id] : [bagId, id];
}

/** Which value of an element is compared. `texts` is a list of its name and all other text that people read in it. */
export type SourceData =
  | { readonly kind: 'id' | 'name' | 'date' | 'state' | 'updated' | 'texts' }
  | ParameterSource
  | { readonly kind: 'inBags'; readonly bagType: string | undefined; readonly id: string; readonly visibleOnly?: true }
  | RelatedSource
  | { readonly kind: 'code'; readonly compute: (element: RootElement) => unknown };

export interface BoundData {
  readonly operand: Literal;
  readonly inclusive: boolean;
}

/** What is asked of a value. */
export type TestData =
  | { readonly kind: 'missing' | 'empty' | 'blank' }
  | { readonly kind: 'holds'; readonly text: string }
  | { readonly kind: 'equal'; readonly operand: Literal; readonly ignoreCase: boolean }
  | {
      readonly kind: 'equalList' | 'in' | 'containsAll' | 'containsAny';
      readonly operands: readonly Literal[];
      readonly ignoreCase: boolean;
    }
  | { readonly kind: 'startsWith' | 'endsWith'; readonly text: string; readonly ignoreCase: boolean }
  | { readonly kind: 'hasItem'; readonly operand: Literal }
  | {
      readonly kind: 'between';
      readonly from: BoundData | undefined;
      readonly to: BoundData | undefined;
      /** A list then passes if one of its items does. */
      readonly byItem?: true;
    };

/** What an element leads to: the rows of a list, the targets of its relation, or those whose relation points at it. */
export type PathStep =
  | { readonly kind: 'rows'; readonly id: string }
  | (TypeKey & { readonly kind: 'targets'; readonly relation: ParameterSource })
  | (TypeKey & { readonly kind: 'referrers'; readonly relation: ParameterSource; readonly inRows: string | undefined });

/** Only the kind `code` holds a function. No read set keeps one, since it may answer differently later. */
export type ConditionData =
  | { readonly kind: 'all' | 'any'; readonly parts: readonly ConditionData[] }
  | { readonly kind: 'not'; readonly part: ConditionData }
  | { readonly kind: 'compare'; readonly source: SourceData; readonly test: TestData }
  | { readonly kind: 'some'; readonly step: PathStep; readonly part: ConditionData }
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

/** The values that a condition reads through single relations. */
export function relatedSourcesOf(condition: ConditionData): SourceData[] {
  return leavesOf(condition).flatMap((leaf) =>
    leaf.kind === 'compare' && leaf.source.kind === 'related' ? [leaf.source] : [],
  );
}

/** Whether it depends on nothing but the element, and so can be asked again at the commit. */
export function isSelfContained(condition: ConditionData): boolean {
  return leavesOf(condition).every((leaf) => leaf.kind === 'compare' && isOwnValue(leaf.source));
}

export function isOwnValue({ kind }: SourceData): boolean {
  return kind !== 'code' && kind !== 'related';
}

/** The conditions that must all hold. */
export function conjunctsOf(condition: ConditionData): ConditionData[] {
  if (condition.kind !== 'all') return [condition];
  return condition.parts.some(({ kind }) => kind === 'all')
    ? condition.parts.flatMap(conjunctsOf)
    : [...condition.parts];
}

export function conjunctionOf(parts: readonly ConditionData[]): ConditionData {
  return parts.length === 1 ? parts[0]! : { kind: 'all', parts };
}

function leavesOf(condition: ConditionData, leaves: ConditionData[] = []): ConditionData[] {
  if (condition.kind === 'not' || (condition.kind === 'some' && condition.step.kind === 'rows'))
    leavesOf(condition.part, leaves);
  else if ('parts' in condition) for (const part of condition.parts) leavesOf(part, leaves);
  else leaves.push(condition);
  return leaves;
}
