import { indexNameOf, planOf, requiredGramsOf, type Plan } from '@strolch/engine/internal';
import { conjunctsOf, filtersOf, joinRanges, type ConditionData, type TypeKey } from '@strolch/query/internal';
import { MOST_CANDIDATES } from '../indexes.js';
import { listOf } from './comparisons.js';
import type { FinderDatabase } from './database.js';
import type { SearchTable } from './search-table.js';
import { isStorable, sql, Sql } from './sql.js';

/** The ids of at least all elements that match. */
export interface Candidates {
  /** It selects `element` and `pending`, and may give an id twice. */
  readonly query: Sql;
  /** Of the index. Undefined if the condition names the ids. */
  readonly name?: string;
  readonly table?: SearchTable;
}

const MOST_CLAUSES = 10;
const MOST_WORDS = 50;

/** What each index gives for the condition, beginning with those that are likely to give the fewest. */
export function* candidatesFor(
  condition: ConditionData,
  type: TypeKey,
  tables: readonly SearchTable[],
  database: FinderDatabase,
): Generator<Candidates> {
  const { dialect } = database;
  const ids = conjunctsOf(condition).map(namedIds).find(Boolean);
  if (ids) yield { query: sql`SELECT element, 0 AS pending FROM (${listOf(ids, dialect)}) named` };

  const text = tables.find(({ definition }) => !definition.parts);
  const grams = text ? requiredGramsOf(condition).filter((words) => words.length <= MOST_WORDS) : [];
  if (text && grams.length > 0) {
    const query = text.withPending([dialect.elementsWith(text, grams.slice(0, MOST_CLAUSES))]);
    yield { query, name: text.definition.name, table: text };
  }

  for (const { table, ranges } of plansFor(tables, condition))
    yield { query: table.candidatesIn(ranges, dialect), name: table.definition.name, table };

  for (const [definition, lookUp] of database.lookUpsFor(type, joinRanges(filtersOf(condition)))) {
    const { sql: statement, bindings } = lookUp.toSQL();
    const query = sql`SELECT id AS element, 0 AS pending FROM (${new Sql(statement, bindings)}) found`;
    yield { query, name: indexNameOf(definition) };
  }
}

/** Of the ordered indexes that leave something out, beginning with those in which the condition fixes the most. */
export function plansFor(tables: readonly SearchTable[], condition: ConditionData): (Plan & { table: SearchTable })[] {
  return tables
    .flatMap((table) => (table.definition.parts ? [{ table, ...planOf(table.definition, condition) }] : []))
    .filter(({ narrows }) => narrows)
    .sort((a, b) => b.fixed - a.fixed);
}

function namedIds(condition: ConditionData): string[] | undefined {
  if (condition.kind !== 'compare' || condition.source.kind !== 'id') return undefined;
  const { test } = condition;
  if ((test.kind !== 'equal' && test.kind !== 'in') || test.ignoreCase) return undefined;
  const operands = 'operands' in test ? test.operands : [test.operand];
  if (operands.length > MOST_CANDIDATES) return undefined;
  return operands.filter((operand) => typeof operand === 'string').filter(isStorable);
}
