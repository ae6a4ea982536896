import type { RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { filtersOf, joinRanges, type ConditionData } from '@strolch/query/internal';
import type { IndexReader } from '../ordering/first-matches.js';
import { planOf } from '../ordering/plan.js';
import type { IndexDefinition } from '../store/contract.js';
import type { Effort, OrderedIndexDefinition, SearchIndexDefinition } from '../store/finder.js';
import type { MaybePromise } from '../time/clock.js';
import { candidateIds } from './candidates.js';
import { requiredGramsOf } from './grams.js';
import { OrderedIndex, UNPLACED_RANGE } from './ordered-index.js';
import { indexNameOf, isIndexFor, ParameterIndex } from './parameter-index.js';
import { TextIndex } from './text-index.js';

export type AnyIndexDefinition = IndexDefinition | SearchIndexDefinition;

export interface Index {
  replace(id: string, before: RootElement | undefined, after: RootElement | undefined): void;
}

/** The elements with these ids, each in its place, or undefined where there is none. */
export type Load = (ids: readonly string[]) => MaybePromise<(RootElement | undefined)[]>;

const FEW = 200;
/** So many are handled without a pause. */
const MOST_AT_ONCE = 5000;
const MOST_WALKED = 20_000;
/** A walk that gives up has cost a small part of the scan that follows it. */
const WALKED_SHARE = 1 / 20;

/** The indexes of one type, in memory. They hold ids. A new one follows the changes at once, and is used when it is complete. */
export class TypeIndexes {
  #all: ReadonlyMap<string, Index> = new Map();
  #following: readonly Index[] = [];
  readonly #incomplete = new Set<Index>();
  #plain: readonly ParameterIndex[] = [];
  #ordered: readonly OrderedIndex[] = [];
  #text: TextIndex | undefined;

  /** Each must be given every element, as it is then, by `replace(id, undefined, element)`. */
  get incomplete(): Index[] {
    return [...this.#incomplete];
  }

  /** Keeps those that it has, and drops the others. */
  set(definitions: readonly AnyIndexDefinition[]): void {
    const known = this.#all;
    this.#all = new Map(
      definitions.map((definition) => {
        const key = JSON.stringify(definition);
        return [key, known.get(key) ?? indexFor(definition)];
      }),
    );
    this.#following = [...this.#all.values()];
    for (const [key, index] of known) if (!this.#all.has(key)) this.#incomplete.delete(index);
    for (const [key, index] of this.#all) if (!known.has(key)) this.#incomplete.add(index);
    this.complete([]);
  }

  complete(indexes: readonly Index[]): void {
    for (const index of indexes) this.#incomplete.delete(index);
    const ready = this.#following.filter((index) => !this.#incomplete.has(index));
    this.#plain = ready.filter((index) => index instanceof ParameterIndex);
    this.#ordered = ready.filter((index) => index instanceof OrderedIndex);
    this.#text = ready.find((index) => index instanceof TextIndex);
  }

  replace(id: string, before: RootElement | undefined, after: RootElement | undefined): void {
    for (const index of this.#following) index.replace(id, before, after);
  }

  /** Works on what `lookUp` still needs for the filters, for up to `count` values. Tells whether nothing is left. */
  prepare(filters: readonly Filter[], count: number): boolean {
    return filters.every((filter) => this.#plainFor(filter)?.prepare(filter, count) ?? true);
  }

  /** The ids of all elements that may pass, by the index that gives the fewest. Undefined if none gives at most `most`. */
  lookUp(
    filters: readonly Filter[],
    condition: ConditionData | undefined,
    most: number,
    effort?: Effort,
  ): string[] | undefined {
    let best: { ids: string[]; name: string | undefined } | undefined;
    const room = (): number => (best ? best.ids.length - 1 : most);
    const offer = (ids: string[] | undefined, name: string | undefined): void => void (ids && (best = { ids, name }));
    if (condition) {
      offer(this.withText(condition, most), this.#text?.definition.name);
      for (const index of this.#ordered) {
        // A plain index on the same parameter is quicker, and tells the cases apart.
        if (isServedByPlain(index.definition, filters, this.#plain)) continue;
        const { narrows, ranges } = planOf(index.definition, condition);
        if (narrows) offer(index.idsIn([UNPLACED_RANGE, ...ranges], room()), index.definition.name);
      }
    }
    const plain = room() >= 0 ? candidateIds(filters, (filter) => this.#plainFor(filter), room()) : undefined;
    offer(plain && [...plain.ids], plain?.index && indexNameOf(plain.index.definition));
    if (best?.name !== undefined) effort?.indexes.add(best.name);
    return best?.ids;
  }

  /** As `lookUp`, by the text index alone. */
  withText(condition: ConditionData, most: number, effort?: Effort): string[] | undefined {
    const required = this.#text && requiredGramsOf(condition);
    const ids = required?.length ? this.#text!.candidates(required, most) : undefined;
    if (ids) effort?.indexes.add(this.#text!.definition.name);
    return ids;
  }

  /** How many match among those that have a place in an index, and the ids of the others. Undefined if no index tells. */
  count(condition: ConditionData, effort: Effort): { placed: number; unplaced: string[] } | undefined {
    for (const index of this.#ordered) {
      const { isExact, ranges } = planOf(index.definition, condition);
      const unplaced = isExact && index.idsIn([UNPLACED_RANGE], MOST_AT_ONCE);
      if (!unplaced) continue;
      effort.indexes.add(index.definition.name);
      return { placed: ranges.reduce((sum, range) => sum + index.count(range), 0), unplaced };
    }
    return undefined;
  }

  /** For the first `limit` matches among `size` elements. `sift` is a further way to find that few pass. */
  reader(
    load: Load,
    size: number,
    limit: number,
    effort: Effort,
    sift?: (filters: readonly Filter[], most: number) => RootElement[] | undefined,
  ): IndexReader {
    const ordered = new Map(this.#ordered.map((index) => [index.definition, index]));
    const existing = async (ids: readonly string[] | undefined): Promise<RootElement[] | undefined> =>
      ids && (await load(ids)).filter((element) => element !== undefined);
    return {
      indexes: [...ordered.keys()],
      budget: Math.min(size * WALKED_SHARE + FEW + 2 * limit, MOST_WALKED),
      unplaced: (index) => existing(ordered.get(index)!.idsIn([UNPLACED_RANGE], MOST_AT_ONCE)),
      read: async (index, stretch) => {
        const entries = ordered.get(index)!.read(stretch);
        const loading = load(entries.map(({ id }) => id));
        // A load that takes time may meet later changes, and so may an index that has been dropped meanwhile.
        const isCurrent = !(loading instanceof Promise) && this.#following.includes(ordered.get(index)!);
        const elements = await loading;
        return entries.map(({ key, id }, at) => {
          const element = elements[at];
          const hasKey = isCurrent || (element && ordered.get(index)!.keys.keyOf(element) === key);
          return { key, id, element: hasKey ? element : undefined };
        });
      },
      // With so many matches, a walk looks at as many elements as there are matches.
      few: (condition) => {
        const filters = joinRanges(filtersOf(condition)).filter((filter) => this.prepare([filter], MOST_AT_ONCE));
        const most = Math.max(Math.sqrt(limit * size), FEW);
        const ids = this.lookUp(filters, condition, most, effort);
        return ids ? existing(ids) : sift?.(filters, most);
      },
    };
  }

  #plainFor(filter: Filter): ParameterIndex | undefined {
    return this.#plain.find(({ definition }) => isIndexFor(definition, filter));
  }
}

function indexFor(definition: AnyIndexDefinition): Index {
  if ('bagId' in definition) return new ParameterIndex(definition);
  return definition.parts ? new OrderedIndex(definition) : new TextIndex(definition);
}

function isServedByPlain(
  { parts: [part, ...more] }: OrderedIndexDefinition,
  filters: readonly Filter[],
  plain: readonly ParameterIndex[],
): boolean {
  if (more.length > 0 || part?.source.kind !== 'parameter') return false;
  const field = part.source;
  return plain.some(
    ({ definition }) =>
      isIndexFor(definition, { field }) &&
      filters.some((filter) => 'oneOf' in filter && isIndexFor(definition, filter)),
  );
}
