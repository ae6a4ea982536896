import type { Batch, IndexDefinition, Reading, ScanQuery } from '@strolch/engine';
import { firstMatches, letRequestsIn, Turn, TypeIndexes } from '@strolch/engine/internal';
import type { Effort, Question, SearchIndexDefinition, Selection } from '@strolch/engine/internal';
import type { RootElement } from '@strolch/model';
import { conjunctsOf, matcherOf, type ConditionData, type TypeKey } from '@strolch/query/internal';
import type { Contents } from './contents.js';

/** They are collected and sorted anew for each page, so with more than these a scan is as quick. */
const MOST_CANDIDATES = 100_000;
const VALUES_PER_STEP = 4096;

/** The indexes of a store that is not cached. They are kept in memory, as its ids are, and built at every start. */
export class Indexes {
  #types = new Map<string, { readonly key: TypeKey; readonly indexes: TypeIndexes }>();
  #plain: readonly IndexDefinition[] = [];
  #searching: readonly SearchIndexDefinition[] = [];
  #building: Promise<unknown> = Promise.resolve();

  constructor(private readonly contents: Contents) {}

  /** Resolves when they are built. The kind that is not given stays as it is. */
  set({ plain = this.#plain, searching = this.#searching }: Declared): Promise<void> {
    [this.#plain, this.#searching] = [plain, searching];
    const definitions = [...plain, ...searching];
    const known = this.#types;
    this.#types = new Map(
      definitions.map((key) => [nameOf(key), known.get(nameOf(key)) ?? { key, indexes: new TypeIndexes() }]),
    );
    for (const [name, { indexes }] of this.#types) indexes.set(definitions.filter((key) => nameOf(key) === name));
    // After a pause, so that one reading of the files serves both kinds.
    const building = this.#building.then(letRequestsIn).then(async () => {
      for (const { key, indexes } of this.#types.values()) await this.#build(key, indexes);
    });
    this.#building = building.catch(() => undefined);
    return building;
  }

  /** Also ends a build. */
  clear(): void {
    this.#types.clear();
  }

  /** Nothing may run between this and the change of the contents. */
  apply({ commits }: Batch): void {
    if (this.#types.size === 0) return;
    for (const { changes } of commits)
      for (const change of changes) this.#of(change)?.replace(change.id, change.before, change.after);
  }

  async scan(query: ScanQuery, condition?: ConditionData, effort?: Effort): Promise<RootElement[]> {
    for (const turn = new Turn(); this.#of(query)?.prepare(query.filters, VALUES_PER_STEP) === false;)
      if (turn.isOver) await turn.next();
    const ids = this.#of(query)?.lookUp(query.filters, condition, MOST_CANDIDATES, effort);
    return this.contents.scan(ids ? { ...query, filters: [{ field: 'id', oneOf: ids }] } : query);
  }

  async first(selection: Selection, effort: Effort): Promise<RootElement[] | undefined> {
    const load = (ids: readonly string[]): Promise<(RootElement | undefined)[]> => this.#load(selection, ids);
    const reader = this.#of(selection)?.reader(load, this.#sizeOf(selection), selection.limit, effort);
    return reader && firstMatches(reader, selection, effort);
  }

  async count(question: Question, effort: Effort): Promise<Reading<number | undefined>> {
    const [{ condition }, { sequence }] = [question, this.contents];
    if (conjunctsOf(condition).length === 0) return { value: this.#sizeOf(question), sequence };
    const counted = this.#of(question)?.count(condition, effort);
    if (!counted?.unplaced.length) return { value: counted?.placed, sequence };
    const unplaced = await this.#load(question, counted.unplaced);
    effort.examined += unplaced.length;
    // After a commit, the files no longer show what the index has counted.
    if (this.contents.sequence !== sequence) return { value: undefined, sequence };
    const matches = matcherOf(condition);
    return { value: counted.placed + unplaced.filter((element) => element && matches(element)).length, sequence };
  }

  async #build(key: TypeKey, indexes: TypeIndexes): Promise<void> {
    const [{ objectType, type }, { catalog }] = [key, this.contents];
    const building = indexes.incomplete;
    if (building.length === 0) return;
    const turn = new Turn();
    for (let id; (id = catalog.idAfter(objectType, type, id)) !== undefined;) {
      if (this.#of(key) !== indexes) return;
      // Read and entered in one step, so that no commit comes between.
      const element = this.contents.get({ objectType, type, id });
      for (const index of building) index.replace(id, undefined, element);
      if (turn.isOver) await turn.next();
    }
    indexes.complete(building);
  }

  async #load({ objectType, type }: TypeKey, ids: readonly string[]): Promise<(RootElement | undefined)[]> {
    const [elements, turn] = [[] as (RootElement | undefined)[], new Turn()];
    for (const id of ids) {
      elements.push(this.contents.get({ objectType, type, id }));
      if (turn.isOver) await turn.next();
    }
    return elements;
  }

  #sizeOf({ objectType, type }: TypeKey): number {
    return this.contents.catalog.counts(objectType).get(type) ?? 0;
  }

  #of(key: TypeKey): TypeIndexes | undefined {
    return this.#types.get(nameOf(key))?.indexes;
  }
}

interface Declared {
  readonly plain?: readonly IndexDefinition[];
  readonly searching?: readonly SearchIndexDefinition[];
}

function nameOf({ objectType, type }: TypeKey): string {
  return `${objectType}/${type}`;
}
