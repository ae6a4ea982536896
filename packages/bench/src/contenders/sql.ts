import { join } from 'node:path';
import { Database } from '@strolch/persistence-sqlite/internal';
import createKnex from 'knex';
import { AUTHORS, COUNTRIES, plainBook, scatter } from '../data.js';
import { check, millisOf, rateOf, type Contender, type Prepared, type Setting } from '../measure.js';
import { startApp } from './app.js';
import { checkReport } from './expected.js';

const BOOKS =
  'CREATE TABLE books (id text PRIMARY KEY, name text, author text, quantity integer, isbn text, price real, published text, description text)';

export const BOOK_DATABASE = 'books.sqlite';

/** The books in an ordinary table, as durable as Strolch's. */
export function createBookDatabase({ folder, size }: Setting): Database {
  const database = new Database(join(folder, BOOK_DATABASE));
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = FULL');
  database.exec(
    `${BOOKS}; CREATE TABLE authors (id text PRIMARY KEY, name text, country text); CREATE TABLE countries (id text PRIMARY KEY, name text)`,
  );
  const [book, author, country] = [
    'books VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
    'authors VALUES (?, ?, ?)',
    'countries VALUES (?, ?)',
  ].map((into) => database.prepare(`INSERT INTO ${into}`));
  database.transaction(() => {
    for (let i = 0; i < size; i++) book!.run(Object.values(plainBook(i)));
    for (let i = 0; i < AUTHORS; i++) author!.run(`author-${i}`, `Author ${i}`, `country-${i % COUNTRIES}`);
    for (let i = 0; i < COUNTRIES; i++) country!.run(`country-${i}`, `Country ${i}`);
  })();
  database.pragma('wal_checkpoint(TRUNCATE)');
  return database;
}

export async function sqliteJoin(setting: Setting): Promise<Prepared> {
  const join = createBookDatabase(setting).prepare(`
    SELECT b.name AS title, b.isbn, b.quantity, a.name AS author, c.name AS country
    FROM books b LEFT JOIN authors a ON a.id = b.author LEFT JOIN countries c ON c.id = a.country
    WHERE b.quantity > 10 ORDER BY b.name COLLATE NOCASE`);
  async function run(): Promise<number> {
    let json = '';
    const millis = await millisOf(() => (json = JSON.stringify(join.all())));
    checkReport(json, setting.size);
    return millis;
  }
  return { run };
}

export async function preparedUpdates(setting: Setting): Promise<Prepared> {
  const database = createBookDatabase(setting);
  const update = database.prepare('UPDATE books SET quantity = quantity + 1 WHERE id = ?');
  const next = scatter(setting.size);
  const commit = database.transaction(() => {
    for (let row = 0; row < 32; row++) check('the rows changed', update.run(`book-${next()}`).changes, 1);
  });
  return { run: async () => 32 * (await rateOf(1, commit)) };
}

export function knexUpdates(clients: number): Contender {
  return async ({ databaseUrl, size }) => {
    const knex = createKnex({ client: 'pg', connection: databaseUrl!, pool: { min: 0, max: clients } });
    await knex.raw(BOOKS);
    await knex.batchInsert(
      'books',
      Array.from({ length: size }, (_, i) => plainBook(i)),
      1000,
    );
    await knex.raw('ANALYZE books');
    const next = scatter(size);
    const one = async (): Promise<void> =>
      check(
        'the rows changed',
        await knex('books')
          .where({ id: `book-${next()}` })
          .increment('quantity', 1),
        1,
      );
    return { run: () => rateOf(clients, one), finish: () => knex.destroy() };
  };
}

/** Reads the JSON of the rows that an agent would, and nothing else of them, with the bare driver. */
export function selectAll(store: 'SQLite' | 'PostgreSQL'): Contender {
  return async (setting) => {
    await (await startApp(setting, store)).agent.destroy();
    const query = "SELECT content FROM strolch_elements WHERE type = 'Book'";
    const runOf = (contents: () => unknown[] | Promise<unknown[]>) => () =>
      millisOf(async () => check('the number of books', (await contents()).length, setting.size));
    if (store === 'SQLite') {
      const select = new Database(join(setting.folder, 'data/defaultRealm.sqlite')).prepare<[], string>(query).pluck();
      return { run: runOf(() => select.all().map((content): unknown => JSON.parse(content))) };
    }
    const knex = createKnex({ client: 'pg', connection: setting.databaseUrl! });
    // pg parses the JSON itself.
    return { run: runOf(async () => (await knex.raw<{ rows: unknown[] }>(query)).rows), finish: () => knex.destroy() };
  };
}
