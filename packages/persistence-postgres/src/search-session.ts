import type { Head } from '@strolch/engine';
import { TABLES } from '@strolch/persistence-sql';
import { raw, sql, type Session, type Sql, type Tuple } from '@strolch/persistence-sql/internal';
import type pg from 'pg';

/** For each connection. The server keeps them until that ends, and further ones are planned each time. */
const MOST_PREPARED = 100;
const LONGEST_PREPARED = 5000;
const NAMES = new WeakMap<pg.Client, Map<string, string>>();

/** Each statement also asks for the head, which saves a round trip and makes that the head of its answer. */
export class SearchSession implements Session {
  #head: Head | undefined;

  constructor(
    private readonly connection: pg.Client,
    private readonly realm: string,
  ) {}

  async ask(statement: Sql): Promise<Tuple[]> {
    const head = sql`SELECT max(sequence) AS sequence, max(batch) AS batch FROM ${raw(TABLES.realms)} WHERE realm = ${this.realm}`;
    const whole = sql`SELECT * FROM (${head}) head LEFT JOIN (${statement}) answer ON TRUE`;
    const rows = await rowsOf(this.connection, whole, this.#nameOf(whole.text));
    const [sequence, batch, first] = rows[0]!;
    this.#head = { sequence: Number(sequence), id: (batch as string | null) ?? '' };
    return first === null ? [] : rows.map((row) => row.slice(2));
  }

  async head(): Promise<Head> {
    if (!this.#head) await this.ask(raw('SELECT 1'));
    return this.#head!;
  }

  #nameOf(text: string): string | undefined {
    let names = NAMES.get(this.connection);
    if (!names) NAMES.set(this.connection, (names = new Map<string, string>()));
    if (!names.has(text) && names.size < MOST_PREPARED && text.length <= LONGEST_PREPARED)
      names.set(text, `search-${names.size}`);
    return names.get(text);
  }
}

export async function rowsOf(connection: pg.Client, { text, values }: Sql, name = ''): Promise<Tuple[]> {
  let number = 0;
  const numbered = text.replaceAll('?', () => `$${++number}`);
  return (await connection.query<unknown[]>({ name, text: numbered, values: [...values], rowMode: 'array' })).rows;
}
