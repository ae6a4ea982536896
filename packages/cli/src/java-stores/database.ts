import type { Seed } from '@strolch/agent/store';
import { messageOf, StoreError, StrolchError, ValidationError, type WarningListener } from '@strolch/errors';
import { connect, readTarget, type Target } from '@strolch/persistence-postgres/internal';
import type pg from 'pg';
import { JAVA_TABLES, readJavaTables, type JavaTables, type Row } from './tables.js';

const ROWS_PER_FETCH = 500;

export function targetOf(url: string): Target {
  try {
    return readTarget(url, process.env);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    throw new ValidationError(`The source is no PostgreSQL URL. ${error.message}`);
  }
}

/** Reads one moment of the database, in a transaction that cannot write. No setting outlasts it, so any pooler will do. */
export async function* readJavaDatabase(target: Target, onWarning: WarningListener): AsyncGenerator<Seed> {
  const { description, searchPath, warnings } = target;
  for (const warning of warnings) onWarning({ message: `The URL of the source: ${warning}` });
  // As text, so that a 64-bit id never passes through a double.
  const types = { getTypeParser: () => String } as pg.CustomTypesConfig;
  let client: pg.Client | undefined;
  try {
    client = await connect({ ...target, searchPath: undefined }, { types });
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL DateStyle = 'ISO'");
    if (searchPath) await client.query("SELECT set_config('search_path', $1, true)", [searchPath]);
    yield* readJavaTables(await tablesOf(client, description), onWarning);
  } catch (cause) {
    if (cause instanceof StrolchError) throw cause;
    // A host with several addresses fails with a code and no message.
    const reason = messageOf(cause) || String((cause as NodeJS.ErrnoException).code);
    throw new StoreError(`Cannot read ${description}: ${reason}`, { cause });
  } finally {
    await client?.end();
  }
}

async function tablesOf(client: pg.Client, description: string): Promise<JavaTables> {
  const found = await client.query<{ name: string }>(
    'SELECT name FROM unnest($1::text[]) AS name WHERE to_regclass(name) IS NOT NULL',
    [JAVA_TABLES],
  );
  return {
    description,
    has: (table) => found.rows.some(({ name }) => name === table),
    isEmpty: async (table) => (await client.query(`SELECT FROM ${table} LIMIT 1`)).rowCount === 0,
    async *rows(table, order) {
      const { fields } = await client.query(`SELECT * FROM ${table} LIMIT 0`);
      const columns = order.filter((column) => fields.some(({ name }) => name === column));
      await client.query(
        `DECLARE all_${table} NO SCROLL CURSOR FOR SELECT * FROM ${table} ORDER BY ${columns.join(', ')}`,
      );
      for (let rows; ({ rows } = await client.query<Row>(`FETCH ${ROWS_PER_FETCH} FROM all_${table}`)).rows.length > 0;)
        yield* rows;
    },
  };
}
