import { MissingRowError } from '@strolch/engine';
import {
  AUDIT_COLUMNS,
  ELEMENT_COLUMNS,
  TABLES,
  type AuditRow,
  type ElementRow,
  type Writes,
} from '@strolch/persistence-sql';
import type { Database, RunResult, Statement } from 'better-sqlite3';

const KEY_COLUMNS = ['kind', 'type', 'id'] as const;
const VALUE_COLUMNS = ELEMENT_COLUMNS.slice(KEY_COLUMNS.length);
const BY_KEY = 'WHERE realm = ? AND kind = ? AND type = ? AND id = ?';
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
  readonly #rewrite: Statement;
  readonly #revise: Statement;
  readonly #remove: Statement;
  readonly #history: Statement;
  readonly #audit: Statement;

  constructor(
    private readonly database: Database,
    private readonly realm: string,
  ) {
    const insert = (table: string, columns: readonly string[]): string =>
      `INSERT INTO ${table} (${columns.join(', ')}) VALUES (${columns.map(() => '?').join(', ')})`;
    const replaced = VALUE_COLUMNS.map((column) => `${column} = excluded.${column}`);
    this.#sequence = database
      .prepare<[string], number>(`SELECT sequence FROM ${TABLES.realms} WHERE realm = ?`)
      .pluck();
    this.#advance = database.prepare(`UPDATE ${TABLES.realms} SET sequence = ? WHERE realm = ? AND sequence = ?`);
    this.#begin = database.prepare(`INSERT INTO ${TABLES.realms} (realm, sequence) VALUES (?, 1)`);
    this.#put = database.prepare(
      `${insert(TABLES.elements, ['realm', ...ELEMENT_COLUMNS])} ON CONFLICT DO UPDATE SET ${replaced.join(', ')}`,
    );
    this.#rewrite = database.prepare(`UPDATE ${TABLES.elements} SET ${VALUE_COLUMNS.join(' = ?, ')} = ? ${BY_KEY}`);
    this.#revise = database.prepare(
      `UPDATE ${TABLES.elements} SET name = ?, updated_by = ?, version = ?, updated = ?, content = ? ${BY_KEY}`,
    );
    this.#remove = database.prepare(`DELETE FROM ${TABLES.elements} ${BY_KEY}`);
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
    for (const row of put) {
      if (!row.isUpdate) this.#put.run(realm, valuesOf(row, ELEMENT_COLUMNS));
      else if (this.#update(row).changes === 0)
        throw new MissingRowError(this.database.name, { objectType: row.kind, type: row.type, id: row.id });
    }
    for (const key of removed)
      if (this.#remove.run(realm, key.objectType, key.type, key.id).changes === 0)
        throw new MissingRowError(this.database.name, key);
    for (const row of history) this.#history.run(realm, sequence, valuesOf(row, HISTORY_COLUMNS));
    for (const row of audits) this.#audit.run(realm, sequence, valuesOf(row, AUDIT_COLUMNS));
  }

  #update(row: ElementRow): RunResult {
    if (!row.isRevision) return this.#rewrite.run(valuesOf(row, VALUE_COLUMNS), this.realm, valuesOf(row, KEY_COLUMNS));
    // Spares SQLite the layout, which is half of a row.
    const { name, updated_by, version, updated, content, kind, type, id } = row;
    return this.#revise.run(name, updated_by, version, updated, content, this.realm, kind, type, id);
  }
}

function valuesOf<Row extends ElementRow | AuditRow>(row: Row, columns: readonly (keyof Row)[]): unknown[] {
  return columns.map((column) => row[column]);
}
