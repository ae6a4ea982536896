import type { Seed } from '@strolch/agent/store';
import { messageOf, StoreError, StrolchError, ValidationError, type WarningListener } from '@strolch/errors';
import { parsePostgresUrl } from '@strolch/persistence-postgres/internal';
import pg from 'pg';
import { JAVA_TABLES, readJavaTables, type JavaTables, type Row } from './tables.js';

const ROWS_PER_FETCH = 500;

export function urlOf(text: string): URL {
  const url = parsePostgresUrl(text);
  if (url) return url;
  // The text is not repeated, since it may hold a password.
  throw new ValidationError(
    'The source is no PostgreSQL URL. Write postgres://user:password@host:5432/database, with special characters escaped.',
  );
}

/** Reads one moment of the database, in a transaction that cannot write. */
export async function* readJavaDatabase(url: URL, onWarning: WarningListener): AsyncGenerator<Seed> {
  const description = `the database ${url.host}${url.pathname}`;
  // As text, so that a 64-bit id never passes through a double.
  const types = { getTypeParser: () => String } as pg.CustomTypesConfig;
  const client = new pg.Client({ connectionString: url.href, connectionTimeoutMillis: 10_000, types });
  // The query under way fails too, and that is reported.
  client.on('error', () => undefined);
  try {
    await client.connect();
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL DateStyle = 'ISO'");
    yield* readJavaTables(await tablesOf(client, description), onWarning);
  } catch (cause) {
    if (cause instanceof StrolchError) throw cause;
    // A host with several addresses fails with a code and no message.
    const reason = messageOf(cause) || String((cause as NodeJS.ErrnoException).code);
    throw new StoreError(`Cannot read ${description}: ${reason}`, { cause });
  } finally {
    await client.end();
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
