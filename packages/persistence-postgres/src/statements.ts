import { AUDIT_COLUMNS, ELEMENT_COLUMNS, TABLES, type ElementRow, type Writes } from '@strolch/persistence-sql';
import type { QueryConfig } from 'pg';
import { CHANGES } from './schema.js';

/** What one statement carries at most, which keeps its text far below what either side can hold. */
export const MOST_ROWS = 2000;
export const MOST_CHARACTERS = 16_000_000;

export interface LogPart {
  readonly batch: string;
  readonly part: number;
  readonly changes: string;
}

export interface Slice extends Partial<Writes> {
  readonly log?: LogPart | undefined;
}

const NUMERIC = new Set(['version', 'created', 'updated', 'date', 'deleted']);
const HISTORY_COLUMNS = [...ELEMENT_COLUMNS, 'deleted'];
const REPLACED = ELEMENT_COLUMNS.slice(3)
  .map((column) => `${column} = excluded.${column}`)
  .join(', ');
/** Row by row through the index: a plan that was made for a small table would otherwise scan all of a large one. */
const PLACE_OF_ROW = `SELECT e.ctid FROM ${TABLES.elements} e WHERE (e.realm, e.kind, e.type, e.id) = ($1, r.kind, r.type, r.id)`;

/**
 * One statement that writes a slice, and gives one row if it did. With `writeLock`, it first waits for that lock and moves
 * the realm on to the sequence, or else writes nothing: so an ordinary commit is a single round trip.
 */
export function writeStatement(realm: string, sequence: number, slice: Slice, writeLock?: string): QueryConfig {
  const values: unknown[] = [realm, sequence];
  const bind = (value: unknown): string => `$${values.push(value)}`;
  const rowsOf = (rows: readonly object[], columns: readonly string[]): string => {
    const types = columns.map((column) => `${column} ${NUMERIC.has(column) ? 'bigint' : 'text'}`);
    return `json_to_recordset(${bind(JSON.stringify(rows))}) AS r (${types.join(', ')})`;
  };
  const insert = (table: string, rows: readonly object[], columns: readonly string[], sequenced: boolean): string => {
    const selected = columns.map((column) => (column === 'content' ? 'r.content::jsonb' : `r.${column}`));
    const [own, given] = sequenced ? ['realm, sequence', '$1, $2'] : ['realm', '$1'];
    return `INSERT INTO ${table} (${own}, ${columns.join(', ')}) SELECT ${given}, ${selected.join(', ')} FROM head, ${rowsOf(rows, columns)}`;
  };

  const { put = [], removed = [], history = [], audits = [], log } = slice;
  const steps = new Map<string, string>();
  if (writeLock === undefined) steps.set('head', 'SELECT $1::text AS realm, $2::bigint AS sequence');
  else {
    steps.set('turn', `SELECT pg_advisory_xact_lock(${bind(writeLock)})`);
    steps.set(
      'head',
      `UPDATE ${TABLES.realms} SET sequence = $2 FROM turn WHERE realm = $1::text AND sequence = $2::bigint - 1 RETURNING sequence`,
    );
  }
  const [revised, replaced] = [put.filter(({ isRevision }) => isRevision), put.filter(({ isRevision }) => !isRevision)];
  if (revised.length > 0) {
    const rows = `json_to_recordset(${bind(revisionsText(revised))}) AS r (kind text, type text, id text, name text, by text, version bigint, at bigint, content jsonb)`;
    steps.set(
      'revised',
      `UPDATE ${TABLES.elements} t SET name = r.name, updated_by = r.by, version = r.version, updated = r.at, content = r.content FROM head, ${rows} WHERE t.ctid = (${PLACE_OF_ROW})`,
    );
  }
  if (replaced.length > 0)
    steps.set(
      'put',
      `${insert(TABLES.elements, replaced, ELEMENT_COLUMNS, false)} ON CONFLICT (realm, kind, type, id) DO UPDATE SET ${REPLACED}`,
    );
  if (removed.length > 0) {
    const keys = rowsOf(
      removed.map(({ objectType, type, id }) => ({ kind: objectType, type, id })),
      ['kind', 'type', 'id'],
    );
    steps.set(
      'removed',
      `DELETE FROM ${TABLES.elements} WHERE ctid = ANY (ARRAY (SELECT (${PLACE_OF_ROW}) FROM head, ${keys}))`,
    );
  }
  if (history.length > 0) steps.set('history', insert(TABLES.history, history, HISTORY_COLUMNS, true));
  if (audits.length > 0) steps.set('audits', insert(TABLES.audits, audits, AUDIT_COLUMNS, true));
  if (log)
    steps.set(
      'log',
      `INSERT INTO ${CHANGES} SELECT $1, $2, ${bind(log.part)}, ${bind(log.batch)}, ${bind(log.changes)} FROM head`,
    );
  const text = `WITH ${Array.from(steps, ([name, step]) => `${name} AS (${step})`).join(', ')} SELECT 1 FROM head`;
  return { name: [...steps.keys()].join('-'), text, values };
}

/** The content is JSON already, so it goes in as it is. */
function revisionsText(rows: readonly ElementRow[]): string {
  const texts = rows.map(({ kind, type, id, name, updated_by: by, version, updated: at, content }) => {
    return `${JSON.stringify({ kind, type, id, name, by, version, at }).slice(0, -1)},"content":${content}}`;
  });
  return `[${texts.join(',')}]`;
}

/** The writes in slices that each fit a statement, in an order that keeps history and audits in theirs. */
export function slicesOf(writes: Writes): Slice[] {
  const slices: Slice[] = [];
  for (const key of ['put', 'removed', 'history', 'audits'] as const) {
    let [index, rows, characters] = [0, [] as object[], 0];
    for (const row of writes[key]) {
      if (rows.length >= MOST_ROWS || characters >= MOST_CHARACTERS) [index, rows, characters] = [index + 1, [], 0];
      if (rows.push(row) === 1) slices[index] = { ...slices[index], [key]: rows };
      const { content = '', layout = '' } = row as Partial<ElementRow>;
      characters += content.length + layout.length;
    }
  }
  return slices;
}
