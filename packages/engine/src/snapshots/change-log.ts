import type { ObjectType } from '@strolch/model';
import type { Change } from '../store/contract.js';

/** Changes that follow one another. A long one is the same array each time, so what is derived from it can be shared. */
export type Run = readonly Change[];

/** Shorter runs are made anew for each question. */
const SHORTEST_SHARED = 32;

/** Changes by type, each under a mark that never falls: the sequence of its batch, or the ticket of its commit. */
export class ChangeLog {
  readonly #kinds: Record<ObjectType, Map<string, TypeLog>> = {
    Resource: new Map(),
    Order: new Map(),
    Activity: new Map(),
  };
  #lastMark = 0;

  get lastMark(): number {
    return this.#lastMark;
  }

  add(changes: readonly Change[], mark: number): void {
    this.#lastMark = mark;
    for (const change of changes) {
      const types = this.#kinds[change.objectType];
      (types.get(change.type) ?? types.set(change.type, new TypeLog()).get(change.type)!).add(change, mark);
    }
  }

  typesOf(objectType: ObjectType): Iterable<string> {
    return this.#kinds[objectType].keys();
  }

  /** The changes of a type after one mark and up to another, oldest first. The number of runs grows with their logarithm. */
  runs(objectType: ObjectType, type: string, after: number, upTo = Infinity): Run[] {
    return this.#kinds[objectType].get(type)?.runs(after, upTo) ?? [];
  }

  /** Adds to the counts what those changes have added, or with the `sign` -1 takes it away. */
  recount(objectType: ObjectType, counts: Map<string, number>, sign: 1 | -1, after: number, upTo = Infinity): void {
    for (const [type, log] of this.#kinds[objectType])
      counts.set(type, (counts.get(type) ?? 0) + sign * log.growth(after, upTo));
  }

  forgetUpTo(mark: number): void {
    for (const types of Object.values(this.#kinds))
      for (const [type, log] of types) if (!log.forgetUpTo(mark)) types.delete(type);
  }
}

/** Positions count from the first change that it ever had, so that runs keep their places when older ones are forgotten. */
class TypeLog {
  #first = 0;
  readonly #changes: Change[] = [];
  readonly #marks: number[] = [];
  /** How many elements had been added, less those removed, before each change and after the last. */
  readonly #growth: number[] = [0];
  /** By the position of their middle, which no two share. */
  readonly #runs = new Map<number, Run>();

  add(change: Change, mark: number): void {
    this.#changes.push(change);
    this.#marks.push(mark);
    this.#growth.push(this.#growth.at(-1)! + Number(!!change.after) - Number(!!change.before));
  }

  growth(after: number, upTo: number): number {
    return this.#growth[this.#countUpTo(upTo)]! - this.#growth[this.#countUpTo(after)]!;
  }

  /** A shared run's length is a power of two, and it starts at a multiple of that. */
  runs(after: number, upTo: number): Run[] {
    const runs: Run[] = [];
    const end = this.#first + this.#countUpTo(upTo);
    for (let start = this.#first + this.#countUpTo(after); start < end; start += runs.at(-1)!.length) {
      let length = Math.min(SHORTEST_SHARED - (start % SHORTEST_SHARED), end - start);
      const isShared = length === SHORTEST_SHARED;
      while (isShared && start % (2 * length) === 0 && start + 2 * length <= end) length *= 2;
      const middle = start + length / 2;
      const run =
        (isShared && this.#runs.get(middle)) || this.#changes.slice(start - this.#first, start - this.#first + length);
      if (isShared) this.#runs.set(middle, run);
      runs.push(run);
    }
    return runs;
  }

  /** Tells whether any are left. They go only when they are half of all, since the others have to move. */
  forgetUpTo(mark: number): boolean {
    const count = this.#countUpTo(mark);
    if (count === this.#changes.length) return false;
    if (count * 2 < this.#changes.length) return true;
    for (const list of [this.#changes, this.#marks, this.#growth]) list.splice(0, count);
    this.#first += count;
    for (const [middle, run] of this.#runs) if (middle - run.length / 2 < this.#first) this.#runs.delete(middle);
    return true;
  }

  #countUpTo(mark: number): number {
    let [low, high] = [0, this.#marks.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#marks[middle]! <= mark) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
