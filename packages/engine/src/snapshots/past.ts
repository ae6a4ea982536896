import type { Change } from '../store/contract.js';
import { Overlays } from '../tables/overlay.js';
import type { Epoch } from './timeline.js';

const PASTS = new WeakMap<Epoch, Past>();

/**
 * What takes the newest state back to an epoch. Its snapshots share it and each change is worked in once, so a search
 * pays nothing for older snapshots, and nothing twice.
 */
export function pastOf(epoch: Epoch): Overlays | undefined {
  if (epoch.applied.length === 0 && !epoch.next) return undefined;
  let past = PASTS.get(epoch);
  if (!past) PASTS.set(epoch, (past = new Past(epoch)));
  return past.upToDate();
}

/** 1 for an element that is added, and -1 for one that is removed. */
export function growthBy({ before, after }: Change): number {
  return Number(after !== undefined) - Number(before !== undefined);
}

class Past {
  readonly #overlays = new Overlays();
  #epoch: Epoch;
  #part = 0;

  constructor(epoch: Epoch) {
    this.#epoch = epoch;
  }

  upToDate(): Overlays {
    for (;;) {
      const { applied, next } = this.#epoch;
      while (this.#part < applied.length) for (const change of applied[this.#part++]!) this.#takeBack(change);
      if (!next) return this.#overlays;
      [this.#epoch, this.#part] = [next, 0];
    }
  }

  #takeBack(change: Change): void {
    const overlay = this.#overlays.of(change);
    if (!overlay.has(change.id)) overlay.set(change.id, change.before);
    this.#overlays.grow(change, -growthBy(change));
  }
}
