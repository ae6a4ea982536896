import type { Change } from '@strolch/engine';
import { KeyMap } from '@strolch/engine/internal';

/** That is 50,000 small commits, a million changes, or ten imports of any size. */
const MOST_WEIGHT = 1_000_000;
const LEAST_PER_COMMIT = 20;
const MOST_PER_COMMIT = 100_000;

/** The changes that an observer has yet to hear of, commit by commit. Past a limit, only each element's sum is kept. */
export class Backlog {
  #commits: Change[][] = [];
  #weight = 0;
  #merged: KeyMap<Change> | undefined;

  constructor(private readonly onOverflow: () => void) {}

  get isEmpty(): boolean {
    return this.#weight === 0;
  }

  get isLong(): boolean {
    return this.#weight > MOST_WEIGHT / 10;
  }

  add(changes: Change[]): void {
    this.#commits.push(changes);
    this.#weight += Math.min(Math.max(changes.length, LEAST_PER_COMMIT), MOST_PER_COMMIT);
    if (this.#weight <= MOST_WEIGHT) return;
    if (!this.#merged) this.onOverflow();
    const merged = (this.#merged ??= new KeyMap());
    for (const commit of this.#commits.splice(0)) {
      for (const change of commit) {
        const { before } = merged.at(change) ?? change;
        if (before ?? change.after) merged.set(change, { ...change, before });
        else merged.delete(change);
      }
    }
  }

  take(): Change[][] {
    const commits = this.#merged ? [[...this.#merged.values()]] : this.#commits;
    [this.#commits, this.#weight, this.#merged] = [[], 0, undefined];
    return commits;
  }
}
