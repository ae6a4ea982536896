// The questions of F3 in hand-written SQL, on an ordinary table with the indexes that suit them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Database } from '@strolch/persistence-sqlite/internal';
import pg from 'pg';
import { plainBook } from '../data.js';
import type { Contender, Setting } from '../measure.js';
import { asking, listQuestions, PAGE, rareBooks, wordQuestions } from './questions.js';
import { BOOK_DATABASE, createBookDatabase } from './sql.js';

type SqlStore = 'SQLite' | 'PostgreSQL';
type Statement = <Row>(...values: (string | number)[]) => Row[] | Promise<Row[]>;
type Book = { readonly id: string };

interface Connection {
  /** Values stand as `?`. */
  prepare(sql: string): Statement;
  close(): Promise<void>;
}

const LIST_INDEX = 'CREATE INDEX books_list ON books (quantity, price DESC, id)';
const ROWS_PER_INSERT = 5000;

export function listInSql(store: SqlStore, counts: boolean): Contender {
  return async (setting) => {
    const connection = await connect(store, setting);
    const matches = 'FROM books WHERE quantity = ? AND price >= ?';
    const page = connection.prepare(`SELECT * ${matches} ORDER BY price DESC, id LIMIT ${PAGE}`);
    const count = connection.prepare(`SELECT CAST(count(*) AS integer) AS size ${matches}`);
    const run = asking(listQuestions(setting.size), counts, async ({ quantity, price }) => ({
      data: await page<Book>(quantity, price),
      ...(counts && (await count<{ size: number }>(quantity, price))[0]),
    }));
    return { run, finish: () => connection.close() };
  };
}

export function rareWordInSql(store: SqlStore): Contender {
  return async (setting) => {
    const connection = await connect(store, setting);
    const page = connection.prepare(
      store === 'SQLite'
        ? `SELECT b.* FROM book_texts JOIN books b ON b.rowid = book_texts.rowid WHERE book_texts MATCH ?
           ORDER BY b.name COLLATE NOCASE, b.id LIMIT ${PAGE}`
        : `SELECT * FROM books WHERE name || ' ' || description ILIKE ? ORDER BY lower(name), id LIMIT ${PAGE}`,
    );
    const run = asking(wordQuestions(setting.size), false, async (word) => ({
      data: await page<Book>(store === 'SQLite' ? `"${word}"` : `%${word}%`),
    }));
    return { run, finish: () => connection.close() };
  };
}

/** The first to connect makes the table. */
async function connect(store: SqlStore, setting: Setting): Promise<Connection> {
  return store === 'SQLite' ? toSqlite(setting) : toPostgres(setting);
}

function toSqlite(setting: Setting): Connection {
  const file = join(setting.folder, BOOK_DATABASE);
  const database = existsSync(file) ? new Database(file) : indexed(createBookDatabase(setting), setting);
  return {
    prepare(sql) {
      const statement = database.prepare(sql);
      return (...values) => statement.all(...values) as never[];
    },
    close: async () => void database.close(),
  };
}

function indexed(database: Database, { size }: Setting): Database {
  const describe = database.prepare('UPDATE books SET description = ? WHERE id = ?');
  database.transaction(() => rareBooks(size).forEach(({ id, description }) => describe.run(description, id)))();
  database.exec(`${LIST_INDEX};
    CREATE VIRTUAL TABLE book_texts USING fts5(name, description, content = 'books', tokenize = 'trigram');
    INSERT INTO book_texts (book_texts) VALUES ('rebuild');
    INSERT INTO book_texts (book_texts) VALUES ('optimize');
    ANALYZE`);
  database.pragma('wal_checkpoint(TRUNCATE)');
  return database;
}

async function toPostgres({ databaseUrl, size }: Setting): Promise<Connection> {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  if ((await client.query("SELECT FROM pg_tables WHERE tablename = 'books'")).rowCount === 0) await fill(client, size);
  let statements = 0;
  return {
    prepare(sql) {
      let place = 0;
      const [name, text] = [`statement${++statements}`, sql.replaceAll('?', () => `$${++place}`)];
      return async (...values) => (await client.query({ name, text, values })).rows as never[];
    },
    close: () => client.end(),
  };
}

async function fill(client: pg.Client, size: number): Promise<void> {
  await client.query(`CREATE TABLE books (id text COLLATE "C" PRIMARY KEY, name text COLLATE "C", author text,
    quantity integer, isbn text, price double precision, published text, description text)`);
  const rare = new Map(rareBooks(size).map((book) => [book.id, book]));
  for (let start = 0; start < size; start += ROWS_PER_INSERT) {
    const books = Array.from({ length: Math.min(ROWS_PER_INSERT, size - start) }, (_, at) => plainBook(start + at));
    await client.query('INSERT INTO books SELECT * FROM json_populate_recordset(NULL::books, $1)', [
      JSON.stringify(books.map((book) => rare.get(book.id) ?? book)),
    ]);
  }
  await client.query(`${LIST_INDEX}; CREATE EXTENSION IF NOT EXISTS pg_trgm;
    CREATE INDEX books_texts ON books USING gin ((name || ' ' || description) gin_trgm_ops)`);
  // Of Strolch's tables too, as the server would soon do by itself in the midst of a round.
  await client.query('VACUUM ANALYZE');
}
