import { ConflictError } from '@strolch/errors';
import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { filtersOf, joinRanges, matcherOf, placeOf, sortKeysOf } from '@strolch/query/internal';
import type { Effort, Question, Selection } from '../store/finder.js';
import type { Overlay } from '../tables/overlay.js';
import { Patch } from '../tables/patch.js';
import type { Hints } from '../tables/table.js';
import type { MaybePromise } from '../time/clock.js';
import type { ChangeLog, Run } from './change-log.js';
import { doing, undoing } from './run-overlays.js';
import type { State } from './state.js';
import type { Epoch, Timeline } from './timeline.js';

export type { MaybePromise };

export type Batches = AsyncIterable<readonly RootElement[]> | Iterable<readonly RootElement[]>;

/** A conflict that the framework has found, and that running the transaction again resolves. */
export class RetryableConflict extends ConflictError {}

/** With more changes than these, a scan corrects a count as quickly. */
const MOST_CORRECTIONS = 2000;
/** A search that has had to refuse so many is left to a scan. */
const MOST_REFUSED = 10_000;
const LARGEST_ROUND = 4000;

/** One unchanging state of a realm. */
export abstract class Snapshot {
  readonly sequence: number;
  /** 0 unless it also sees commits that are not durable yet. */
  readonly ticket: number;
  /** @internal */
  readonly state: State;
  /** @internal */
  readonly timeline: Timeline;
  #epoch: Epoch | undefined;

  /** @internal */
  constructor(state: State, ticket: number) {
    this.state = state;
    this.ticket = ticket;
    this.timeline = state.timeline;
    this.#epoch = this.timeline.pin();
    this.sequence = this.#epoch.sequence;
  }

  abstract get(objectType: ObjectType, type: string, id: string): MaybePromise<RootElement | undefined>;
  abstract getAll(keys: readonly ElementKey[]): MaybePromise<(RootElement | undefined)[]>;
  /** The elements of a type in batches, with `own` in place of those of the same ids. It may ignore `filters` and `hints`. */
  abstract scan(
    objectType: ObjectType,
    type: string,
    filters: readonly Filter[],
    own?: Overlay,
    hints?: Hints,
  ): Batches;
  /** The number of elements of each type, which may be 0. */
  abstract count(objectType: ObjectType): MaybePromise<Map<string, number>>;

  /**
   * At least the first matches that `accept` keeps, in no order. That must keep only what fits the selection.
   * Undefined if it takes a scan to find them.
   */
  async first(
    selection: Selection,
    own: Overlay | undefined,
    accept: (candidates: readonly RootElement[]) => MaybePromise<readonly RootElement[]>,
    effort: Effort,
  ): Promise<RootElement[] | undefined> {
    const { objectType, type, condition, order } = selection;
    const unstored = new Patch([own, ...this.early(objectType, type)]);
    let [found, refused] = [[] as RootElement[], 0];
    for (let round = selection; found.length < selection.limit;) {
      const stored = refused > MOST_REFUSED ? undefined : await this.firstOfNewest(round, effort);
      if (!stored) return undefined;
      const kept = await accept(unstored.unhidden(new Patch(this.past(objectType, type)).unhidden(stored)));
      [found, refused] = [found.concat(kept), refused + stored.length - kept.length];
      if (stored.length < round.limit) break;
      const after = placeOf(stored.at(-1)!, sortKeysOf(order));
      round = { ...round, after, limit: Math.min(round.limit * 4, LARGEST_ROUND) };
    }
    const past = new Patch(this.past(objectType, type));
    if (past.size + unstored.size === 0) return found;
    const [filters, indexes] = [joinRanges(filtersOf(condition)), this.state.indexedParameters(selection)];
    // One that changed only after its round has been found in it.
    const known = new Set(found.map(({ id }) => id));
    const former = unstored.unhidden(past.candidates(filters, indexes)).filter(({ id }) => !known.has(id));
    const others = former.concat(unstored.candidates(filters, indexes));
    effort.examined += others.length;
    return found.concat(await accept(others));
  }

  /** Undefined if it takes a scan to tell. */
  async countMatches(question: Question, own: Overlay | undefined, effort: Effort): Promise<number | undefined> {
    if ((own?.size ?? 0) > MOST_CORRECTIONS) return undefined;
    const { objectType, type, condition } = question;
    const written = [...(own?.entries() ?? [])];
    const counting = this.countInNewest(question, effort);
    // The tables must not move on between their count and the look at the log.
    const newest = counting instanceof Promise ? await counting : counting;
    if (!newest) return undefined;
    const later = this.timeline.applied.runs(objectType, type, this.sequence, newest.sequence);
    const early = this.#earlyLog?.runs(objectType, type, 0, this.ticket) ?? [];
    const corrections = [...later, ...early].reduce((sum, { length }) => sum + length, written.length);
    if (corrections > MOST_CORRECTIONS) return undefined;
    effort.examined += corrections;
    const matches = matcherOf(condition);
    const countOf = (elements: readonly (RootElement | undefined)[]): number =>
      elements.filter((element) => element && matches(element)).length;
    const growthIn = (runs: readonly Run[]): number =>
      countOf(runs.flat().map(({ after }) => after)) - countOf(runs.flat().map(({ before }) => before));
    const replaced = await this.getAll(written.map(([id]) => ({ objectType, type, id })));
    const ownGrowth = countOf(written.map(([, element]) => element)) - countOf(replaced);
    return newest.count - growthIn(later) + growthIn(early) + ownGrowth;
  }

  release(): void {
    if (this.#epoch) this.timeline.release(this.#epoch);
    this.#epoch = undefined;
  }

  /** As `StoreFinder.first`. */
  protected abstract firstOfNewest(selection: Selection, effort: Effort): MaybePromise<RootElement[] | undefined>;

  /** With the last sequence whose changes it has counted. Undefined if it takes a scan. */
  protected abstract countInNewest(
    question: Question,
    effort: Effort,
  ): MaybePromise<{ readonly count: number; readonly sequence: number } | undefined>;

  /** What takes the newest state of a type back to this snapshot's sequence. */
  protected past(objectType: ObjectType, type: string): Overlay[] {
    return undoing(this.timeline.applied.runs(objectType, type, this.sequence));
  }

  /** What a retry sees of the commits that were not durable when it began. */
  protected early(objectType: ObjectType, type: string): Overlay[] {
    return doing(this.#earlyLog?.runs(objectType, type, 0, this.ticket) ?? []);
  }

  /** Corrects the counts of a later sequence, or of the newest state, and gives them back. */
  protected recount(objectType: ObjectType, counts: Map<string, number>, countedAt?: number): Map<string, number> {
    this.timeline.applied.recount(objectType, counts, -1, this.sequence, countedAt);
    this.#earlyLog?.recount(objectType, counts, 1, 0, this.ticket);
    return counts;
  }

  get #earlyLog(): ChangeLog | undefined {
    return this.ticket > 0 && this.#epoch ? this.timeline.earlyLog(this.ticket, this.#epoch) : undefined;
  }
}

export function reloadConflict(): RetryableConflict {
  return new RetryableConflict('The realm was reloaded from its store during the transaction. Run it again.');
}
