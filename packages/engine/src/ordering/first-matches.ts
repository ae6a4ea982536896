import type { RootElement } from '@strolch/model';
import { comesAfter, conjunctionOf, FirstElements, matcherOf, placeOf, sortKeysOf } from '@strolch/query/internal';
import type { ConditionData, Place, SortKey } from '@strolch/query/internal';
import type { Effort, OrderedIndexDefinition, Selection } from '../store/finder.js';
import type { MaybePromise } from '../time/clock.js';
import { above, orderingKey } from './keys.js';
import { directionOf, overlap, planOf, type Direction, type KeyRange, type Plan, type PlannedRange } from './plan.js';

export interface Entry {
  readonly key: string;
  readonly id: string;
}

/** By key, upwards or downwards. Entries with the same key always come by id, upwards and in the order of `<`. */
export interface Stretch extends KeyRange {
  readonly reversed: boolean;
  /** Only what follows this in that order. It need not exist, but its key lies in the range. */
  readonly after: Entry | undefined;
  readonly limit: number;
}

/** The ordered indexes of one type, wherever they are kept. */
export interface IndexReader {
  readonly indexes: readonly OrderedIndexDefinition[];
  /** After so many entries, a scan would have been better. */
  readonly budget: number;
  /** The elements that `read` may not give in their place. Undefined if they are too many. */
  unplaced(index: OrderedIndexDefinition): MaybePromise<RootElement[] | undefined>;
  /** An entry comes without its element if that no longer has the key, or is known not to match. */
  read(
    index: OrderedIndexDefinition,
    stretch: Stretch,
  ): MaybePromise<(Entry & { readonly element: RootElement | undefined })[]>;
  /** At least the elements that fit, if some index tells that they are so few that sorting them is the quicker way. */
  few(condition: ConditionData): MaybePromise<RootElement[] | undefined>;
}

const LONGEST_STRETCH = 1000;

/** The answer to `StoreFinder.first`, by the index that gives the order best. Undefined if none does. */
export async function firstMatches(
  reader: IndexReader,
  selection: Selection,
  effort: Effort,
): Promise<RootElement[] | undefined> {
  const [best] = reader.indexes
    .map((index) => planOf(index, selection.condition))
    .flatMap((plan) => {
      const direction = directionOf(plan, selection.order);
      return direction ? [{ plan, direction }] : [];
    })
    .sort((a, b) => meritOf(b.plan, b.direction) - meritOf(a.plan, a.direction));
  if (!best || selection.limit > reader.budget) return undefined;
  const { plan, direction } = best;
  const walk = new Walk(reader, selection, plan, direction, effort);
  const few = plan.rest.length > 0 ? await reader.few(conjunctionOf(plan.rest)) : undefined;
  const apart = few ?? (await reader.unplaced(plan.index));
  if (!apart) return undefined;
  for (const element of apart) walk.take(element);
  if (few) return walk.first.sorted();
  for (const range of plan.ranges) if (!(await walk.through(range))) return undefined;
  effort.indexes.add(plan.index.name);
  return walk.first.sorted();
}

function meritOf({ rest, fixed }: Plan, { served, ordersTies }: Direction): number {
  return -1000 * rest.length + 100 * fixed + 10 * Number(ordersTies) + served.length;
}

class Walk {
  readonly first: FirstElements;
  readonly #keys: readonly SortKey[];
  readonly #matches: (element: RootElement) => boolean;
  readonly #seen = new Set<string>();
  #entries = 0;

  constructor(
    private readonly reader: IndexReader,
    private readonly selection: Selection,
    private readonly plan: Plan,
    private readonly direction: Direction,
    private readonly effort: Effort,
  ) {
    this.#keys = sortKeysOf(selection.order);
    this.#matches = matcherOf(selection.condition);
    this.first = new FirstElements(this.#keys, selection.limit);
  }

  /** Tells whether it is a new match. */
  take(element: RootElement): boolean {
    if (this.#seen.has(element.id)) return false;
    this.#seen.add(element.id);
    this.effort.examined++;
    const { after } = this.selection;
    if (!this.#matches(element) || (after && !comesAfter(element, after, this.#keys))) return false;
    this.first.add([element]);
    return true;
  }

  /** Takes the first matches of a range. Gives false if that is beyond the budget. */
  async through(range: PlannedRange): Promise<boolean> {
    const { reversed, ordersTies } = this.direction;
    let { span, after } = this.#startOf(range);
    for (let wanted = this.selection.limit, limit = wanted; span; limit = Math.min(limit * 4, LONGEST_STRETCH)) {
      if (this.#entries > this.reader.budget) return false;
      const entries = await this.reader.read(this.plan.index, { from: span.from, to: span.to, reversed, after, limit });
      this.#entries += entries.length;
      for (const { key, element } of entries) {
        if (key < span.from || key >= span.to) return true;
        if (!element || !this.take(element) || --wanted !== 0) continue;
        if (ordersTies) return true;
        // Those that tie with the last may still come before it.
        const group = this.#groupOf(range, placeOf(element, this.#keys))!;
        span = overlap(span, { from: group, to: above(group) })[0]!;
      }
      if (entries.length < limit) break;
      after = entries.at(-1);
    }
    return true;
  }

  #startOf(range: PlannedRange): { span: KeyRange | undefined; after?: Entry | undefined } {
    const { after: place, objectType, type } = this.selection;
    const { reversed, ordersTies, canSeek } = this.direction;
    const key = place && canSeek ? this.#groupOf(range, place) : undefined;
    if (!place || key === undefined) return { span: range };
    const [span] = overlap(range, reversed ? { from: range.from, to: above(key) } : { from: key, to: range.to });
    const isEntry = ordersTies && place.type === type && place.objectType === objectType;
    return { span, after: isEntry && key >= range.from && key < range.to ? { key, id: place.id } : undefined };
  }

  /** What the keys of all entries start with that tie with the place, as far as the index gives the order. */
  #groupOf({ prefix }: PlannedRange, { values }: Place): string | undefined {
    const { index, fixed } = this.plan;
    const keys = this.direction.served.map((place, at) => orderingKey(index.parts[fixed + at]!, values[place]));
    return keys.includes(undefined) ? undefined : prefix + keys.join('');
  }
}
