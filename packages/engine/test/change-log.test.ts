import { expect } from 'chai';
import fc from 'fast-check';
import { ChangeLog } from '../src/snapshots/change-log.js';

const added = (id: number): any => ({ objectType: 'Resource', type: 'Item', id: String(id), after: {} });
const batchOf = (first: number, size: number) => Array.from({ length: size }, (_, at) => added(first + at));

describe('a log of changes', () => {
  it('gives those between any two marks, and their count, whatever it has forgotten', () => {
    const steps = fc.array(fc.tuple(fc.nat(150), fc.nat(3), fc.nat(), fc.nat()), { minLength: 10, maxLength: 40 });
    const agrees = fc.property(steps, (list) => {
      const [log, sizes] = [new ChangeLog(), [0]];
      let forgotten = 0;
      for (const [size, forget, from, to] of list) {
        const mark = sizes.push(sizes.at(-1) + size) - 1;
        log.add(batchOf(sizes[mark - 1], size), mark);
        log.forgetUpTo((forgotten = Math.min(forgotten + Math.max(forget - 1, 0), mark)));
        const [after, upTo] = [from, to].map((any) => forgotten + (any % (mark - forgotten + 1))).sort((a, b) => a - b);
        const [expected, counts] = [batchOf(sizes[after], sizes[upTo] - sizes[after]), new Map([['Item', 0]])];
        log.recount('Resource', counts, 1, after, upTo);
        const ids = (changes) => changes.map(({ id }) => id).join();
        expect(ids(log.runs('Resource', 'Item', after, upTo).flat())).to.equal(ids(expected));
        expect(counts.get('Item')).to.equal(expected.length);
      }
    });
    fc.assert(agrees, { seed: 1, numRuns: 100 });
  });

  it('gives many readers few runs, and the same ones', () => {
    const log = new ChangeLog();
    for (let mark = 1; mark <= 50_000; mark++) log.add([added(mark)], mark);
    const readers = Array.from({ length: 100 }, (_, mark) => log.runs('Resource', 'Item', mark));
    expect(Math.max(...readers.map((runs) => runs.length))).to.be.below(20);
    expect([...new Set(readers.flat())].flat().length).to.be.below(90_000);
    expect(log.runs('Resource', 'Other', 0)).to.deep.equal([]);
  });
});
