import { ConflictError } from '@strolch/errors';
import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import type { Overlay } from '../tables/overlay.js';
import type { ChangeLog } from './change-log.js';
import { doing, undoing } from './run-overlays.js';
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
    this.#epoch = undefined;
  }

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
