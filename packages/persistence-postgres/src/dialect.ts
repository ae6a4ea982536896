import { TABLES } from '@strolch/persistence-sql';
import { allOf, anyOf, raw, sql, type Dialect, type Sql } from '@strolch/persistence-sql/internal';

export const DIALECT: Dialect = {
  emptyBytes: raw("''::bytea"),
  unseen: (value) => sql`(SELECT ${value}::${raw(typeof value === 'number' ? 'integer' : 'bytea')})`,
  valueAt(path) {
    const kind = sql`jsonb_typeof(content #> ${path}::text[])`;
    const text = sql`((content #>> ${path}::text[]) COLLATE "C")`;
    return {
      isMissing: sql`coalesce(${kind}, 'null') = 'null'`,
      text,
      literal: text,
      is: (wanted) => sql`${kind} = '${raw(wanted)}'`,
    };
  },
  itemsOf: (literal) => sql`jsonb_array_elements_text(CAST(${literal} AS jsonb))`,
  numberOf: (literal) => sql`CAST(${literal} AS float8)`,
  bytewise: (text) => sql`((${text}) COLLATE "C")`,
  holds: (text, part) => sql`strpos(${text}, ${part}) > 0`,
  // Beyond ASCII, the server's tables need not be ours. The subquery computes the text once.
  folded: (text) =>
    sql`(SELECT lower(whole COLLATE "C") FROM (SELECT ${text} OFFSET 0) given (whole) WHERE length(whole) = octet_length(whole))`,
  hasIdAmong: (ids) => sql`id = ANY (ARRAY (${ids}))`,
  // The limit keeps the planner from a join that reads the whole type.
  joinElement: (where) =>
    sql`LEFT JOIN LATERAL (SELECT * FROM ${raw(TABLES.elements)} WHERE ${where} LIMIT 1) e ON TRUE`,
  elementsWith({ name }, clauses) {
    const hasWord = (grams: readonly number[]): Sql => sql`grams @> ${`{${grams.join()}}`}::integer[]`;
    return sql`SELECT element FROM ${raw(name)} WHERE ${allOf(clauses.map((words) => anyOf(words.map(hasWord))))}`;
  },
};
