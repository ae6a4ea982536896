import { ConflictError } from '@strolch/errors';
import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { isXmlText } from '@strolch/xml';
import { compareCodePoints, KeyMap } from '../keys.js';
import type { Reading, RealmStore } from '../store/contract.js';
import { Table, type Overrides } from '../tables/table.js';
import type { Tables } from '../tables/tables.js';
import { letRequestsIn, Turn } from '../time/turn.js';
import { resolve, type Epoch, type Link, type Timeline, type View } from './timeline.js';

export type MaybePromise<T> = T | Promise<T>;

export type Batches = AsyncIterable<readonly RootElement[]> | Iterable<readonly RootElement[]>;

/** One unchanging state of a realm. */
export abstract class Snapshot implements View {
  readonly sequence: number;
  #epoch: Epoch | undefined;

  constructor(
    readonly timeline: Timeline,
    readonly ticket: number,
  ) {
    this.#epoch = timeline.pin();
    this.sequence = this.#epoch.sequence;
  }

  abstract get(objectType: ObjectType, type: string, id: string): MaybePromise<RootElement | undefined>;
  abstract getAll(keys: readonly ElementKey[]): MaybePromise<(RootElement | undefined)[]>;
  /** The elements of a type in batches, with `own` in place of those of the same ids. It may ignore `filters`. */
  abstract scan(objectType: ObjectType, type: string, own: Overrides, filters: readonly Filter[]): Batches;
  /** The number of elements of each type, which may be 0. */
  abstract count(objectType: ObjectType): MaybePromise<Map<string, number>>;

  release(): void {
    if (this.#epoch) this.timeline.release(this.#epoch);
    this.#epoch = undefined;
  }

  /** Corrects counts for the elements that have changed lately. `counted` gives such an element if it is in them. */
  protected recount(
    objectType: ObjectType,
    counts: Map<string, number>,
    counted: (chain: Link) => RootElement | undefined,
  ): Map<string, number> {
    for (const [type, chains] of this.timeline.chains(objectType)) {
      let count = counts.get(type) ?? 0;
      for (const chain of chains.values()) count += Number(!!resolve(chain, this)) - Number(!!counted(chain));
      counts.set(type, count);
    }
    return counts;
  }

  /** What this snapshot sees in place of the elements of a type that have changed lately. */
  protected overrides(objectType: ObjectType, type: string, own: Overrides): Overrides {
    const chains = this.timeline.chains(objectType).get(type);
    if (!chains) return own;
    const overrides = new Map(own);
    for (const [id, chain] of chains) if (!own.has(id)) overrides.set(id, resolve(chain, this));
    return overrides;
  }
}

const MEMORY_BATCH = 4096;

export class MemorySnapshot extends Snapshot {
  constructor(
    private readonly tables: Tables,
    timeline: Timeline,
    ticket: number,
  ) {
    super(timeline, ticket);
  }

  get(objectType: ObjectType, type: string, id: string): RootElement | undefined {
    const chain = this.timeline.chain(objectType, type, id);
    return chain ? resolve(chain, this) : this.tables.get(objectType, type, id);
  }

  getAll(keys: readonly ElementKey[]): (RootElement | undefined)[] {
    return keys.map(({ objectType, type, id }) => this.get(objectType, type, id));
  }

  scan(objectType: ObjectType, type: string, own: Overrides, filters: readonly Filter[]): Batches {
    const table = this.#table(objectType, type);
    const found = filters.length > 0 ? table.lookUp(filters, this.overrides(objectType, type, own)) : undefined;
    return found ? [found] : this.#walk(objectType, type, own, filters);
  }

  async *#walk(
    objectType: ObjectType,
    type: string,
    own: Overrides,
    filters: readonly Filter[],
  ): AsyncGenerator<readonly RootElement[]> {
    const turn = new Turn();
    // Bounded, since other scans may push the columns out before they are complete.
    let steps = filters.length * (this.#table(objectType, type).size / MEMORY_BATCH + 1);
    while (steps-- > 0 && !this.#table(objectType, type).prepare(filters, MEMORY_BATCH))
      if (turn.isOver) await turn.next();
    const table = this.#table(objectType, type);
    const overrides = this.overrides(objectType, type, own);
    const sifted = table.sift(filters, overrides);
    const { rows, giveBack } = sifted ? { rows: sifted } : table.borrow(overrides);
    try {
      for (let start = 0; start < rows.length; start += MEMORY_BATCH) {
        if (turn.isOver) await turn.next();
        yield rows.slice(start, start + MEMORY_BATCH);
      }
    } finally {
      giveBack?.();
    }
  }

  #table(objectType: ObjectType, type: string): Table {
    return this.tables.ofKind(objectType).get(type) ?? new Table();
  }

  count(objectType: ObjectType): Map<string, number> {
    const sizes = Array.from(this.tables.ofKind(objectType), ([type, table]) => [type, table.size] as const);
    return this.recount(objectType, new Map(sizes), ({ change }) =>
      this.tables.get(objectType, change.type, change.id),
    );
  }
}

export const STORE_PAGE = 1000;

/** Reads the store's newest state, and takes back what has changed since. So it holds no connection while it is open. */
export class StoreSnapshot extends Snapshot {
  constructor(
    private readonly store: RealmStore,
    /** Resolves once the realm knows of all batches up to the sequence. */
    private readonly catchUp: (sequence: number) => Promise<void>,
    timeline: Timeline,
    ticket: number,
  ) {
    super(timeline, ticket);
  }

  async get(objectType: ObjectType, type: string, id: string): Promise<RootElement | undefined> {
    return (await this.getAll([{ objectType, type, id }]))[0];
  }

  async getAll(keys: readonly ElementKey[]): Promise<(RootElement | undefined)[]> {
    const stored = new KeyMap<RootElement>();
    const possible = keys.filter(({ type, id }) => isLabel(type) && isLabel(id));
    for (let start = 0; start < possible.length; start += STORE_PAGE) {
      const { value } = await this.#known(this.store.get(possible.slice(start, start + STORE_PAGE)));
      for (const element of value) stored.set(element, element);
    }
    return keys.map(({ objectType, type, id }) => {
      const chain = this.timeline.chain(objectType, type, id);
      return chain ? resolve(chain, this) : stored.get(objectType, type, id);
    });
  }

  async *scan(
    objectType: ObjectType,
    type: string,
    own: Overrides,
    filters: readonly Filter[],
  ): AsyncGenerator<readonly RootElement[]> {
    if (!isLabel(type)) return;
    let after: string | undefined;
    do {
      const { value: page } = await this.#known(
        this.store.scan({ objectType, type, after, limit: STORE_PAGE, filters }),
      );
      const last = page.length < STORE_PAGE ? undefined : page.at(-1)!.id;
      const overrides = this.overrides(objectType, type, own);
      const batch = overrides.size === 0 ? page : page.filter(({ id }) => !overrides.has(id));
      for (const [id, element] of overrides) {
        const onPage = (!after || compareCodePoints(id, after) > 0) && (!last || compareCodePoints(id, last) <= 0);
        if (element && onPage) batch.push(element);
      }
      yield batch;
      after = last;
      // An embedded store answers without ever leaving the event loop's turn.
      if (after !== undefined) await letRequestsIn();
    } while (after !== undefined);
  }

  async count(objectType: ObjectType): Promise<Map<string, number>> {
    const { value: counts, sequence } = await this.#known(this.store.count(objectType));
    return this.recount(objectType, counts, (chain) => resolve(chain, { sequence, ticket: 0 }));
  }

  async #known<T>(pending: Promise<Reading<T>>): Promise<Reading<T>> {
    const reading = await pending;
    if (reading.sequence > this.timeline.sequence) await this.catchUp(reading.sequence);
    if (reading.sequence <= this.timeline.sequence) return reading;
    throw new ConflictError('The realm fell too far behind its store and was reloaded. Run the transaction again.');
  }
}

/** No element has any other id or type, and a database might refuse or garble it. */
export function isLabel(text: string): boolean {
  return typeof text === 'string' && isXmlText(text);
}
