import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { conjunctsOf } from '@strolch/query/internal';
import { compareCodePoints, isLabel, KeyMap } from '../keys.js';
import type { Reading } from '../store/contract.js';
import type { Effort, FindingStore, Question, Selection, StoreFinder } from '../store/finder.js';
import { STORE_PAGE } from '../store/reading.js';
import type { Overlay } from '../tables/overlay.js';
import { Patch } from '../tables/patch.js';
import type { Hints } from '../tables/table.js';
import type { EngineClock } from '../time/clock.js';
import { letOthersRun } from '../time/turn.js';
import { reloadConflict, Snapshot } from './snapshot.js';
import type { State } from './state.js';
import { resolve } from './timeline.js';

/** How snapshots reach their store. */
export interface StoreAccess {
  readonly clock: EngineClock;
  readonly finder: StoreFinder | undefined;
  /** Within the limits on waiting. */
  ask<T>(question: (store: FindingStore) => Promise<T>): Promise<T>;
  /** Resolves once the realm knows of all batches up to the sequence, and without one, of all that the store has. */
  catchUp(sequence?: number): Promise<void>;
}

/** A page that has been given out: its last id, and what had changed when it was read. */
interface PageMark {
  readonly last: string | undefined;
  readonly past: Patch;
}

/** Reads the store's newest state, and takes back what has changed since. So it holds no connection while it is open. */
export class StoreSnapshot extends Snapshot {
  constructor(
    state: State,
    ticket: number,
    private readonly access: StoreAccess,
  ) {
    super(state, ticket);
  }

  async get(objectType: ObjectType, type: string, id: string): Promise<RootElement | undefined> {
    return (await this.getAll([{ objectType, type, id }]))[0];
  }

  async getAll(keys: readonly ElementKey[]): Promise<(RootElement | undefined)[]> {
    const stored = new KeyMap<RootElement>();
    const possible = keys.filter(({ type, id }) => isLabel(type) && isLabel(id));
    for (let start = 0; start < possible.length; start += STORE_PAGE) {
      const { value } = await this.#read((store) => store.get(possible.slice(start, start + STORE_PAGE)));
      for (const element of value) stored.set(element, element);
    }
    return keys.map(({ objectType, type, id }) => {
      const chain = this.timeline.chain(objectType, type, id);
      return chain ? resolve(chain, this) : stored.get(objectType, type, id);
    });
  }

  /** The elements that stand in for the store's come with the last page. */
  async *scan(
    objectType: ObjectType,
    type: string,
    filters: readonly Filter[],
    own?: Overlay,
    { condition, effort }: Hints = {},
  ): AsyncGenerator<readonly RootElement[]> {
    if (!isLabel(type)) return;
    const indexes = this.state.indexedParameters({ objectType, type });
    // Fixed now, so that a caller who writes as it reads does not meet its own writes.
    const unstored = new Patch([own, ...this.early(objectType, type)]);
    const unstoredElements = unstored.candidates(filters, indexes);
    const marks: PageMark[] = [];
    for (let after: string | undefined; ;) {
      const query = { objectType, type, after, limit: STORE_PAGE, filters };
      const { value: page } = await this.#read((store) =>
        store.finder && condition && effort ? store.finder.scan(query, condition, effort) : store.scan(query),
      );
      const past = new Patch(this.past(objectType, type));
      const unchanged = unstored.unhidden(past.unhidden(page));
      after = page.length < STORE_PAGE ? undefined : page.at(-1)!.id;
      marks.push({ last: after, past });
      if (after === undefined) {
        // One that changed only after its page was read has been given out with it.
        const former = past.candidates(filters, indexes).filter(({ id }) => markOf(marks, id).past.hides(id));
        yield unchanged.concat(unstored.unhidden(former), unstoredElements);
        return;
      }
      yield unchanged;
      // An embedded store answers without ever leaving the event loop's turn.
      await letOthersRun(this.access.clock);
    }
  }

  async count(objectType: ObjectType): Promise<Map<string, number>> {
    const { value: counts, sequence } = await this.#read((store) => store.count(objectType));
    return this.recount(objectType, counts, sequence);
  }

  protected async firstOfNewest(selection: Selection, effort: Effort): Promise<RootElement[] | undefined> {
    const { finder } = this.access;
    return finder && isLabel(selection.type)
      ? (await this.#read(() => finder.first(selection, effort))).value
      : undefined;
  }

  protected async countInNewest(
    question: Question,
    effort: Effort,
  ): Promise<{ count: number; sequence: number } | undefined> {
    const { finder } = this.access;
    if (!isLabel(question.type)) return undefined;
    if (finder) {
      const { value: count, sequence } = await this.#read(() => finder.count(question, effort));
      return count === undefined ? undefined : { count, sequence };
    }
    if (conjunctsOf(question.condition).length > 0) return undefined;
    const { value: counts, sequence } = await this.#read((store) => store.count(question.objectType));
    return { count: counts.get(question.type) ?? 0, sequence };
  }

  /** An answer is of use only if it comes from this history, at or after the snapshot. */
  async #read<T>(question: (store: FindingStore) => Promise<Reading<T>>): Promise<Reading<T>> {
    const { state, access } = this;
    const reading = await access.ask(question);
    if (reading.sequence > state.sequence) await access.catchUp(reading.sequence);
    const inReach = this.sequence <= reading.sequence && reading.sequence <= state.sequence;
    if (inReach && !state.contradicts(reading) && !state.replacedBecause) return reading;
    await access.catchUp();
    throw reloadConflict();
  }
}

/** That of the page to which the id belongs. */
function markOf(marks: readonly PageMark[], id: string): PageMark {
  let [low, high] = [0, marks.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareCodePoints(id, marks[middle]!.last!) <= 0) high = middle;
    else low = middle + 1;
  }
  return marks[low]!;
}
