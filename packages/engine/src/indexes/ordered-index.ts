import type { RootElement } from '@strolch/model';
import { KeyMaker, MISSING, UNPLACED } from '../ordering/keys.js';
import type { KeyRange } from '../ordering/plan.js';
import { SortedEntries } from '../ordering/sorted-entries.js';
import type { OrderedIndexDefinition } from '../store/finder.js';

export const UNPLACED_RANGE: KeyRange = { from: UNPLACED, to: MISSING };

/** The ids of one type's elements in the order of some of their values. */
export class OrderedIndex extends SortedEntries {
  readonly keys: KeyMaker;

  constructor(readonly definition: OrderedIndexDefinition) {
    super();
    this.keys = new KeyMaker(definition.parts);
  }

  replace(id: string, before: RootElement | undefined, after: RootElement | undefined): void {
    const [old, current] = [before && this.keys.keyOf(before), after && this.keys.keyOf(after)];
    if (old === current) return;
    if (old !== undefined) this.delete(old, id);
    if (current !== undefined) this.add(current, id);
  }

  /** Undefined if they are more than `most`. */
  idsIn(ranges: readonly KeyRange[], most: number): string[] | undefined {
    if (ranges.reduce((sum, range) => sum + this.count(range), 0) > most) return undefined;
    return ranges.flatMap(({ from, to }) =>
      this.read({ from, to, reversed: false, after: undefined, limit: most }).map(({ id }) => id),
    );
  }
}
