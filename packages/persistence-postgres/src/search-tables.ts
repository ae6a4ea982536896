import { TABLES } from '@strolch/persistence-sql';
import type { Revision, SearchTable } from '@strolch/persistence-sql/internal';
import pg from 'pg';
import { lockKey } from './connections.js';
import { isOfType, triggerOf } from './indexes.js';

/** Every search reads the list of new entries whole. The default is 4 MB. */
const NEW_GRAMS_KIB = 512;

/** As `ensureIndexTable`. Writers wait only while it looks for the elements that were added as it noted the others. */
export async function ensureSearchTable(
  connection: pg.Client,
  table: SearchTable,
  realm: string,
  preamble: string,
): Promise<void> {
  const { name } = table;
  if ((await connection.query('SELECT WHERE to_regclass($1) IS NOT NULL', [name])).rows.length > 0) return;
  const build = `BEGIN
    PERFORM pg_advisory_xact_lock(${lockKey(name)});
    IF NOT EXISTS (SELECT FROM pg_tables WHERE (schemaname, tablename) = (current_schema(), '${name}')) THEN
      ${creation(table, realm)};
    END IF;
  END`;
  await connection.query(`${preamble}; DO ${pg.escapeLiteral(build)}`);
}

/**
 * One statement, which never waits for the agent or for a lock on a row: what a commit or another agent holds stays
 * pending. Nor does it wait for the disk or a standby, since what is lost of it is pending again.
 */
export async function applyRevisions(
  connection: pg.Client,
  { name, pending, keys }: SearchTable,
  revisions: readonly Revision[],
): Promise<void> {
  const rows = revisions.map(({ id: element, stamp, entry }) =>
    entry && 'key' in entry
      ? { element, stamp, entry: `\\x${entry.key.toString('hex')}`, place: `\\x${entry.place.toString('hex')}` }
      : { element, stamp, entry: entry && `{${entry.grams.join()}}` },
  );
  const [column, type, values] = keys ? ['key', 'bytea', 'entry, place'] : ['grams', 'integer[]', 'entry'];
  const text = `WITH claimed AS (
      SELECT r.* FROM json_to_recordset($1) r (element text, stamp bigint, entry ${type}, place bytea),
      LATERAL (SELECT FROM ${pending} p WHERE p.element = r.element AND p.stamp = r.stamp FOR UPDATE SKIP LOCKED) held
    ), settled AS (
      DELETE FROM ${pending} WHERE element = ANY (ARRAY (SELECT element FROM claimed))
    ), gone AS (
      DELETE FROM ${name} WHERE element = ANY (ARRAY (SELECT element FROM claimed WHERE entry IS NULL))
    ), written AS (
      INSERT INTO ${name} AS t SELECT element, ${values} FROM claimed WHERE entry IS NOT NULL
      ON CONFLICT (element) DO UPDATE SET ${column} = excluded.${column} WHERE t.${column} <> excluded.${column}
    ) SELECT set_config('synchronous_commit', 'off', true)`;
  await connection.query(text, [JSON.stringify(rows)]);
}

/** Every search reads the table of pending elements, and would pass its dead rows until the server's own next round. */
export async function tidySearchTable(connection: pg.Client, { name, pending }: SearchTable): Promise<void> {
  await connection.query(`VACUUM (ANALYZE, SKIP_LOCKED) ${pending}, ${name}`);
}

function creation({ name, pending, definition }: SearchTable, realm: string): string {
  const element = 'element text COLLATE "C" PRIMARY KEY';
  const entries = definition.parts
    ? [
        `CREATE TABLE ${name} (${element}, key bytea NOT NULL, place bytea NOT NULL)`,
        `CREATE INDEX ON ${name} (key, place)`,
        `CREATE INDEX ON ${name} (key DESC, place)`,
      ]
    : [
        `CREATE TABLE ${name} (${element}, grams integer[] NOT NULL)`,
        `CREATE INDEX ON ${name} USING gin (grams) WITH (gin_pending_list_limit = ${NEW_GRAMS_KIB})`,
      ];
  const ids = `SELECT id, 0 FROM ${TABLES.elements} e WHERE ${isOfType('e', realm, definition)}`;
  // No two transactions have the same id, so a stamp never comes back.
  const body = `BEGIN
    INSERT INTO ${pending} VALUES (CASE tg_op WHEN 'DELETE' THEN old.id ELSE new.id END, txid_current())
    ON CONFLICT (element) DO UPDATE SET stamp = excluded.stamp;
    RETURN NULL;
  END`;
  return [
    ...entries,
    `COMMENT ON TABLE ${name} IS ${pg.escapeLiteral(`${realm}/${definition.name}`)}`,
    `CREATE TABLE ${pending} (${element}, stamp bigint NOT NULL)`,
    `CREATE FUNCTION ${name}() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS ${pg.escapeLiteral(body)}`,
    `INSERT INTO ${pending} ${ids}`,
    `ANALYZE ${pending}`,
    `LOCK TABLE ${TABLES.elements} IN SHARE ROW EXCLUSIVE MODE`,
    `INSERT INTO ${pending} ${ids} EXCEPT SELECT element, 0 FROM ${pending}`,
    ...['insert', 'update'].map((event) => triggerOf(name, event, isOfType('new', realm, definition))),
    triggerOf(name, 'delete', isOfType('old', realm, definition)),
  ].join(';\n');
}
