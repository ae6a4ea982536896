import { createHash } from 'node:crypto';
import type { Filter, IndexDefinition } from '@strolch/agent';
import type { Knex } from 'knex';

/**
 * An index is a table of `id`, `number` and `text` that triggers keep up to date, with a row for each value or item of a
 * list. Unlike an index on an expression, that serves lists, and holds for every agent that writes.
 */
export const INDEX_TABLE = {
  prefix: 'strolch_index_',
  /** How much of a text is kept. */
  textLength: 200,
  /** The `text` of a further row for each list, and of the row of a value that no filter can name. */
  list: '\u0001list',
  unnameable: '\u0001unnameable',
} as const;

export function indexTableOf(realm: string, { objectType, type, bagId, parameterId }: IndexDefinition): string {
  const name = JSON.stringify([realm, objectType, type, bagId, parameterId]);
  return INDEX_TABLE.prefix + createHash('sha256').update(name).digest('hex').slice(0, 16);
}

/** The ids of all elements that may pass the filter, some perhaps twice. Each part of the union is a range of one index. */
export function candidatesQuery(knex: Knex, table: string, filter: Filter): Knex.QueryBuilder {
  const ids = (): Knex.QueryBuilder => knex(table).select('id');
  // A database may read a fraction's last digit differently than JavaScript does.
  const widened = (bound: number, by: number): number =>
    Number.isSafeInteger(bound) ? bound : bound + by * (Math.abs(bound) * 1e-9 + 1e-300);
  const within = (min: number, max: number): Knex.QueryBuilder =>
    ids().whereBetween('number', [widened(min, -1), widened(max, 1)]);
  if (!('oneOf' in filter))
    return knex.unionAll([within(filter.min ?? -Infinity, filter.max ?? Infinity), ids().where('text', '>=', '')]);

  const numbers = filter.oneOf.filter((value) => typeof value === 'number');
  const fractions = numbers.filter((value) => !Number.isSafeInteger(value));
  const texts = filter.oneOf
    .filter((value) => typeof value !== 'number')
    .map((value) => [...String(value).slice(0, 2 * INDEX_TABLE.textLength)].slice(0, INDEX_TABLE.textLength).join(''));
  return knex.unionAll([
    ids().whereIn('text', [...texts, INDEX_TABLE.unnameable, ...(filter.byItem ? [] : [INDEX_TABLE.list])]),
    ids().whereIn('number', numbers),
    ...(fractions.length > 0 ? [within(Math.min(...fractions), Math.max(...fractions))] : []),
  ]);
}
