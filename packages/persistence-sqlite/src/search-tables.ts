import { TABLES } from '@strolch/persistence-sql';
import { SEARCH_TABLE_PREFIX } from '@strolch/persistence-sql/internal';
import type { Revision, SearchTable, Sql, Tuple } from '@strolch/persistence-sql/internal';
import type { Statement } from 'better-sqlite3';
import { tokenOf } from './dialect.js';
import type { Database } from './driver.js';
import { dropTriggers, tablesWithTriggers, triggersOf, isOfType } from './triggers.js';

const MOST_STATEMENTS = 200;

/** The tables of ordered and text indexes, and the statements of searches. */
export class SearchTables {
  readonly #statements = new Map<string, Statement>();

  constructor(
    private readonly database: Database,
    private readonly realm: string,
  ) {}

  rowsOf({ text, values }: Sql): Tuple[] {
    return this.#prepared(text).raw().all(values) as Tuple[];
  }

  /** Creates those that are missing, and drops those of the realm that are no longer wanted. */
  keep(wanted: readonly SearchTable[]): void {
    const { database, realm } = this;
    const existing = tablesWithTriggers(database, SEARCH_TABLE_PREFIX, realm);
    const statements = [
      ...existing
        .filter((table) => !wanted.some(({ name }) => name === table))
        .flatMap((table) => [
          ...dropTriggers(table),
          ...['', '_pending', '_grams'].map((suffix) => `DROP TABLE IF EXISTS ${table}${suffix}`),
        ]),
      ...wanted.filter(({ name }) => !existing.includes(name)).flatMap((table) => creation(table, realm)),
    ];
    if (statements.length === 0) return;
    this.#statements.clear();
    database.transaction(() => database.exec(statements.join(';\n'))).immediate();
  }

  /** Nothing else writes between the reading and the writing, so no stamp is needed. */
  revise(table: SearchTable, pending: Sql, revisionOf: (row: Tuple) => Revision): Revision[] {
    const { database } = this;
    const revisions = this.rowsOf(pending).map(revisionOf);
    if (revisions.length === 0) return revisions;
    // What a power cut undoes of this is pending again.
    database.pragma('synchronous = NORMAL');
    try {
      database.transaction(() => revisions.forEach((revision) => this.#apply(table, revision))).immediate();
    } finally {
      database.pragma('synchronous = FULL');
    }
    return revisions;
  }

  #apply({ name, pending, keys }: SearchTable, { id, entry }: Revision): void {
    this.#prepared(`DELETE FROM ${pending} WHERE element = ?`).run(id);
    if (!keys) {
      const number = this.#prepared(`SELECT number FROM ${name} WHERE element = ?`).pluck().get(id);
      if (number !== undefined) this.#prepared(`DELETE FROM ${name}_grams WHERE rowid = ?`).run(number);
    }
    if (!entry) this.#prepared(`DELETE FROM ${name} WHERE element = ?`).run(id);
    else if ('key' in entry)
      this.#prepared(
        `INSERT INTO ${name} VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET key = excluded.key WHERE key <> excluded.key`,
      ).run(id, entry.key, entry.place);
    else {
      const { lastInsertRowid } = this.#prepared(`REPLACE INTO ${name} (element) VALUES (?)`).run(id);
      const words = entry.grams.map(tokenOf).join(' ');
      this.#prepared(`INSERT INTO ${name}_grams (rowid, grams) VALUES (?, ?)`).run(BigInt(lastInsertRowid), words);
    }
  }

  #prepared(text: string): Statement {
    let statement = this.#statements.get(text);
    if (statement) return statement;
    if (this.#statements.size >= MOST_STATEMENTS) this.#statements.clear();
    this.#statements.set(text, (statement = this.database.prepare(text)));
    return statement;
  }
}

function creation({ name, pending, definition }: SearchTable, realm: string): string[] {
  const entries = definition.parts
    ? [
        `CREATE TABLE ${name} (element text PRIMARY KEY, key blob NOT NULL, place blob NOT NULL) WITHOUT ROWID`,
        `CREATE INDEX ${name}_up ON ${name} (key, place)`,
        `CREATE INDEX ${name}_down ON ${name} (key DESC, place)`,
      ]
    : [
        `CREATE TABLE ${name} (number integer PRIMARY KEY, element text NOT NULL UNIQUE)`,
        `CREATE VIRTUAL TABLE ${name}_grams USING fts5 (grams, content = '', contentless_delete = 1, detail = none, tokenize = ascii)`,
      ];
  const note = (row: string): string[] => [
    `INSERT INTO ${pending} (element) VALUES (${row}.id) ON CONFLICT DO NOTHING`,
  ];
  return [
    ...entries,
    `CREATE TABLE ${pending} (element text PRIMARY KEY, stamp integer) WITHOUT ROWID`,
    `INSERT INTO ${pending} (element) SELECT id FROM ${TABLES.elements} e WHERE ${isOfType('e', realm, definition)}`,
    ...triggersOf(name, realm, definition, { insert: note('new'), update: note('new'), delete: note('old') }),
  ];
}
