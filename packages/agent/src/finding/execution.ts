import { Turn, type Batches, type Effort, type MaybePromise } from '@strolch/engine/internal';
import type { ObjectType, RootElement } from '@strolch/model';
import { BY_ID, comesAfter, FirstElements, isOwnValue, matcherOf } from '@strolch/query/internal';
import { relatedSourcesOf, sortValueBy } from '@strolch/query/internal';
import type { ConditionData, Matcher, OrderKey, Place, SortKey, SourceData, Viewer } from '@strolch/query/internal';
import type { Reader } from '../transaction/reader.js';
import { missingIndexOf } from './advice.js';
import { followsRelations, withPathsFollowed } from './paths.js';
import { RelatedElements } from './related.js';

/** All that decides which elements a search gives, and in which order. */
export interface Query {
  readonly reader: Reader;
  /** For the log. */
  readonly name: string;
  readonly objectTypes: readonly ObjectType[];
  /** Empty for all. */
  readonly types: readonly string[];
  /** If set, these are searched in place of the realm's. */
  readonly given?: readonly RootElement[] | undefined;
  readonly condition: ConditionData;
  readonly filters: readonly Matcher[];
  /** The first decides. */
  readonly order: readonly (OrderKey | SortKey)[];
  /** Paths lead only to what this one may get. */
  readonly viewer?: Viewer | undefined;
}

/** What a search did. */
export interface Explanation {
  /** The names of the indexes that it used. */
  readonly indexes: readonly string[];
  /** How many elements it looked at, with those at the other end of its paths. */
  readonly examined: number;
  readonly found: number;
  /** An index that would help, as it is declared. */
  readonly advice: string | undefined;
}

/** Beyond this, sorting all matches is as quick as reading them in order. */
const MOST_BY_INDEX = 100_000;

/** With more matches, an index that gives their order is the better advice. */
const MANY = 500;
/** A condition can be slow, so others get their turn between so many elements. */
const SLICE = 250;

/** One run of a query. */
export class Execution {
  readonly related: RelatedElements;
  readonly keys: readonly SortKey[];
  readonly #order: readonly (OrderKey | SortKey)[];
  readonly #effort: Effort = { indexes: new Set(), examined: 0 };
  /** The searches that its paths took. */
  readonly #inner: Execution[] = [];
  /** The values whose targets must stay at hand. */
  readonly #kept: readonly SourceData[];
  #condition: ConditionData | undefined;
  #matches!: Matcher;
  /** The values of other elements that the condition compares. */
  #compared: readonly SourceData[] = [];
  #found = 0;
  /** How many matches a scan has met. */
  #scanned = 0;
  #wasOrdered = false;

  /** Of each match, the values in `reads` can be read through `related`. */
  constructor(
    readonly query: Query,
    reads: readonly SourceData[] = [],
  ) {
    this.related = new RelatedElements(query.reader, query.viewer);
    this.#order = query.order.length > 0 ? query.order : [BY_ID];
    this.keys = this.#order.map((key) =>
      'source' in key ? { sortValue: sortValueBy(key.source, this.related.of), reversed: key.reversed } : key,
    );
    const ordering = query.order.flatMap((key) => ('source' in key ? key.source : []));
    this.#kept = [...ordering, ...reads].filter(({ kind }) => kind === 'related');
  }

  get explanation(): Explanation {
    const all = this.#withInner();
    const indexes = [...new Set(all.flatMap((each) => [...each.#effort.indexes]))];
    const advice = all.toSorted((a, b) => b.#effort.examined - a.#effort.examined)[0]!.#advice();
    const examined = all.reduce((sum, each) => sum + each.#effort.examined, 0);
    return { indexes, examined, found: this.#found, advice };
  }

  /** All matches, in no order. */
  async *batches(): AsyncGenerator<readonly RootElement[]> {
    const { reader, objectTypes, types, given } = this.query;
    const condition = this.#condition ?? (await this.#prepare());
    this.#found = 0;
    for (const objectType of given ? objectTypes.slice(0, 1) : objectTypes) {
      const candidates: Batches = given ? [given] : reader.search(objectType, types, condition, this.#effort);
      for await (const batch of candidates) {
        this.#effort.examined += batch.length;
        const matching = this.#matching(batch);
        const matches = matching instanceof Promise ? await matching : matching;
        this.#scanned = this.#found += matches.length;
        yield matches;
      }
    }
  }

  async first(count: number, after?: Place): Promise<RootElement[]> {
    const elements = (await this.#firstByIndex(count, after)) ?? (await this.firstOfAll(count, after)).elements;
    this.#found = elements.length;
    return elements;
  }

  /** Also tells how many match. */
  async firstAndSize(count: number): Promise<{ elements: RootElement[]; size: number }> {
    const size = count <= MOST_BY_INDEX && this.#indexOrder ? await this.#countByIndex() : undefined;
    const elements = size === 0 ? [] : size && (await this.#firstByIndex(count, undefined));
    return elements ? { elements, size: size! } : this.firstOfAll(count);
  }

  /** As `firstAndSize`, by looking at every match. */
  async firstOfAll(count: number, after?: Place): Promise<{ elements: RootElement[]; size: number }> {
    const first = new FirstElements(this.keys, count);
    this.#wasOrdered = count <= MOST_BY_INDEX;
    for await (const batch of this.batches()) first.add(this.#behind(after, batch));
    return { elements: first.sorted(), size: this.#found };
  }

  async count(): Promise<number> {
    let count = await this.#countByIndex();
    if (count !== undefined) return count;
    count = 0;
    for await (const batch of this.batches()) count += batch.length;
    return count;
  }

  /** Undefined if the order takes code or other elements. */
  get #indexOrder(): readonly OrderKey[] | undefined {
    const own = this.#order.filter((key): key is OrderKey => 'source' in key && isOwnValue(key.source));
    return own.length === this.#order.length && !this.query.given ? own : undefined;
  }

  async #firstByIndex(limit: number, after: Place | undefined): Promise<RootElement[] | undefined> {
    const [{ reader, objectTypes, types }, order] = [this.query, this.#indexOrder];
    if (!order || limit > MOST_BY_INDEX) return undefined;
    const condition = this.#condition ?? (await this.#prepare());
    const accept = async (batch: readonly RootElement[]): Promise<readonly RootElement[]> =>
      this.#behind(after, await this.#matching(batch));
    const first = new FirstElements(this.keys, limit);
    this.#wasOrdered = true;
    for (const objectType of objectTypes) {
      const found = await reader.first(types, { objectType, condition, order, after, limit }, accept, this.#effort);
      if (!found) return undefined;
      first.add(found);
    }
    return first.sorted();
  }

  async #countByIndex(): Promise<number | undefined> {
    const { reader, objectTypes, types, filters, given } = this.query;
    if (given ?? filters.length > 0) return undefined;
    const condition = this.#condition ?? (await this.#prepare());
    let sum = 0;
    for (const objectType of objectTypes) {
      const count = await reader.countMatches(objectType, types, condition, this.#effort);
      if (count === undefined) return undefined;
      sum += count;
    }
    return (this.#found = sum);
  }

  async #prepare(): Promise<ConditionData> {
    if (this.#condition) return this.#condition;
    const { reader, name, viewer } = this.query;
    let { condition } = this.query;
    if (followsRelations(condition)) {
      condition = await withPathsFollowed(condition, ({ objectType, type }, inner) => {
        const query = {
          reader,
          name,
          objectTypes: [objectType],
          types: [type],
          condition: inner,
          filters: viewer?.filtersFor({ objectType, type }) ?? [],
          order: [],
          viewer,
        };
        return this.#inner[this.#inner.push(new Execution(query)) - 1]!.batches();
      });
    }
    this.#matches = matcherOf(condition, this.related.of);
    this.#compared = relatedSourcesOf(condition);
    return (this.#condition = condition);
  }

  #matching(batch: readonly RootElement[]): MaybePromise<readonly RootElement[]> {
    return batch.length <= SLICE && this.#compared.length + this.#kept.length === 0
      ? this.#filtered(batch)
      : this.#matchingInTurns(batch);
  }

  async #matchingInTurns(batch: readonly RootElement[]): Promise<RootElement[]> {
    if (this.#kept.length === 0) this.related.forget();
    await this.related.fetch(this.#compared, batch);
    const [matches, turn] = [[] as RootElement[], new Turn()];
    for (let start = 0; start < batch.length; start += SLICE) {
      if (start > 0 && turn.isOver) await turn.next();
      matches.push(...this.#filtered(batch.slice(start, start + SLICE)));
    }
    await this.related.fetch(this.#kept, matches);
    return matches;
  }

  #filtered(batch: readonly RootElement[]): RootElement[] {
    return this.query.filters.reduce((kept, keep) => kept.filter(keep), batch.filter(this.#matches));
  }

  #behind(place: Place | undefined, batch: readonly RootElement[]): readonly RootElement[] {
    return place ? batch.filter((element) => comesAfter(element, place, this.keys)) : batch;
  }

  #withInner(): Execution[] {
    return [this, ...this.#inner.flatMap((each) => each.#withInner())];
  }

  #advice(): string | undefined {
    const {
      reader,
      objectTypes: [objectType, ...otherKinds],
      types: [type, ...otherTypes],
      given,
    } = this.query;
    if (!objectType || type === undefined || otherKinds.length + otherTypes.length > 0 || given || !this.#condition)
      return undefined;
    const advice = missingIndexOf({
      scope: reader.catalog.scopeOf({ objectType, type }),
      condition: this.#condition,
      order: (this.#wasOrdered && this.#indexOrder) || [],
      isBroad: this.#scanned > MANY,
      indexes: reader.context.engine.indexes.filter((index) => index.objectType === objectType && index.type === type),
    });
    return advice && `${objectType}/${type}/${advice}`;
  }
}
