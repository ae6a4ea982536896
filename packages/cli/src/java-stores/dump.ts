import type { Seed } from '@strolch/agent/store';
import type { WarningListener } from '@strolch/errors';
import { Database } from '@strolch/persistence-sqlite/internal';
import { linesOfDump } from './dump-lines.js';
import { DumpParser } from './dump-parser.js';
import { readJavaTables, type JavaTables, type Row } from './tables.js';

/** A dump has its rows in no order and may not fit in memory, so they are sorted in a temporary database. */
export async function* readJavaDump(file: string, onWarning: WarningListener): AsyncGenerator<Seed> {
  const staging = new Database('');
  try {
    staging.exec(
      'CREATE TABLE staged (source TEXT, type TEXT, id TEXT, version INTEGER, date INTEGER, row TEXT); BEGIN',
    );
    const insert = staging.prepare('INSERT INTO staged VALUES (?, ?, ?, ?, ?, ?)');
    const parser = new DumpParser(file, (table, row) => {
      // Padded, audit ids sort as numbers.
      const id = table === 'audits' ? row.id?.padStart(20, '0') : row.id;
      insert.run(table, row.type, id, row.version, Date.parse(row.date ?? '') || 0, JSON.stringify(row));
    });
    for await (const lines of linesOfDump(file)) for (const line of lines) parser.write(line);
    parser.end();

    const tables: JavaTables = {
      description: file,
      has: (table) => parser.tables.has(table),
      isEmpty: (table) => !staging.prepare('SELECT 1 FROM staged WHERE source = ?').get(table),
      *rows(table, order) {
        const select = staging.prepare<[string], string>(
          `SELECT row FROM staged WHERE source = ? ORDER BY ${order.join(', ')}`,
        );
        for (const json of select.pluck().iterate(table)) yield JSON.parse(json) as Row;
      },
    };
    yield* readJavaTables(tables, onWarning);
  } finally {
    staging.close();
  }
}
