import { TABLES } from '@strolch/persistence-sql';
import { ordersAlike, raw, sql, type Dialect, type Folding, type JsonKind } from '@strolch/persistence-sql/internal';
import { foldCase, foldText } from '@strolch/query';
import { sortKeyOf } from '@strolch/query/internal';
import type { Database } from './driver.js';

const KINDS: Readonly<Record<JsonKind, string>> = {
  string: "'text'",
  number: "'integer', 'real'",
  boolean: "'true', 'false'",
  array: "'array'",
};

const FOLDINGS: Readonly<Record<Folding, (text: string) => string | null>> = {
  case: foldCase,
  text: foldText,
  order(text) {
    const key = sortKeyOf(text);
    return ordersAlike(key) ? key : null;
  },
};

export const DIALECT: Dialect = {
  emptyBytes: raw("x''"),
  // SQLite would prepare the statement again for each plain value.
  unseen: (value) => sql`+${value}`,
  valueAt(keys) {
    const path = jsonPathOf(keys);
    if (path === undefined) return undefined;
    return {
      isMissing: sql`coalesce(json_type(content, ${path}), 'null') = 'null'`,
      text: sql`(content ->> ${path})`,
      literal: sql`(content -> ${path})`,
      is: (kind) => sql`json_type(content, ${path}) IN (${raw(KINDS[kind])})`,
    };
  },
  itemsOf: (literal) => sql`json_each(${literal})`,
  // SQLite may read a fraction's last digit differently than JavaScript does.
  numberOf: (literal) => sql`strolch_number(${literal})`,
  bytewise: (text) => text,
  holds: (text, part) => sql`instr(${text}, ${part}) > 0`,
  folded: (text, folding) =>
    sql`CASE WHEN length(${text}) = octet_length(${text}) THEN lower(${text}) ELSE strolch_fold_${raw(folding)}(${text}) END`,
  hasIdAmong: (ids) => sql`id IN (${ids})`,
  joinElement: (where) => sql`LEFT JOIN ${raw(TABLES.elements)} e ON ${where}`,
  elementsWith({ name }, clauses) {
    const hasWord = (grams: readonly number[]): string => `(${grams.map(tokenOf).join(' AND ')})`;
    const query = clauses.map((words) => `(${words.map(hasWord).join(' OR ')})`).join(' AND ');
    return sql`SELECT element FROM ${raw(`${name}_grams`)}(${query}) g CROSS JOIN ${raw(name)} t ON t.number = g.rowid`;
  },
};

/** Only statements use them. A trigger that did would keep other releases from writing. */
export function defineFunctions(database: Database): void {
  const options = { deterministic: true, directOnly: true };
  database.function('strolch_number', options, (text: unknown) => Number(text));
  for (const [name, fold] of Object.entries(FOLDINGS))
    database.function(`strolch_fold_${name}`, options, (text: unknown) =>
      typeof text === 'string' ? fold(text) : null,
    );
}

/** Undefined for keys with other signs, since a path has no reliable way to escape one. */
export function jsonPathOf(keys: readonly string[]): string | undefined {
  if (!keys.every((key) => /^[\p{L}\p{N}_@ .-]+$/u.test(key))) return undefined;
  return `$.${keys.map((key) => `"${key}"`).join('.')}`;
}

/** A gram as a word for FTS5. */
export function tokenOf(gram: number): string {
  return (gram >>> 0).toString(36);
}
