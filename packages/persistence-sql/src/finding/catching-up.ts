import { setImmediate as nextTurn } from 'node:timers/promises';
import type { TypeKey } from '@strolch/query/internal';
import type { FinderDatabase } from './database.js';
import type { SearchTable } from './search-table.js';
import { raw, sql } from './sql.js';
import type { TypeRows } from './type-rows.js';

/** So many elements take a few milliseconds, for which requests wait, and so may a commit that changes one of them. */
const SLICE = 200;
/** Commits in quick succession share the work. */
const DELAY_MILLIS = 20;
const REVISIONS_PER_TIDYING = 5000;

/** Gives pending elements their entries, one piece of work at a time. Searches are right without it, but slower. */
export class CatchingUp {
  readonly #due = new Set<SearchTable>();
  readonly #untidy = new WeakMap<SearchTable, number>();
  #work: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    private readonly database: FinderDatabase,
    private readonly rowsOf: (type: TypeKey) => TypeRows,
  ) {}

  /** What fails stays pending, and the next commit or search asks again. */
  soon(table: SearchTable): void {
    if (this.#closed) return;
    this.#due.add(table);
    this.#timer ??= setTimeout(() => {
      void this.#inTurn(async () => {
        this.#timer = undefined;
        for (const due of [...this.#due]) await this.#pass(due).catch(() => undefined);
      });
    }, DELAY_MILLIS).unref();
  }

  /** Makes these the tables of the database. Nothing may ask for another afterwards. */
  keep(tables: readonly SearchTable[], onCreated: () => void): Promise<void> {
    return this.#inTurn(async () => {
      // Most searches of an embedded store that still use another table end within this turn.
      await nextTurn();
      for (const due of this.#due) if (!tables.includes(due)) this.#due.delete(due);
      await this.database.keepTables(tables);
      onCreated();
      for (const table of tables) await this.#pass(table);
    });
  }

  /** Ends after the slice that is under way. */
  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#work;
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#work.then(() => (this.#closed ? undefined : work()));
    this.#work = done.catch(() => undefined);
    return done;
  }

  /** Once through the ids, so that it ends however much is written meanwhile. */
  async #pass(table: SearchTable): Promise<void> {
    this.#due.delete(table);
    let untidy = this.#untidy.get(table) ?? 0;
    for (let after = ''; !this.#closed; await nextTurn()) {
      const slice = sql`SELECT * FROM ${raw(table.pending)} WHERE element > ${after} ORDER BY element LIMIT ${raw(SLICE)}`;
      const rows = this.rowsOf(table.definition);
      const { statement, elementIn } = rows.withElements(raw('c.element, c.stamp'), sql`(${slice}) c`);
      const revisions = await this.database.revise(table, sql`${statement} ORDER BY c.element`, (row) => {
        const element = elementIn(row);
        return { id: row[0] as string, stamp: row[1], entry: element && table.entryOf(element) };
      });
      untidy += revisions.length;
      if (revisions.length < SLICE) break;
      after = revisions.at(-1)!.id;
    }
    const isDue = untidy >= REVISIONS_PER_TIDYING && !this.#closed;
    this.#untidy.set(table, isDue ? 0 : untidy);
    if (isDue) await this.database.tidy?.(table);
  }
}
