import type { Effort } from '@strolch/engine/internal';
import type { RootElement } from '@strolch/model';
import { matcherOf, type ConditionData } from '@strolch/query/internal';
import { MOST_CANDIDATES } from '../indexes.js';
import { candidatesFor, plansFor, type Candidates } from './candidates.js';
import type { FinderDatabase, Session } from './database.js';
import type { SearchTable } from './search-table.js';
import { raw, sql, TRUE, type Sql } from './sql.js';
import type { TypeRows } from './type-rows.js';

export interface SearchContext {
  readonly database: FinderDatabase;
  readonly session: Session;
  readonly rows: TypeRows;
  /** Those of the type. */
  readonly tables: readonly SearchTable[];
  readonly condition: ConditionData;
  readonly effort: Effort;
  readonly onPending: (table: SearchTable) => void;
}

/** What the indexes leave of a type. */
export interface Narrowing {
  /** On the row of an element. */
  readonly where: Sql;
  /** The elements themselves, if they are so few. */
  readonly elements?: RootElement[] | undefined;
}

interface Probed {
  readonly elements: RootElement[] | undefined;
  readonly beside: number;
}

/** Reading so many elements takes about as long as a walk that must pass 99 in 100 entries by. */
export const FEW = 1000;

/** Asks the indexes which elements can match. */
export class IndexSearch {
  constructor(private readonly context: SearchContext) {}

  /** The elements that are pending or have no place. Undefined if they are too many. */
  async apartFrom(table: SearchTable, beside?: Sql): Promise<Probed | undefined> {
    return this.#probe({ query: table.candidatesIn([], this.context.database.dialect), table }, FEW, FEW, beside);
  }

  /** By the first index that leaves at most `most`. It reads the elements if they are at most `mostRead`. */
  async narrow(mostRead: number, most = MOST_CANDIDATES, condition = this.context.condition): Promise<Narrowing> {
    const { database, rows, tables, effort } = this.context;
    for (const candidates of candidatesFor(condition, rows.type, tables, database)) {
      const found = await this.#probe(candidates, mostRead, most);
      if (!found) continue;
      if (candidates.name !== undefined) effort.indexes.add(candidates.name);
      const where = database.dialect.hasIdAmong(sql`SELECT element FROM (${candidates.query}) candidates`);
      return { where, elements: found.elements };
    }
    return { where: TRUE };
  }

  /** By one statement. Undefined unless an index holds just the matches. */
  async count(): Promise<number | undefined> {
    const { tables, condition, effort } = this.context;
    const plan = plansFor(tables, condition).find(({ isExact }) => isExact);
    const found = plan && (await this.apartFrom(plan.table, plan.table.countIn(plan.ranges)));
    if (!plan || !found?.elements) return undefined;
    effort.indexes.add(plan.index.name);
    effort.examined += found.elements.length;
    return found.beside + found.elements.filter(matcherOf(condition)).length;
  }

  /** Undefined if there are more than `most`. The same statement computes the number `beside`. */
  async #probe(
    { query, table }: Candidates,
    mostRead: number,
    most: number,
    beside = raw(0),
  ): Promise<Probed | undefined> {
    const { rows, session, onPending } = this.context;
    const totals = sql`SELECT count(*) AS size, max(pending) AS pending, ${beside} AS beside FROM c`;
    const from = sql`(${totals}) totals LEFT JOIN c ON totals.size <= ${raw(mostRead)}`;
    const { statement, elementIn } = rows.withElements(raw('totals.*'), from);
    const found = await session.ask(sql`WITH c AS MATERIALIZED (${query} LIMIT ${raw(most + 1)}) ${statement}`);
    const [size = 0, pending, number = 0] = found[0]!.slice(0, 3).map(Number);
    if (table && pending) onPending(table);
    if (size > most) return undefined;
    const byId = new Map(found.flatMap((row) => elementIn(row) ?? []).map((element) => [element.id, element]));
    return { elements: size <= mostRead ? [...byId.values()] : undefined, beside: number };
  }
}
