import { firstMatches, planOf, Turn } from '@strolch/engine/internal';
import type { Entry, IndexReader, OrderedIndexDefinition, Selection, Stretch } from '@strolch/engine/internal';
import type { RootElement } from '@strolch/model';
import { conjunctionOf, type ConditionData } from '@strolch/query/internal';
import { MOST_CANDIDATES } from '../indexes.js';
import { FEW, IndexSearch, type SearchContext } from './index-search.js';
import { isTooSlowFor } from './portions.js';
import { firstOf } from './row-search.js';
import { fromBytes, type SearchTable } from './search-table.js';
import { isNotFalse, raw, sql, TRUE, type Sql } from './sql.js';
import { verdictOf } from './verdicts.js';

type Found = Entry & { readonly element: RootElement | undefined };

const MOST_ENTRIES = 20_000;

/** One search along an ordered index. The elements that are pending or have no place come with its first entries. */
export class OrderedWalk implements IndexReader {
  readonly indexes: readonly OrderedIndexDefinition[];
  budget: number = MOST_ENTRIES;
  /** The table, until they have been read. */
  #owing: SearchTable | undefined;
  /** Undefined if they are too many. */
  #apart: RootElement[] | undefined = [];
  #mayMatch: Sql | undefined;
  readonly #turn = new Turn();

  constructor(private readonly context: SearchContext) {
    this.indexes = context.tables.flatMap(({ definition }) => (definition.parts ? [definition] : []));
  }

  /** Undefined if no index gives the order, or the walk would take too long. */
  async first(selection: Selection): Promise<RootElement[] | undefined> {
    const [{ effort }, walking] = [this.context, { indexes: new Set<string>(), examined: 0 }];
    const walked = await firstMatches(this, selection, walking);
    effort.examined += walking.examined;
    if (walked && this.#owing) this.#apart = (await new IndexSearch(this.context).apartFrom(this.#owing))?.elements;
    if (!walked || !this.#apart) return undefined;
    for (const name of walking.indexes) effort.indexes.add(name);
    if (this.#apart.length === 0) return walked;
    const all = new Map([...this.#apart, ...walked].map((element) => [element.id, element]));
    effort.examined += all.size - walked.length;
    return firstOf([...all.values()], selection);
  }

  unplaced(index: OrderedIndexDefinition): RootElement[] {
    this.#owing = this.#tableOf(index);
    return [];
  }

  async read(index: OrderedIndexDefinition, stretch: Stretch): Promise<Found[]> {
    const [{ database, rows, session }, table] = [this.context, this.#tableOf(index)];
    if (database.isEmbedded && !this.#owing && this.#turn.isOver) await this.#turn.next();
    this.#mayMatch ??= await this.#beyond(index);
    let from = sql`SELECT element, key, 0 AS pending FROM (${table.entriesOf(stretch, database.dialect)}) entries`;
    if (this.#owing) {
      const apart = sql`${table.candidatesIn([], database.dialect)} LIMIT ${raw(FEW + 1)}`;
      from = sql`${from} UNION ALL SELECT element, NULL, pending FROM (${apart}) apart`;
    }
    const { statement, elementIn } = rows.withElements(
      raw('c.element, c.key, c.pending'),
      sql`(${from}) c`,
      this.#mayMatch,
    );
    const found = await session.ask(statement);
    if (this.#owing) {
      const apart = found.filter((row) => row[1] === null);
      if (apart.some((row) => row[2] === 1)) this.context.onPending(table);
      this.#owing = undefined;
      this.#apart = apart.length > FEW ? undefined : apart.flatMap((row) => elementIn(row) ?? []);
      if (!this.#apart) this.budget = 0;
    }
    const entries = found
      .filter((row) => row[1] !== null)
      .map((row): Found => {
        const [key, element] = [fromBytes(row[1] as Buffer), elementIn(row)];
        return {
          key,
          id: row[0] as string,
          element: element && table.keys!.keyOf(element) === key ? element : undefined,
        };
      });
    const upwards = stretch.reversed ? -1 : 1;
    return entries.sort((a, b) => (a.key === b.key ? (a.id < b.id ? -1 : 1) : a.key < b.key ? -upwards : upwards));
  }

  async few(condition: ConditionData): Promise<RootElement[] | undefined> {
    return (await new IndexSearch(this.context).narrow(FEW, FEW, condition)).elements;
  }

  /** Spares the walk the elements that fail what its ranges say nothing about. */
  async #beyond(index: OrderedIndexDefinition): Promise<Sql> {
    const { database, rows, session, condition } = this.context;
    const { rest } = planOf(index, condition);
    if (rest.length === 0 || isTooSlowFor(database, condition)) return TRUE;
    return isNotFalse(verdictOf(conjunctionOf(rest), await rows.context(session), MOST_CANDIDATES));
  }

  #tableOf(index: OrderedIndexDefinition): SearchTable {
    return this.context.tables.find(({ definition }) => definition === index)!;
  }
}
