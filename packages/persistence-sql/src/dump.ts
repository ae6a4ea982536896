import type { Seed } from '@strolch/engine';
import { NotFoundError, quote, StoreError, StrolchError } from '@strolch/errors';
import type { Knex } from 'knex';
import {
  AUDIT_COLUMNS,
  ELEMENT_COLUMNS,
  fromAuditRow,
  fromElementRow,
  type AuditRow,
  type ElementRow,
} from './rows.js';
import { readFormatVersion, TABLES } from './schema.js';
import { driverMessage } from './sql-store.js';

const PAGE = 1000;

/** All of a realm as it is at one moment, read in one transaction. It destroys `knex` at the end. */
export async function* dumpRealm(
  knex: Knex,
  realm: string,
  description: string,
  config?: Knex.TransactionConfig,
): AsyncGenerator<Seed> {
  let transaction: Knex.Transaction | undefined;
  try {
    transaction = await knex.transaction(config);
    const hasTables = (await readFormatVersion(transaction, description)) > 0;
    const realms = hasTables ? await transaction<{ realm: string }>(TABLES.realms).pluck('realm') : [];
    if (!realms.includes(realm)) {
      const others = realms.filter((name) => !name.startsWith('$')).join(', ');
      throw new NotFoundError(
        `There is no realm ${quote(realm)} in ${description}. ${others ? `It has: ${others}.` : 'It has none.'}`,
      );
    }
    const pages = <Row>(table: string, columns: readonly string[], order: readonly string[]): AsyncGenerator<Row[]> =>
      pagesOf<Row>(
        transaction!(table)
          .select([...new Set([...columns, ...order])])
          .where({ realm }),
        order,
      );
    for await (const rows of pages<ElementRow>(TABLES.elements, ELEMENT_COLUMNS, ['kind', 'type', 'id']))
      yield { elements: rows.map(fromElementRow) };
    for await (const rows of pages<ElementRow>(TABLES.history, [...ELEMENT_COLUMNS, 'deleted'], ['position']))
      yield { history: rows.map(fromElementRow) };
    for await (const rows of pages<AuditRow>(TABLES.audits, AUDIT_COLUMNS, ['position']))
      yield { audits: rows.map(fromAuditRow) };
  } catch (cause) {
    throw cause instanceof StrolchError
      ? cause
      : new StoreError(`Cannot read ${description}: ${driverMessage(cause)}`, { cause });
  } finally {
    await transaction?.rollback().catch(() => undefined);
    await knex.destroy();
  }
}

async function* pagesOf<Row>(query: Knex.QueryBuilder, order: readonly string[]): AsyncGenerator<Row[]> {
  for (let last: Record<string, Knex.Value> | undefined; ;) {
    const page = query
      .clone()
      .orderBy([...order])
      .limit(PAGE);
    if (last)
      void page.whereRaw(
        `(${order.join(', ')}) > (${order.map(() => '?').join(', ')})`,
        order.map((column) => last![column]!),
      );
    const rows = (await page) as Record<string, Knex.Value>[];
    if (rows.length > 0) yield rows as Row[];
    if (rows.length < PAGE) return;
    last = rows.at(-1);
  }
}
