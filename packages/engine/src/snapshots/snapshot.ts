import { ConflictError } from '@strolch/errors';
import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { Overlays, type Overlay } from '../tables/overlay.js';
import { growthBy } from './past.js';
import type { State } from './state.js';
import type { Epoch, Timeline } from './timeline.js';

export type MaybePromise<T> = T | Promise<T>;

export type Batches = AsyncIterable<readonly RootElement[]> | Iterable<readonly RootElement[]>;

/** A conflict that the framework has found, and that running the transaction again resolves. */
export class RetryableConflict extends ConflictError {}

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
  #early: Overlays | undefined;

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
  /** The elements of a type in batches, with `own` in place of those of the same ids. It may ignore `filters`. */
  abstract scan(objectType: ObjectType, type: string, filters: readonly Filter[], own?: Overlay): Batches;
  /** The number of elements of each type, which may be 0. */
  abstract count(objectType: ObjectType): MaybePromise<Map<string, number>>;

  release(): void {
    if (this.#epoch) this.timeline.release(this.#epoch);
    this.#epoch = this.#early = undefined;
  }

  /** @internal Undefined once it is released, when its transaction no longer takes any answer. */
  protected get epoch(): Epoch | undefined {
    return this.#epoch;
  }

  /** What a retry sees of the commits that were not durable when it began. */
  protected get early(): Overlays | undefined {
    if (this.#early || this.ticket === 0) return this.#early;
    const early = (this.#early = new Overlays());
    for (const { changes } of this.timeline.seenEarlyBy(this)) {
      for (const change of changes) {
        early.of(change).set(change.id, change.after);
        early.grow(change, growthBy(change));
      }
    }
    return early;
  }
}

export function reloadConflict(): RetryableConflict {
  return new RetryableConflict('The realm was reloaded from its store during the transaction. Run it again.');
}
