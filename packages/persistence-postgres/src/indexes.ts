import type { IndexDefinition } from '@strolch/engine';
import { INDEX_TABLE, TABLES, type LongsInSql } from '@strolch/persistence-sql';
import type { TypeKey } from '@strolch/query/internal';
import type { Knex } from 'knex';
import pg from 'pg';
import { withConnection } from './connections.js';

const IS_LONG = "text ~ '^-{0,1}[0-9]{1,19}$'";

export const LONGS: LongsInSql = {
  condition: IS_LONG,
  // Conditions are tested in any order, and a cast of other text would fail.
  value: `(CASE WHEN ${IS_LONG} THEN text::float8 END)`,
};

/**
 * Creates an index table unless it exists. None is ever dropped, since another agent may be using it. The
 * `preamble` sets up the transaction that builds it.
 */
export async function ensureIndexTable(
  knex: Knex,
  table: string,
  realm: string,
  definition: IndexDefinition,
  preamble: string,
): Promise<void> {
  // What is made last. A table may be from a release without it.
  const { rows } = await knex.raw<{ rows: unknown[] }>('SELECT WHERE to_regclass(?) IS NOT NULL', [`${table}_long`]);
  if (rows.length > 0) return;
  // The lock keeps out writers, who would miss the trigger, and other agents that want the same index.
  const build = `BEGIN
    LOCK TABLE ${TABLES.elements} IN SHARE ROW EXCLUSIVE MODE;
    IF to_regclass('${table}') IS NULL THEN ${creation(table, realm, definition)}; END IF;
    CREATE INDEX IF NOT EXISTS ${table}_long ON ${table} (${LONGS.value}, id) WHERE ${LONGS.condition};
    ANALYZE ${table};
  END`;
  // One message, so that the server never waits for this agent while it holds the lock. It does not go through knex,
  // which would take a question mark in a name for a placeholder.
  await withConnection(knex, (client) => client.query(`${preamble}; DO ${pg.escapeLiteral(build)}`));
}

export function isOfType(row: string, realm: string, { objectType, type }: TypeKey): string {
  const literal = pg.escapeLiteral;
  return `${row}.realm = ${literal(realm)} AND ${row}.kind = ${literal(objectType)} AND ${row}.type = ${literal(type)}`;
}

/** It calls the function that is named as the table. */
export function triggerOf(table: string, event: string, when: string): string {
  return `CREATE TRIGGER ${table}_${event} AFTER ${event} ON ${TABLES.elements} FOR EACH ROW WHEN (${when}) EXECUTE FUNCTION ${table}()`;
}

function creation(table: string, realm: string, definition: IndexDefinition): string {
  const { objectType, type, bagId, parameterId } = definition;
  const literal = pg.escapeLiteral;
  const concerns = (row: string): string => isOfType(row, realm, definition);
  const valueOf = (row: string): string => `(${row}.content -> 'bags' -> ${literal(bagId)} -> ${literal(parameterId)})`;
  const fill = (row: string, from = ''): string => `
    INSERT INTO ${table} SELECT ${row}.id,
      CASE jsonb_typeof(value) WHEN 'number' THEN value::float8 END,
      CASE jsonb_typeof(value) WHEN 'number' THEN NULL WHEN 'array' THEN ${literal(INDEX_TABLE.list)}
        WHEN 'object' THEN ${literal(INDEX_TABLE.unnameable)} ELSE left(value #>> '{}', ${INDEX_TABLE.textLength}) END
    FROM ${from}(
      SELECT ${valueOf(row)} UNION ALL SELECT jsonb_array_elements(CASE jsonb_typeof(${valueOf(row)}) WHEN 'array' THEN ${valueOf(row)} END)
    ) found (value) WHERE value IS NOT NULL AND ${concerns(row)}`;
  const body = `BEGIN
    IF tg_op <> 'INSERT' THEN DELETE FROM ${table} WHERE ${table}.id = old.id; END IF;
    IF tg_op <> 'DELETE' THEN ${fill('new')}; END IF;
    RETURN NULL;
  END`;
  return [
    `CREATE TABLE ${table} (id text COLLATE "C" NOT NULL, number float8, text text COLLATE "C")`,
    `COMMENT ON TABLE ${table} IS ${literal([realm, objectType, type, bagId, parameterId].join('/'))}`,
    fill('element', `${TABLES.elements} element, LATERAL `),
    `CREATE INDEX ON ${table} (id)`,
    ...['number', 'text'].map((column) => `CREATE INDEX ON ${table} (${column}, id) WHERE ${column} IS NOT NULL`),
    `CREATE FUNCTION ${table}() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS ${literal(body)}`,
    triggerOf(table, 'insert', concerns('new')),
    triggerOf(table, 'update', `${concerns('new')} AND ${valueOf('new')} IS DISTINCT FROM ${valueOf('old')}`),
    triggerOf(table, 'delete', concerns('old')),
  ].join(';\n');
}
