import { Resource } from '@strolch/model';
import { expect } from 'chai';
import fc from 'fast-check';
import { Table } from '../src/tables/table.js';

const item = (id: number, size: number) =>
  new Resource({ id: `i${id}`, name: 'Item', type: 'Item' }).setInteger('size', size).freeze();
const sized = (size: number) => [{ field: { bagId: 'parameters', id: 'size' }, oneOf: [size] }];

describe('a table', () => {
  it('holds what a Map would, through additions, replacements and removals', () => {
    const steps = fc.array(fc.tuple(fc.nat(60), fc.boolean()), { minLength: 300, maxLength: 600 });
    const agree = fc.property(steps, (list) => {
      const [table, map] = [new Table(), new Map()];
      for (const [id, remove] of list) {
        const element = item(id, 0);
        if (remove) table.delete(element.id);
        else table.put(element);
        map.set(element.id, remove ? undefined : element);
      }
      for (const [id, element] of map) expect(table.get(id)).to.equal(element);
      expect(table.size).to.equal([...map.values()].filter(Boolean).length);
    });
    fc.assert(agree, { seed: 1, numRuns: 100 });
  });

  it('keeps a column right when rows change while it is being built', () => {
    const table = new Table();
    const sizes = new Map<number, number>();
    const put = (id: number, size: number) => (table.put(item(id, size)), sizes.set(id, size));
    for (let id = 0; id < 1000; id++) put(id, id % 10);

    const edits = fc.sample(fc.tuple(fc.nat(1100), fc.option(fc.nat(9), { freq: 2 })), { seed: 2, numRuns: 1000 });
    const prepared = edits.map(([id, size]) => {
      if (size !== null) put(id, size);
      else if (sizes.delete(id)) table.delete(`i${id}`);
      return table.prepare(sized(3), 2);
    });
    expect([prepared[300], prepared.at(-1)]).to.deep.equal([false, true]);
    expect(table.sift(sized(3)).map(({ id }) => id)).to.have.members(
      [...sizes].filter(([, size]) => size === 3).map(([id]) => `i${id}`),
    );
  });
});
