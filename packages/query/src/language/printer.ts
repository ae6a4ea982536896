import { UsageError } from '@strolch/errors';
import type { Condition } from '../conditions/condition.js';
import {
  nameOf,
  toOperand,
  type ConditionData,
  type Literal,
  type PathStep,
  type SourceData,
  type TestData,
} from '../data.js';
import { printName, printValue } from './literals.js';

/** The text of a filter with the same meaning. A condition that the language has no words for is a `UsageError`. */
export function printFilter(condition: Condition): string {
  const text = print(condition._data, 'any');
  return text === 'true' ? '' : text;
}

/** `within` is the weakest kind that needs no parentheses here. */
function print(condition: ConditionData, within: 'any' | 'all' | 'term'): string {
  switch (condition.kind) {
    case 'all':
    case 'any': {
      const { kind, parts } = condition;
      if (parts.length === 0) return String(kind === 'all');
      const text = parts.map((part) => print(part, kind)).join(kind === 'all' ? ' and ' : ' or ');
      return within === 'any' || within === kind ? text : `(${text})`;
    }
    case 'not':
      return printNegated(condition.part) ?? `not ${print(condition.part, 'term')}`;
    case 'compare':
      return printComparison(printSource(condition.source), condition.test);
    case 'some': {
      const [step, { part }] = [printStep(condition.step), condition];
      if (isAnyAtAll(condition)) return `${step} is not empty`;
      return goesOnAsPath(part) ? `${step}.${print(part, 'term')}` : `${step} has (${print(part, 'any')})`;
    }
    case 'code':
      throw unprintable('a function');
  }
}

function printNegated(condition: ConditionData): string | undefined {
  if (condition.kind === 'some') return isAnyAtAll(condition) ? `${printStep(condition.step)} is empty` : undefined;
  if (condition.kind !== 'compare') return undefined;
  const [path, { test }] = [printSource(condition.source), condition];
  if (test.kind === 'blank') return `${path} is not empty`;
  if (test.kind === 'equal' && !test.ignoreCase) return `${path} != ${printLiteral(test.operand)}`;
  return test.kind === 'in' && !test.ignoreCase ? `${path} not in ${printList(test.operands)}` : undefined;
}

function printComparison(path: string, test: TestData): string {
  if (test.kind === 'blank') return `${path} is empty`;
  if (test.kind === 'holds') return `${path} ~ ${printValue(test.text)}`;
  if (test.kind === 'equal' && !test.ignoreCase) return `${path} = ${printLiteral(test.operand)}`;
  if (test.kind === 'in' && !test.ignoreCase) return `${path} in ${printList(test.operands)}`;
  if (test.kind === 'between' && (test.from ?? test.to)) {
    const bounds = (['from', 'to'] as const).flatMap((end) => {
      const bound = test[end];
      const sign = `${end === 'from' ? '>' : '<'}${bound?.inclusive ? '=' : ''}`;
      return bound ? [`${path} ${sign} ${printLiteral(bound.operand)}`] : [];
    });
    return bounds.length === 1 ? bounds[0]! : `(${bounds.join(' and ')})`;
  }
  throw unprintable('this comparison');
}

function isAnyAtAll({ step, part }: Extract<ConditionData, { kind: 'some' }>): boolean {
  return step.kind !== 'targets' && part.kind === 'all' && part.parts.length === 0;
}

/** After a path, `is empty` would also be true where the path leads nowhere. */
function goesOnAsPath(part: ConditionData): boolean {
  if (part.kind !== 'compare') return part.kind === 'some';
  const { test } = part;
  return test.kind === 'between' ? !(test.from && test.to) : test.kind !== 'blank';
}

function printStep(step: PathStep): string {
  if (step.kind === 'rows') return printName(step.id);
  if (step.kind === 'targets') return printSource(step.relation);
  const via = [...(step.inRows === undefined ? [] : [step.inRows]), step.relation.id];
  return `${printName(step.type)}(${via.map(printName).join('.')})`;
}

function printSource(source: SourceData): string {
  if (source.kind === 'related') return `${printSource(source.relation)}.${printSource(source.source)}`;
  const name = nameOf(source);
  if (!name) throw unprintable('this value');
  return name.map(printName).join(':');
}

function printList(literals: readonly Literal[]): string {
  return `(${literals.map(printLiteral).join(', ')})`;
}

function printLiteral(literal: Literal): string {
  return printValue(toOperand(literal));
}

function unprintable(what: string): UsageError {
  return new UsageError(`The condition cannot be printed, since the language of filters has no words for ${what}.`);
}
