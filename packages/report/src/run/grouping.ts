import type { Grouping } from '../definition/plan.js';
import type { Row } from '../definition/shape.js';
import { isValue, text } from '../values/field.js';
import { identityOf, newAccumulator, type Accumulator } from './aggregates.js';
import type { Stage } from './batches.js';
import type { Run } from './selection.js';

interface Group {
  /** The first of its rows, which has the keys' values and gets the results. */
  readonly row: Row;
  readonly accumulators: readonly Accumulator[];
}

/** Gives a row for each group. Without keys all rows are one group, even if there are none. */
export function grouping({ pacer }: Run, { keys, aggregates: lookups, keySlot }: Grouping): Stage {
  const aggregates = lookups.map(({ aggregate }) => aggregate!);
  return async function* (batches) {
    const groups = new Map<string, Group>();
    const open = (key: string, row: Row): Group => {
      const group = { row, accumulators: aggregates.map(newAccumulator) };
      row[keySlot] = text(key);
      groups.set(key, group);
      return group;
    };

    for await (const batch of batches) {
      for (const row of batch) {
        let key = '';
        for (const { read } of keys) key += identityOf(read(row));
        const { accumulators } = groups.get(key) ?? open(key, row);
        aggregates.forEach(({ of }, at) => {
          const field = of.read(row);
          if (isValue(field)) accumulators[at]!.add(field);
        });
      }
    }
    if (keys.length + groups.size === 0) open('', []);

    for await (const some of pacer.slices([...groups.values()])) {
      for (const { row, accumulators } of some)
        aggregates.forEach(({ slot }, at) => (row[slot] = accumulators[at]!.result()));
      yield some.map(({ row }) => row);
    }
  };
}
