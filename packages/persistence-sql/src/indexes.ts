import { createHash } from 'node:crypto';
import type { IndexDefinition } from '@strolch/engine';
import type { Filter } from '@strolch/query';
import { FLOAT_TEXTS, type RangeFilter } from '@strolch/query/internal';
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

/** They are fetched anew for each page, so with more than these a scan is as quick. */
export const MOST_CANDIDATES = 10_000;

/** A database's SQL for an index table's `text` read as a Long. It keeps an index on `value`, where `condition` holds. */
export interface LongsInSql {
  readonly condition: string;
  readonly value: string;
}

export function indexTableOf(realm: string, { objectType, type, bagId, parameterId }: IndexDefinition): string {
  const name = JSON.stringify([realm, objectType, type, bagId, parameterId]);
  return INDEX_TABLE.prefix + createHash('sha256').update(name).digest('hex').slice(0, 16);
}

/** The ids of all elements that may pass the filter, some perhaps twice. Each part of the union is a range of one index. */
export function candidatesQuery(knex: Knex, table: string, filter: Filter, longs?: LongsInSql): Knex.QueryBuilder {
  const ids = (): Knex.QueryBuilder => knex(table).select('id');
  const within = (min?: number, max?: number): Knex.QueryBuilder => ids().whereBetween('number', widened(min, max));
  if (!('oneOf' in filter)) return knex.unionAll([within(filter.min, filter.max), ...textsInRange(ids, filter, longs)]);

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

function textsInRange(
  ids: () => Knex.QueryBuilder,
  { min, max, texts }: RangeFilter,
  longs: LongsInSql | undefined,
): Knex.QueryBuilder[] {
  if (!texts || !longs) return [ids().where('text', '>=', '')];
  const parts = [
    ids().whereIn('text', [INDEX_TABLE.unnameable, INDEX_TABLE.list, ...FLOAT_TEXTS]),
    ids().whereRaw(`${longs.condition} AND ${longs.value} BETWEEN ? AND ?`, widened(min, max)),
  ];
  if (texts === 'none') return parts;
  // Beyond ASCII, and beyond the length that is kept, a database does not order text as JavaScript does.
  const range = ids().where('text', '>=', plainStartOf(texts.from));
  const last = plainStartOf(texts.to);
  if (last === texts.to) void range.where('text', '<=', last);
  else if (last !== '') void range.where('text', '<', aboveAllThatStartWith(last));
  return [...parts, range];
}

/** A database may read a fraction's last digit differently than JavaScript does. */
function widened(min = -Infinity, max = Infinity): [number, number] {
  const slack = (bound: number): number => (Number.isSafeInteger(bound) ? 0 : Math.abs(bound) * 1e-9 + 1e-300);
  return [min - slack(min), max + slack(max)];
}

function plainStartOf(text = ''): string {
  return /^[ -~]*/.exec(text.slice(0, INDEX_TABLE.textLength))![0];
}

function aboveAllThatStartWith(start: string): string {
  return start.slice(0, -1) + String.fromCharCode(start.charCodeAt(start.length - 1) + 1);
}
