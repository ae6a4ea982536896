import { didYouMean, quote } from '@strolch/errors';
import { Day, type RootElement, type TemplateDefinition } from '@strolch/model';
import { withTargets } from '@strolch/model/internal';
import { allOf, anyOf, Condition, leadingTo } from '../conditions/condition.js';
import { Expression } from '../conditions/expression.js';
import type { ConditionData } from '../data.js';
import { Catalog } from '../fields/catalog.js';
import type { Scope, ValueField } from '../fields/scope.js';
import { isText, itemTypeOf, type Operand } from '../values.js';
import { Names, type Viewer } from './names.js';
import { operandOf, startOf, type Caller } from './operands.js';
import { FILTER_LIMITS, type Comparison, type Operator, type Syntax, type Value } from './syntax.js';
import type { TextFilter } from './text-filter.js';
import { mistake } from './tokens.js';

export interface FilterOptions {
  /** Those of other types, for paths and referrers. A definition brings the ones that it points at. */
  readonly templates?: readonly (RootElement | TemplateDefinition)[] | undefined;
  readonly caller?: Caller | undefined;
}

export interface FilterContext {
  readonly catalog: Catalog;
  readonly caller?: Caller | undefined;
  readonly viewer?: Viewer | undefined;
}

/** The condition that a filter is for the elements of a template. A mistake is a `ValidationError` with its position. */
export function checkFilter(
  filter: TextFilter,
  template: RootElement | TemplateDefinition,
  { templates = [], caller }: FilterOptions = {},
): Condition {
  const catalog = catalogOf([...templates, template]);
  const key = 'fields' in template ? template : { objectType: template.objectType, type: template.id };
  return conditionIn(catalog.scopeOf(key), filter, { catalog, caller });
}

export function catalogOf(templates: readonly (RootElement | TemplateDefinition)[]): Catalog {
  const definitions = withTargets(templates.filter((given) => 'fields' in given));
  const elements = templates.filter((given): given is RootElement => !('fields' in given));
  return new Catalog([...elements, ...definitions.map(({ template }) => template)]);
}

export function conditionIn(scope: Scope, filter: TextFilter, context: FilterContext): Condition {
  return new Checker(context).check(scope, filter._syntax);
}

/** A condition, and whether its opposite is meant. */
type Signed = readonly [positive: Condition, negated: boolean];

class Checker {
  readonly #names: Names;
  #comparisons = 0;

  constructor(private readonly context: FilterContext) {
    this.#names = new Names(context.catalog, context.viewer, mistake);
  }

  check(scope: Scope, syntax: Syntax): Condition {
    if (syntax.kind === 'not') return this.check(scope, syntax.part).not();
    if (syntax.kind !== 'compare')
      return (syntax.kind === 'all' ? allOf : anyOf)(...syntax.parts.map((part) => this.check(scope, part)));
    this.#count(1, syntax);
    return applied(this.#along(scope, syntax, 0));
  }

  /** A single relation that is not set has no value behind it, so what is negated stays so up to the next list. */
  #along(scope: Scope, comparison: Comparison, at: number): Signed {
    const { path, question, negated } = comparison;
    const name = path[at]!;
    if (at < path.length - 1) {
      const { step, scope: inner, isToMany } = this.#names.follow(scope, name);
      const signed = this.#along(inner, comparison, at + 1);
      return isToMany ? [leadingTo(step, applied(signed)), false] : [leadingTo(step, signed[0]), signed[1]];
    }
    const field = this.#names.value(scope, name);
    if (question.operator === 'has' || (question.operator === 'filled' && !field)) {
      const { step, scope: inner } = this.#names.follow(scope, name);
      return [leadingTo(step, question.operator === 'has' ? this.check(inner, question.inner) : allOf()), negated];
    }
    if (!field)
      throw mistake(name.at, `${quote(name.id)} is no single value. Name one of its fields, as in ${name.id}.<field>.`);
    if (question.operator === 'filled') return [new Expression(field.source).isBlank().not(), negated];
    const hasText = !field.type || isText(itemTypeOf(field.type) ?? field.type);
    if (question.operator === '~' && !hasText)
      throw mistake(comparison.at, `~ looks into text, but ${name.id} is of the type ${field.type}.`);
    const operands = question.values.map((value) => this.#operand(value, field, name.id, question.operator));
    // Each day among moments is a range of its own, with two ends.
    if (field.type === 'Date' && operands.some((each) => each instanceof Day))
      this.#count(2 * operands.length - 1, comparison);
    return [compared(field, question.operator, operands), negated];
  }

  #count(more: number, { at }: Comparison): void {
    if ((this.#comparisons += more) > FILTER_LIMITS.comparisons)
      throw mistake(at, `It has more than ${FILTER_LIMITS.comparisons} comparisons.`);
  }

  #operand(value: Value, field: ValueField, name: string, operator: Operator): Operand {
    const seenAs = operator === '~' ? { ...field, type: 'String' as const } : field;
    const operand = operandOf(value, seenAs, name, this.context.caller);
    const choices = (operator === '=' || operator === 'in') && value.kind !== 'variable' && field.choices;
    if (!choices || typeof operand !== 'string' || operand === '' || choices.includes(operand)) return operand;
    throw mistake(value.at, `${quote(operand)} is no choice of ${name}.${didYouMean(operand, choices)}`);
  }
}

function applied([positive, negated]: Signed): Condition {
  const data = positive._data;
  return !negated ? positive : data.kind === 'not' ? new Condition(data.part) : positive.not();
}

function compared(field: ValueField, operator: Operator, operands: readonly Operand[]): Condition {
  const [value, operand] = [new Expression(field.source), operands[0]!];
  const mayBeList = !field.type || itemTypeOf(field.type) !== undefined;
  if (field.type === 'Date' && operands.some((each) => each instanceof Day)) {
    if (operator !== 'in') return duringDay(value, operator, operand as Day);
    return anyOf(...operands.map((each) => compared(field, '=', [each])));
  }
  if (operator === '~') return value.holds(operand as string);
  if (operator === '=' && !mayBeList) return value.isEqualTo(operand);
  if (operator === '=' || operator === 'in') return value.isIn(operands);
  const inclusive = operator.endsWith('=');
  const range = operator.startsWith('<')
    ? value.isLessThan(operand, inclusive)
    : value.isGreaterThan(operand, inclusive);
  if (!field.type || !mayBeList) return range;
  const data = range._data as Extract<ConditionData, { kind: 'compare' }>;
  return new Condition({ ...data, test: Object.freeze({ ...data.test, byItem: true }) });
}

function duringDay(value: Expression, operator: Operator, day: Day): Condition {
  const from = (daysLater: 0 | 1): Condition => value.isGreaterThan(startOf(day, daysLater), true);
  const before = (daysLater: 0 | 1): Condition => value.isLessThan(startOf(day, daysLater));
  if (operator === '=') return from(0).and(before(1));
  return operator.startsWith('<') ? before(operator === '<' ? 0 : 1) : from(operator === '>' ? 1 : 0);
}
