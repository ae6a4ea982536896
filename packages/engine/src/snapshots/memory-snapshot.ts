import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { conjunctsOf, matcherOf } from '@strolch/query/internal';
import { firstMatches } from '../ordering/first-matches.js';
import type { Effort, Question, Selection } from '../store/finder.js';
import type { Overlay } from '../tables/overlay.js';
import { Patch } from '../tables/patch.js';
import { Table, type Hints } from '../tables/table.js';
import type { Tables } from '../tables/tables.js';
import type { EngineClock } from '../time/clock.js';
import { Turn } from '../time/turn.js';
import { Snapshot, type Batches } from './snapshot.js';
import type { State } from './state.js';
import { resolve } from './timeline.js';

const MEMORY_BATCH = 4096;
/** Copying an element of an overlay takes about as long as asking whether so many are hidden. */
const OVERLAY_COST = 8;

/** Reads the tables, and takes back what has changed in them since. */
export class MemorySnapshot extends Snapshot {
  /** @internal */
  constructor(
    state: State,
    ticket: number,
    private readonly tables: Tables,
    private readonly clock: EngineClock,
  ) {
    super(state, ticket);
  }

  get(objectType: ObjectType, type: string, id: string): RootElement | undefined {
    const chain = this.timeline.chain(objectType, type, id);
    return chain ? resolve(chain, this) : this.tables.get(objectType, type, id);
  }

  getAll(keys: readonly ElementKey[]): (RootElement | undefined)[] {
    return keys.map(({ objectType, type, id }) => this.get(objectType, type, id));
  }

  scan(objectType: ObjectType, type: string, filters: readonly Filter[], own?: Overlay, hints?: Hints): Batches {
    const table = this.#table(objectType, type);
    if (!table.indexes.prepare(filters, MEMORY_BATCH))
      return this.#scanWhenPrepared(objectType, type, filters, own, hints);
    const found = filters.length > 0 || hints?.condition ? table.lookUp(filters, hints) : undefined;
    return found
      ? [this.#patched(found, objectType, type, filters, own)]
      : this.#walk(objectType, type, filters, own, hints);
  }

  count(objectType: ObjectType): Map<string, number> {
    const counts = new Map(Array.from(this.tables.ofKind(objectType), ([type, table]) => [type, table.size]));
    return this.recount(objectType, counts);
  }

  protected firstOfNewest(selection: Selection, effort: Effort): Promise<RootElement[] | undefined> {
    const table = this.#table(selection.objectType, selection.type);
    const load = (ids: readonly string[]): (RootElement | undefined)[] => ids.map((id) => table.get(id));
    const reader = table.indexes.reader(load, table.size, selection.limit, effort, (filters, most) =>
      table.sift(filters, {}, most),
    );
    return firstMatches(reader, selection, effort);
  }

  protected countInNewest(
    { objectType, type, condition }: Question,
    effort: Effort,
  ): { count: number; sequence: number } | undefined {
    const table = this.#table(objectType, type);
    if (conjunctsOf(condition).length === 0) return { count: table.size, sequence: Infinity };
    const counted = table.indexes.count(condition, effort);
    if (!counted) return undefined;
    effort.examined += counted.unplaced.length;
    const unplaced = counted.unplaced.map((id) => table.get(id)!).filter(matcherOf(condition));
    return { count: counted.placed + unplaced.length, sequence: Infinity };
  }

  async *#scanWhenPrepared(...scan: Parameters<Snapshot['scan']>): AsyncGenerator<readonly RootElement[]> {
    const [objectType, type, filters] = scan;
    const turn = new Turn(this.clock);
    while (!this.#table(objectType, type).indexes.prepare(filters, MEMORY_BATCH)) if (turn.isOver) await turn.next();
    yield* this.scan(...scan);
  }

  async *#walk(
    objectType: ObjectType,
    type: string,
    filters: readonly Filter[],
    own: Overlay | undefined,
    hints: Hints | undefined,
  ): AsyncGenerator<readonly RootElement[]> {
    const turn = new Turn(this.clock);
    // Bounded, since other scans may push the columns out before they are complete.
    let steps = filters.length * (this.#table(objectType, type).size / MEMORY_BATCH + 1);
    while (steps-- > 0 && !this.#table(objectType, type).prepare(filters, MEMORY_BATCH))
      if (turn.isOver) await turn.next();
    const table = this.#table(objectType, type);
    const patch = this.#patch(objectType, type, own);
    // Large overlays are searched by their own indexes rather than copied.
    const sifted =
      table.sift(filters, hints) ??
      (filters.length > 0 && patch.size * OVERLAY_COST > table.size ? table.copy() : undefined);
    const { rows, giveBack } = sifted
      ? { rows: this.#patched(sifted, objectType, type, filters, own) }
      : table.borrow(patch);
    try {
      for (let start = 0; start < rows.length; start += MEMORY_BATCH) {
        if (turn.isOver) await turn.next();
        yield rows.slice(start, start + MEMORY_BATCH);
      }
    } finally {
      giveBack?.();
    }
  }

  /** From the newest elements that may pass the filters to those that this snapshot sees. */
  #patched(
    newest: RootElement[],
    objectType: ObjectType,
    type: string,
    filters: readonly Filter[],
    own: Overlay | undefined,
  ): RootElement[] {
    const patch = this.#patch(objectType, type, own);
    if (patch.size === 0) return newest;
    return patch.unhidden(newest).concat(patch.candidates(filters, this.state.indexedParameters({ objectType, type })));
  }

  #patch(objectType: ObjectType, type: string, own: Overlay | undefined): Patch {
    return new Patch([own, ...this.early(objectType, type), ...this.past(objectType, type)]);
  }

  #table(objectType: ObjectType, type: string): Table {
    return this.tables.ofKind(objectType).get(type) ?? new Table();
  }
}
