import {
  AUDIT_COLUMNS,
  ELEMENT_COLUMNS,
  TABLES,
  type AuditRow,
  type ElementRow,
  type Writes,
} from '@strolch/persistence-sql';
import type { Database, Statement } from 'better-sqlite3';

const HISTORY_COLUMNS = [...ELEMENT_COLUMNS, 'deleted'] as const;

/** Without these a power cut can undo acknowledged commits; the second matters on macOS. */
export function makeDurable(database: Database): Database {
  database.pragma('synchronous = FULL');
  database.pragma('fullfsync = ON');
  return database;
}

/** The prepared statements that write one realm. The caller supplies the transaction. */
export class Statements {
  readonly #sequence: Statement<[string], number>;
  readonly #advance: Statement<[number, string, number]>;
  readonly #begin: Statement<[string]>;
  readonly #put: Statement;
  readonly #revise: Statement;
  readonly #remove: Statement;
  readonly #history: Statement;
  readonly #audit: Statement;

  constructor(
    database: Database,
    private readonly realm: string,
  ) {
    const insert = (table: string, columns: readonly string[]): string =>
      `INSERT INTO ${table} (${columns.join(', ')}) VALUES (${columns.map(() => '?').join(', ')})`;
    const replaced = ELEMENT_COLUMNS.slice(3).map((column) => `${column} = excluded.${column}`);
    this.#sequence = database
      .prepare<[string], number>(`SELECT sequence FROM ${TABLES.realms} WHERE realm = ?`)
      .pluck();
    this.#advance = database.prepare(`UPDATE ${TABLES.realms} SET sequence = ? WHERE realm = ? AND sequence = ?`);
    this.#begin = database.prepare(`INSERT INTO ${TABLES.realms} (realm, sequence) VALUES (?, 1)`);
    this.#put = database.prepare(
      `${insert(TABLES.elements, ['realm', ...ELEMENT_COLUMNS])} ON CONFLICT DO UPDATE SET ${replaced.join(', ')}`,
    );
    this.#revise = database.prepare(
      `UPDATE ${TABLES.elements} SET name = ?, updated_by = ?, version = ?, updated = ?, content = ? WHERE realm = ? AND kind = ? AND type = ? AND id = ?`,
    );
    this.#remove = database.prepare(
      `DELETE FROM ${TABLES.elements} WHERE realm = ? AND kind = ? AND type = ? AND id = ?`,
    );
    this.#history = database.prepare(insert(TABLES.history, ['realm', 'sequence', ...HISTORY_COLUMNS]));
    this.#audit = database.prepare(insert(TABLES.audits, ['realm', 'sequence', ...AUDIT_COLUMNS]));
  }

  sequence(): number {
    return this.#sequence.get(this.realm) ?? 0;
  }

  /** Records the realm, at sequence 1. */
  begin(): void {
    this.#begin.run(this.realm);
  }

  /** Gives false unless the realm was at the sequence before. */
  advanceTo(sequence: number): boolean {
    return this.#advance.run(sequence, this.realm, sequence - 1).changes === 1;
  }

  write({ put, removed, history, audits }: Writes, sequence: number): void {
    const { realm } = this;
    for (const row of put)
      if (!row.isRevision || !this.#revised(row)) this.#put.run(realm, valuesOf(row, ELEMENT_COLUMNS));
    for (const { objectType, type, id } of removed) this.#remove.run(realm, objectType, type, id);
    for (const row of history) this.#history.run(realm, sequence, valuesOf(row, HISTORY_COLUMNS));
    for (const row of audits) this.#audit.run(realm, sequence, valuesOf(row, AUDIT_COLUMNS));
  }

  /** Spares SQLite the layout, which is half of a row. */
  #revised({ name, updated_by, version, updated, content, kind, type, id }: ElementRow): boolean {
    return this.#revise.run(name, updated_by, version, updated, content, this.realm, kind, type, id).changes === 1;
  }
}

function valuesOf<Row extends ElementRow | AuditRow>(row: Row, columns: readonly (keyof Row)[]): unknown[] {
  return columns.map((column) => row[column]);
}
