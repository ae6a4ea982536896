import { didYouMean, quote, UsageError, ValidationError } from '@strolch/errors';
import type { RelationField, RowsField, TemplateDefinition } from '@strolch/model';
import { allOf, Condition, leadingTo } from '../conditions/condition.js';
import { Expression } from '../conditions/expression.js';
import { nameOf, toOperand, type Literal, type PathStep, type TestData } from '../data.js';
import type { Catalog } from '../fields/catalog.js';
import type { Scope, ScopeField } from '../fields/scope.js';
import { catalogOf, conditionIn, type FilterContext } from '../language/checking.js';
import { TextFilter } from '../language/text-filter.js';
import { coerce, itemTypeOf, type ValueType } from '../values.js';
import type { ConditionFields, LeadingField, Where } from './fields.js';

/** The names of the relations in fields, such as `customer` and `lines.article`. */
export type RelationPath<F> = {
  [K in keyof F & string]: F[K] extends RelationField<unknown>
    ? K
    : F[K] extends RowsField<infer Columns>
      ? `${K}.${{ [C in keyof Columns & string]: Columns[C] extends RelationField<unknown> ? C : never }[keyof Columns & string]}`
      : never;
}[keyof F & string];

/** True of an element at which one of the definition's points that fits: `referredBy(Sale, 'customer', …)`. */
export function referredBy<D extends TemplateDefinition>(
  definition: D,
  relation: RelationPath<D['fields']>,
  where?: (fields: ConditionFields<D>) => Condition,
): Condition {
  const catalog = catalogOf([definition]);
  const [scope, { objectType, type }] = [catalog.scopeOf(definition), definition];
  const ways = new Map(scope.outgoing.map((way) => [[way.inRows ?? [], way.relation.id].flat().join('.'), way]));
  const way = ways.get(relation);
  if (!way) throw new UsageError(`${type} has no relation ${quote(relation)}.${didYouMean(relation, ways.keys())}`);
  const step = { kind: 'referrers', objectType, type, relation: way.relation, inRows: way.inRows } as const;
  return leadingTo(step, built(scope, where, catalog));
}

/** The condition for any of the ways to write one. */
export function conditionFor(scope: Scope, where: Where<never>, context: FilterContext): Condition {
  if (where instanceof Condition) return where;
  if (where instanceof TextFilter) return conditionIn(scope, where, context);
  if (typeof where === 'function') return built(scope, where, context.catalog);
  throw new UsageError(`Elements are found by a function, a condition or filter\`…\`, and not by ${quote(where)}.`);
}

function built(scope: Scope, where: ((fields: never) => Condition) | undefined, catalog: Catalog): Condition {
  const fields = new Proxy(
    {},
    {
      get(_, name) {
        const field = typeof name === 'string' && scope.find(name);
        if (field) return expressionFor(field, catalog);
        const near = didYouMean(String(name), scope.fields.keys());
        throw new UsageError(`${scope.label} has no field ${quote(String(name))}.${near}`);
      },
    },
  );
  const condition: unknown = where ? where(fields as never) : allOf();
  if (condition instanceof Condition) return condition;
  throw new UsageError(
    `The function must give a condition, as in book.price.isLessThan(10), and not ${quote(condition)}.`,
  );
}

function expressionFor(field: ScopeField, catalog: Catalog): Expression | LeadingField<never> {
  const leading = (step: PathStep, scope: () => Scope): LeadingField<never> => ({
    has: (where) => leadingTo(step, built(scope(), where, catalog)),
  });
  if ('listId' in field) return leading({ kind: 'rows', id: field.listId }, () => field.columns);
  const { source, target, type } = field;
  const value = new Expression(source, type && ((test) => assertFits(test, type, nameOf(source)!.join(':'))));
  if (!target || source.kind !== 'parameter') return value;
  const step = { kind: 'targets', relation: source, ...target } as const;
  return Object.assign(
    value,
    leading(step, () => catalog.scopeOf(target)),
  );
}

/** The compiler cannot tell whether text is a number or a day. In a search, such an operand would just match nothing. */
function assertFits(test: TestData, type: ValueType, field: string): void {
  const wanted = 'text' in test ? 'String' : (itemTypeOf(type) ?? type);
  for (const literal of literalsIn(test)) {
    const operand = literal === undefined ? undefined : toOperand(literal);
    if (coerce(wanted, operand) !== undefined || (wanted === 'Long' && Number.isFinite(operand))) continue;
    throw new ValidationError(`${field} is of the type ${type}, and cannot be compared with ${quote(operand)}.`, {
      field,
    });
  }
}

function literalsIn(test: TestData): readonly (Literal | undefined)[] {
  if (test.kind === 'between')
    return test.from && test.to ? [test.from.operand, test.to.operand] : [(test.from ?? test.to)?.operand];
  return 'operands' in test ? test.operands : 'operand' in test ? [test.operand] : 'text' in test ? [test.text] : [];
}
