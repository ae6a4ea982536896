import type { Batch, Reading, ScanQuery } from '@strolch/engine';
import type { Effort, Question, SearchIndexDefinition, Selection, StoreFinder } from '@strolch/engine/internal';
import type { RootElement } from '@strolch/model';
import { conjunctsOf, matcherOf, type ConditionData, type TypeKey } from '@strolch/query/internal';
import { MOST_CANDIDATES } from '../indexes.js';
import { CatchingUp } from './catching-up.js';
import type { FinderDatabase } from './database.js';
import { IndexSearch, type SearchContext } from './index-search.js';
import { OrderedWalk } from './ordered-walk.js';
import { isTooSlowFor, portionsOf } from './portions.js';
import { countRows, firstOf, firstRows } from './row-search.js';
import { SearchTable } from './search-table.js';
import { allOf, isNotFalse, TRUE, type Sql } from './sql.js';
import { TypeRows } from './type-rows.js';
import { verdictOf } from './verdicts.js';

/** So few candidates are read at once, and not left to a second statement. */
const READ_AT_ONCE = 200;
/** A search can name any type. */
const MOST_TYPES = 1000;

/** Answers searches by indexes where it has some, and else by SQL on the rows. */
export class SqlFinder implements StoreFinder {
  readonly #catchingUp: CatchingUp;
  readonly #rows = new Map<string, TypeRows>();
  #wanted: readonly SearchTable[] = [];
  /** Those of them that exist. */
  #tables: readonly SearchTable[] = [];

  constructor(private readonly database: FinderDatabase) {
    this.#catchingUp = new CatchingUp(database, (type) => this.#rowsOf(type));
  }

  setIndexes(definitions: readonly SearchIndexDefinition[]): Promise<void> {
    const known = new Map(this.#wanted.map((table) => [JSON.stringify(table.definition), table]));
    const tables = definitions.map(
      (each) => known.get(JSON.stringify(each)) ?? new SearchTable(this.database.realm, each),
    );
    // Two names can stand for the same index.
    const wanted = (this.#wanted = [...new Map(tables.map((table) => [table.name, table])).values()]);
    this.#tables = this.#tables.filter((table) => wanted.includes(table));
    return this.#catchingUp.keep(wanted, () => (this.#tables = wanted.filter((table) => this.#wanted.includes(table))));
  }

  async scan(query: ScanQuery, condition: ConditionData, effort: Effort): Promise<Reading<RootElement[]>> {
    if (conjunctsOf(condition).length === 0) return this.database.scanWhere(query, TRUE);
    const { database } = this;
    const whereIn = async (context: SearchContext): Promise<[narrowed: Sql, mayMatch: Sql]> => [
      (await new IndexSearch(context).narrow(0)).where,
      isTooSlowFor(database, condition)
        ? TRUE
        : isNotFalse(verdictOf(condition, await context.rows.context(context.session), MOST_CANDIDATES)),
    ];
    const question = { ...query, condition };
    // The scan takes a connection of its own, so the session must have ended.
    if (!database.isEmbedded) return database.scanWhere(query, allOf(await this.#searching(question, effort, whereIn)));
    return this.#searching(question, effort, async (context) => {
      const [narrowed, mayMatch] = await whereIn(context);
      let page: Reading<RootElement[]> = { value: [], sequence: 0 };
      for await (const portion of portionsOf(context, narrowed, query.after)) {
        const more = await database.scanWhere(
          { ...query, limit: query.limit - page.value.length },
          allOf([portion, mayMatch]),
        );
        page = { ...more, value: page.value.concat(more.value) };
        if (page.value.length === query.limit) break;
      }
      return page;
    });
  }

  first(selection: Selection, effort: Effort): Promise<Reading<RootElement[] | undefined>> {
    return this.#reading(selection, effort, async (context) => {
      const walked = await new OrderedWalk(context).first(selection);
      if (walked) return walked;
      const { where, elements } = await new IndexSearch(context).narrow(READ_AT_ONCE);
      effort.examined += elements?.length ?? 0;
      return elements ? firstOf(elements, selection) : firstRows(context, selection, where);
    });
  }

  count(question: Question, effort: Effort): Promise<Reading<number | undefined>> {
    return this.#reading(question, effort, async (context) => {
      const indexes = new IndexSearch(context);
      const counted = await indexes.count();
      if (counted !== undefined) return counted;
      const { where, elements } = await indexes.narrow(READ_AT_ONCE);
      effort.examined += elements?.length ?? 0;
      return elements ? elements.filter(matcherOf(question.condition)).length : countRows(context, where);
    });
  }

  /** Has the indexes catch up with a batch that was committed. */
  notice({ commits }: Batch): void {
    for (const table of this.#tables)
      if (commits.some(({ changes }) => changes.some((change) => isSameType(change, table.definition))))
        this.#catchingUp.soon(table);
  }

  close(): Promise<void> {
    return this.#catchingUp.close();
  }

  #reading<T>(question: Question, effort: Effort, work: (context: SearchContext) => Promise<T>): Promise<Reading<T>> {
    return this.#searching(question, effort, async (context) => ({
      value: await work(context),
      ...(await context.session.head()),
    }));
  }

  async #searching<T>(question: Question, effort: Effort, work: (context: SearchContext) => Promise<T>): Promise<T> {
    const { database } = this;
    const [rows, { condition }, known] = [this.#rowsOf(question), question, this.#tables];
    const onPending = (table: SearchTable): void => void (this.#tables.includes(table) && this.#catchingUp.soon(table));
    const searchBy = (tables: readonly SearchTable[]): Promise<T> =>
      database.withSession((session) => work({ database, session, rows, tables, condition, effort, onPending }));
    try {
      return await searchBy(known.filter(({ definition }) => isSameType(definition, question)));
    } catch (error) {
      if (!database.lacksTable?.(error)) throw error;
      if (this.#tables === known) {
        this.#tables = [];
        // If that fails, searches go without them until the indexes are next set.
        this.setIndexes(this.#wanted.map(({ definition }) => definition)).catch(() => undefined);
      }
      return searchBy([]);
    }
  }

  #rowsOf({ objectType, type }: TypeKey): TypeRows {
    const name = `${objectType}/${type}`;
    let rows = this.#rows.get(name);
    if (rows) return rows;
    if (this.#rows.size >= MOST_TYPES) this.#rows.clear();
    this.#rows.set(name, (rows = new TypeRows(this.database.dialect, this.database.realm, { objectType, type })));
    return rows;
  }
}

function isSameType(a: TypeKey, b: TypeKey): boolean {
  return a.type === b.type && a.objectType === b.objectType;
}
