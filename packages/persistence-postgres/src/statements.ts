import type { Batch } from '@strolch/engine';
import { AUDIT_COLUMNS, ELEMENT_COLUMNS, TABLES, type ElementRow, type Writes } from '@strolch/persistence-sql';
import type { QueryConfig } from 'pg';
import { CHANGES, FAIL_AS_MISSING } from './schema.js';

/** What one statement carries at most, which keeps the time to make its text short. */
export const MOST_ROWS = 2000;
export const MOST_CHARACTERS = 4_000_000;

export interface LogPart {
  readonly part: number;
  readonly changes: string;
}

export interface Slice extends Partial<Writes> {
  readonly log?: LogPart | undefined;
}

const NUMERIC = new Set(['version', 'created', 'updated', 'date', 'deleted']);
const HISTORY_COLUMNS = [...ELEMENT_COLUMNS, 'deleted'];
const KEY_COLUMNS = ['kind', 'type', 'id'];
const VALUE_COLUMNS = ELEMENT_COLUMNS.slice(KEY_COLUMNS.length);
const REPLACED = VALUE_COLUMNS.map((column) => `${column} = excluded.${column}`).join(', ');
const REWRITTEN = VALUE_COLUMNS.map((column) => `${column} = ${valueOf(column)}`).join(', ');
/** Row by row through the index: a plan that was made for a small table would otherwise scan all of a large one. */
const PLACE_OF_ROW = `SELECT e.ctid FROM ${TABLES.elements} e WHERE (e.realm, e.kind, e.type, e.id) = ($1, r.kind, r.type, r.id)`;

/**
 * One statement that writes a slice, and gives one row if it did. With `writeLock`, it first waits for that lock and moves
 * the realm on to the batch, or else writes nothing: so an ordinary commit is a single round trip.
 */
export function writeStatement(
  realm: string,
  { sequence, id: batch, previous = '' }: Omit<Batch, 'commits'>,
  slice: Slice,
  writeLock?: string,
): QueryConfig {
  const values: unknown[] = [realm, sequence];
  const bind = (value: unknown): string => `$${values.push(value)}`;
  const rowsOf = (rows: readonly object[], columns: readonly string[]): string => {
    const types = columns.map((column) => `${column} ${NUMERIC.has(column) ? 'bigint' : 'text'}`);
    return `json_to_recordset(${bind(JSON.stringify(rows))}) AS r (${types.join(', ')})`;
  };
  const insert = (table: string, rows: readonly object[], columns: readonly string[], sequenced: boolean): string => {
    const selected = columns.map(valueOf);
    const [own, given] = sequenced ? ['realm, sequence', '$1, $2'] : ['realm', '$1'];
    return `INSERT INTO ${table} (${own}, ${columns.join(', ')}) SELECT ${given}, ${selected.join(', ')} FROM head, ${rowsOf(rows, columns)}`;
  };

  const { put = [], removed = [], history = [], audits = [], log } = slice;
  const steps = new Map<string, string>();
  const checks: string[] = [];
  /** A step that must touch a row for each of `rows`. Only if it has not are they compared, to name one. */
  const change = (name: string, step: string, rows: string, count: number): void => {
    steps.set(name, `${step} RETURNING t.kind, t.type, t.id`);
    const missing = `SELECT kind, type, id FROM ${rows} EXCEPT SELECT * FROM ${name} LIMIT 1`;
    const fail = `SELECT ${FAIL_AS_MISSING}(kind, type, id) FROM (${missing}) missing`;
    checks.push(`CASE WHEN (SELECT count(*) FROM ${name}) < ${bind(count)} THEN (${fail}) END`);
  };
  const update = (name: string, assignments: string, rows: string, count: number): void => {
    const step = `UPDATE ${TABLES.elements} t SET ${assignments} FROM head, ${rows} WHERE t.ctid = (${PLACE_OF_ROW})`;
    change(name, step, rows, count);
  };

  if (writeLock === undefined) steps.set('head', 'SELECT $1::text AS realm WHERE $2::bigint IS NOT NULL');
  else {
    const [id, before] = [bind(batch), bind(previous)];
    steps.set('turn', `SELECT pg_advisory_xact_lock(${bind(writeLock)})`);
    steps.set(
      'head',
      `UPDATE ${TABLES.realms} SET sequence = $2, batch = ${id}, fenced = '{}' FROM turn
       WHERE realm = $1::text AND sequence = $2::bigint - 1 AND ${before}::text IN ('', batch) AND ${id}::text <> ALL (fenced)
       RETURNING realm`,
    );
  }
  const revised = put.filter(({ isRevision }) => isRevision);
  const rewritten = put.filter(({ isUpdate, isRevision }) => isUpdate && !isRevision);
  const added = put.filter(({ isUpdate }) => !isUpdate);
  if (revised.length > 0) {
    const rows = `json_to_recordset(${bind(revisionsText(revised))}) AS r (kind text, type text, id text, name text, by text, version bigint, at bigint, content jsonb)`;
    const assignments = 'name = r.name, updated_by = r.by, version = r.version, updated = r.at, content = r.content';
    update('revised', assignments, rows, revised.length);
  }
  if (rewritten.length > 0) update('rewritten', REWRITTEN, rowsOf(rewritten, ELEMENT_COLUMNS), rewritten.length);
  if (added.length > 0)
    steps.set(
      'put',
      `${insert(TABLES.elements, added, ELEMENT_COLUMNS, false)} ON CONFLICT (realm, kind, type, id) DO UPDATE SET ${REPLACED}`,
    );
  if (removed.length > 0) {
    const keys = rowsOf(
      removed.map(({ objectType, type, id }) => ({ kind: objectType, type, id })),
      KEY_COLUMNS,
    );
    const step = `DELETE FROM ${TABLES.elements} t WHERE t.ctid = ANY (ARRAY (SELECT (${PLACE_OF_ROW}) FROM head, ${keys}))`;
    change('removed', step, keys, removed.length);
  }
  if (history.length > 0) steps.set('history', insert(TABLES.history, history, HISTORY_COLUMNS, true));
  if (audits.length > 0) steps.set('audits', insert(TABLES.audits, audits, AUDIT_COLUMNS, true));
  if (log)
    steps.set(
      'log',
      `INSERT INTO ${CHANGES} SELECT $1, $2, ${bind(log.part)}, ${bind(batch)}, ${bind(log.changes)}, ${bind(previous)} FROM head`,
    );
  const text = `WITH ${Array.from(steps, ([name, step]) => `${name} AS (${step})`).join(', ')} SELECT ${checks.join(', ')} FROM head`;
  return { name: [...steps.keys()].join('-'), text, values };
}

function valueOf(column: string): string {
  return column === 'content' ? 'r.content::jsonb' : `r.${column}`;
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
