import { expect } from 'chai';
import fc from 'fast-check';
import { SortedEntries } from '../src/ordering/sorted-entries.js';

describe('sorted entries', () => {
  it('are read and counted as a sorted array is, across blocks and in both directions', () => {
    const key = fc.oneof(fc.constant('m'), fc.stringMatching(/^[a-z]{1,2}$/));
    const entry = fc.record({ key, id: fc.nat(3000).map(String) });
    const [sorted, known] = [new SortedEntries(), new Map<string, { key: string; id: string }>()];
    for (const [at, each] of fc.sample(entry, { seed: 1, numRuns: 6000, unbiased: true }).entries()) {
      sorted[at % 5 === 0 ? 'delete' : 'add'](each.key, each.id);
      if (at % 5 === 0) known.delete(`${each.key} ${each.id}`);
      else known.set(`${each.key} ${each.id}`, each);
    }
    const compare = (a: string, b: string) => Number(a > b) - Number(a < b);
    const agrees = (bounds: string[], reversed: boolean, start, limit: number) => {
      const [from, to] = bounds.sort();
      const inOrder = (a, b) => (reversed ? -1 : 1) * compare(a.key, b.key) || compare(a.id, b.id);
      const within = [...known.values()].filter((each) => each.key >= from && each.key < to);
      const after = start.key >= from && start.key < to ? start : undefined;
      const expected = within.filter((each) => !after || inOrder(each, after) > 0).sort(inOrder);
      expect(sorted.count({ from, to })).to.equal(within.length);
      expect(JSON.stringify(sorted.read({ from, to, reversed, after, limit }))).to.equal(
        JSON.stringify(expected.slice(0, limit)),
      );
    };
    const bounds = fc.tuple(fc.oneof(key, fc.constant('')), fc.oneof(key, fc.constant('~')));
    fc.assert(fc.property(bounds, fc.boolean(), entry, fc.integer({ min: 1, max: 5000 }), agrees), { seed: 2 });
  });
});
