import { createHash } from 'node:crypto';
import { gramsOf, indexedTextsOf, KEY_FORMAT, KeyMaker } from '@strolch/engine/internal';
import type { KeyRange, SearchIndexDefinition, Stretch } from '@strolch/engine/internal';
import type { RootElement } from '@strolch/model';
import { isText } from '@strolch/query/internal';
import type { Dialect, Revision } from './database.js';
import { anyOf, joined, raw, sql, type Sql } from './sql.js';

/** Not that of the other index tables, since releases that know only those drop the ones that they do not want. */
export const SEARCH_TABLE_PREFIX = 'strolch_search_';

/**
 * An index whose entries only JavaScript can make. Triggers note each changed `element` with a `stamp` in a second
 * table, whoever writes. Its entry is not to be trusted while it is pending there.
 *
 * An ordered index has the columns `element`, `key` and `place`. The last two are its key and its id in UTF-16BE, whose
 * bytes are ordered as JavaScript orders text.
 */
export class SearchTable {
  readonly name: string;
  readonly pending: string;
  /** Undefined for a text index. */
  readonly keys: KeyMaker | undefined;

  constructor(
    realm: string,
    readonly definition: SearchIndexDefinition,
  ) {
    const { objectType, type, parts } = definition;
    // A later Unicode can fold a text otherwise.
    const unicode = (parts?.some((part) => isText(part.type)) ?? true) && process.versions.unicode;
    const hash = createHash('sha256').update(JSON.stringify([KEY_FORMAT, unicode, realm, objectType, type, parts]));
    this.name = SEARCH_TABLE_PREFIX + hash.digest('hex').slice(0, 16);
    this.pending = `${this.name}_pending`;
    this.keys = parts && new KeyMaker(parts);
  }

  entryOf(element: RootElement): Revision['entry'] {
    if (this.keys) return { key: toBytes(this.keys.keyOf(element)), place: toBytes(element.id) };
    return { grams: [...new Set(gramsOf(indexedTextsOf(element)))] };
  }

  /** Selects `element` and `pending`: all that are pending, and those that the queries give. Some may come twice. */
  withPending(queries: readonly Sql[]): Sql {
    const settled = queries.map((query) => sql`SELECT element, 0 FROM (${query}) settled`);
    return joined([raw(`SELECT element, 1 AS pending FROM ${this.pending}`), ...settled], ' UNION ALL ');
  }

  /** As `withPending`, for all that may have a key in the ranges. The key of one without a place is empty. */
  candidatesIn(ranges: readonly KeyRange[], dialect: Dialect): Sql {
    const wanted = [sql`key = ${dialect.emptyBytes}`, ...ranges.map(isIn)];
    return this.withPending(wanted.map((where) => sql`SELECT element FROM ${raw(this.name)} WHERE ${where}`));
  }

  /** The number of entries in the ranges that are not pending. */
  countIn(ranges: readonly KeyRange[]): Sql {
    if (ranges.length === 0) return raw(0);
    const [table, pending] = [raw(this.name), raw(this.pending)];
    const counts = ranges.map((range) => sql`(SELECT count(*) FROM ${table} WHERE ${isIn(range)})`);
    const isCounted = sql`SELECT ${anyOf(ranges.map(isIn))} FROM ${table} t WHERE t.element = p.element`;
    return sql`${joined(counts, ' + ')} - (SELECT count(*) FROM ${pending} p WHERE (${isCounted}))`;
  }

  /** Selects `element` and `key`. */
  entriesOf({ from, to, reversed, after, limit }: Stretch, dialect: Dialect): Sql {
    // The index in its order is always the best way, and a planner that saw these values might think otherwise.
    const bytes = (text: string): Sql => dialect.unseen(toBytes(text));
    const first = sql`ORDER BY key ${raw(reversed ? 'DESC' : 'ASC')}, place LIMIT ${dialect.unseen(limit)}`;
    const select = (where: Sql): Sql => sql`SELECT element, key, place FROM ${raw(this.name)} WHERE ${where} ${first}`;
    const between = (low: string, high: string): Sql => select(sql`key >= ${bytes(low)} AND key < ${bytes(high)}`);
    if (!after) return between(from, to);
    const ties = select(sql`key = ${bytes(after.key)} AND place > ${bytes(after.id)}`);
    const others = reversed ? between(from, after.key) : between(`${after.key}\0`, to);
    return sql`SELECT * FROM (${ties}) tied UNION ALL SELECT * FROM (${others}) further ${first}`;
  }
}

export function fromBytes(bytes: Buffer): string {
  return bytes.swap16().toString('utf16le');
}

function toBytes(text: string): Buffer {
  return Buffer.from(text, 'utf16le').swap16();
}

function isIn({ from, to }: KeyRange): Sql {
  return sql`(key >= ${toBytes(from)} AND key < ${toBytes(to)})`;
}
