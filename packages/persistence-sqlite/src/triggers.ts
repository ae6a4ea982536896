// The triggers by which a table follows the elements of one type.
import { TABLES } from '@strolch/persistence-sql';
import type { TypeKey } from '@strolch/query/internal';
import type { Database } from './driver.js';

const EVENTS = ['insert', 'update', 'delete'] as const;

export function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function isOfType(row: string, realm: string, { objectType, type }: TypeKey): string {
  return `${row}.realm = ${literal(realm)} AND ${row}.kind = ${literal(objectType)} AND ${row}.type = ${literal(type)}`;
}

export function triggersOf(
  table: string,
  realm: string,
  type: TypeKey,
  bodies: Readonly<Record<(typeof EVENTS)[number], readonly string[]>>,
): string[] {
  return EVENTS.map((event) => {
    const when = isOfType(event === 'delete' ? 'old' : 'new', realm, type);
    return `CREATE TRIGGER ${table}_${event} AFTER ${event} ON ${TABLES.elements} WHEN ${when} BEGIN ${bodies[event].join('; ')}; END`;
  });
}

export function dropTriggers(table: string): string[] {
  return EVENTS.map((event) => `DROP TRIGGER ${table}_${event}`);
}

/** The names of those that follow the realm. */
export function tablesWithTriggers(database: Database, prefix: string, realm: string): string[] {
  return database
    .prepare<[string, string], string>(
      "SELECT name FROM sqlite_schema WHERE type = 'trigger' AND name GLOB ? AND instr(sql, ?)",
    )
    .pluck()
    .all(`${prefix}*_insert`, `realm = ${literal(realm)} AND`)
    .map((trigger) => trigger.slice(0, -'_insert'.length));
}
