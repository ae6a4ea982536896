import type { Knex } from 'knex';
import pg from 'pg';

/** Runs a query on the connection, and converts each row as it arrives. knex would wait for the last. */
export async function mapArrivingRows<T>(
  query: Knex.QueryBuilder,
  convert: (tuple: unknown[]) => T,
  connection: pg.Client,
): Promise<T[]> {
  const { sql: text, bindings } = query.toSQL().toNative();
  const results: T[] = [];
  let failure: { readonly error: unknown } | undefined;
  const take = (tuple: unknown[]): void => {
    try {
      if (!failure) results.push(convert(tuple));
    } catch (error) {
      // Thrown here, it would end the process. The connection is free only once the other rows have come.
      failure = { error };
    }
  };
  const config: pg.QueryArrayConfig = { text, values: [...bindings], rowMode: 'array' };
  await new Promise((resolve, reject) =>
    connection.query(new pg.Query<unknown[]>(config)).on('row', take).on('end', resolve).on('error', reject),
  );
  if (failure) throw failure.error;
  return results;
}
