import type { IndexDefinition } from '@strolch/engine';
import { INDEX_TABLE, TABLES, type LongsInSql } from '@strolch/persistence-sql';
import type { Database } from 'better-sqlite3';
import { dropTriggers, isOfType, literal, tablesWithTriggers, triggersOf } from './triggers.js';

export const LONGS: LongsInSql = {
  // With the sides swapped, SQLite does not see that the index covers a query.
  condition: 'text = CAST(CAST(text AS integer) AS text)',
  value: 'CAST(text AS integer)',
};

/** Creates the index tables that are missing, and drops those of the realm that are no longer wanted. */
export function syncIndexTables(database: Database, realm: string, wanted: ReadonlyMap<string, IndexDefinition>): void {
  const existing = tablesWithTriggers(database, INDEX_TABLE.prefix, realm);
  const statements = [
    ...existing
      .filter((table) => !wanted.has(table))
      .flatMap((table) => [...dropTriggers(table), `DROP TABLE ${table}`]),
    ...[...wanted]
      .filter(([table]) => !existing.includes(table))
      .flatMap(([table, definition]) => creation(table, realm, definition)),
    // Apart from the rest, since a table may be from a release without it.
    ...[...wanted.keys()].map(
      (table) => `CREATE INDEX IF NOT EXISTS ${table}_long ON ${table} (${LONGS.value}, id) WHERE ${LONGS.condition}`,
    ),
  ];
  if (statements.length > 0) database.transaction(() => database.exec(statements.join(';\n'))).immediate();
}

function creation(table: string, realm: string, definition: IndexDefinition): string[] {
  const { bagId, parameterId } = definition;
  // A path has no reliable way to escape a key, so the keys are compared one by one.
  const fill = (row: string, from = ''): string[] => {
    const parameter = `${from}json_each(${row}.content, '$.bags') bag, json_each(bag.value) parameter`;
    const where = `WHERE ${isOfType(row, realm, definition)} AND bag.key = ${literal(bagId)} AND parameter.key = ${literal(parameterId)}`;
    const columns = (of: string): string => `
      CASE WHEN ${of}.type IN ('integer', 'real') THEN ${of}.value END,
      CASE ${of}.type WHEN 'text' THEN substr(${of}.value, 1, ${INDEX_TABLE.textLength}) WHEN 'true' THEN 'true' WHEN 'false' THEN 'false'
        WHEN 'array' THEN ${literal(INDEX_TABLE.list)} WHEN 'object' THEN ${literal(INDEX_TABLE.unnameable)} END`;
    const items = "json_each(CASE parameter.type WHEN 'array' THEN parameter.value ELSE '[]' END) item";
    return [
      `INSERT INTO ${table} SELECT ${row}.id, ${columns('parameter')} FROM ${parameter} ${where}`,
      `INSERT INTO ${table} SELECT ${row}.id, ${columns('item')} FROM ${parameter}, ${items} ${where}`,
    ];
  };
  const clear = `DELETE FROM ${table} WHERE id = old.id`;
  const bodies = { insert: fill('new'), update: [clear, ...fill('new')], delete: [clear] };
  return [
    `CREATE TABLE ${table} (id text NOT NULL, number real, text text)`,
    ...fill('element', `${TABLES.elements} element, `),
    `CREATE INDEX ${table}_id ON ${table} (id)`,
    ...['number', 'text'].map(
      (column) => `CREATE INDEX ${table}_${column} ON ${table} (${column}, id) WHERE ${column} IS NOT NULL`,
    ),
    ...triggersOf(table, realm, definition, bodies),
  ];
}
