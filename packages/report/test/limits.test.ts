import { toXlsx, XLSX_LIMITS } from '@strolch/report';
import { expect } from 'chai';
import fc from 'fast-check';
import { failure } from '../../../test-support/helpers.js';
import { resource, to, useWorld } from './support.js';

const many = <T>(length: number, make: (n: number) => T): T[] => Array.from({ length }, (_, n) => make(n));
const SEARCH = 'Book $search:next:Bags/parameters/n';

describe('long lists in a report', () => {
  const world = useWorld(() => many(3, (n) => resource('Book', `b${n}`, { n }, { next: to('Book', `b${n}`) })), {
    dataStoreMode: 'TRANSACTIONAL',
  });

  it('may have a call of filter for each id', async () => {
    const rows = await world.rows({ base: 'Book' }, (report) => {
      for (let n = 1; n <= 20_000; n++) report.filter('Book', `b${n}`);
      return report;
    });
    expect(rows).to.deep.equal(['b1', 'b2']);
  });

  it('may have more filters than a query or the call stack has room for', async () => {
    const filters = many(4000, (n): any => ['GreaterThan', String(n - 3999), n % 2 ? 'Book n' : SEARCH]);
    expect(await world.rows({ base: 'Book', filters, ordering: ['Book $id'] })).to.deep.equal(['b1', 'b2']);
  });

  it('may have more columns than a workbook', async () => {
    const columns = Object.fromEntries(many(XLSX_LIMITS.columns + 1, (n) => [`c${n}`, n % 2 ? 'Book n' : SEARCH]));
    await world.run({ base: 'Book', columns, settings: { allowMissingColumns: false } }, async (report) => {
      const [row] = await report.filter('Book', 'b2').doReport().toList();
      expect(row.texts.join('')).to.equal('2'.repeat(16_385));
      expect((await failure(toXlsx(report))).message).to.include('has 16385 columns, and xlsx takes 16384');
    });
  });

  it('may have 1000 joins that are each narrowed, and no more', async () => {
    const chain = (length: number) => ({
      base: 'Book',
      joins: Object.fromEntries(many(length, (n) => [`j${n}`, `Book ${n + 1 < length ? `j${n + 1}` : 'Book'}`])),
      filters: many(length, (n): any => ['GreaterThan', '0', `j${n} n`]),
    });
    const rows = await world.rows(chain(1000), (report) => many(1000, (n) => report.filter(`j${n}`, 'b0', 'b2'))[0]);
    expect(rows).to.deep.equal(['b2']);
    expect((await failure(world.rows(chain(1001)))).message).to.include('more than the limit of 1000');
  });
});

describe('a $search up a long chain', () => {
  const LENGTH = 3000;
  const link = (n: number) => resource('Link', `l${n}`, n % 1500 ? {} : { n }, { next: to('Link', `l${n - 1}`) });
  const world = useWorld(() => many(LENGTH, link));

  it('fetches each element about once, and not once for each row', async () => {
    let fetched = 0;
    const columns = { id: 'Link $id', n: SEARCH.replace('Book', 'Link') };
    const rows = await world.run({ base: 'Link', columns }, async (report, tx) => {
      const getAll = tx.getAll.bind(tx);
      tx.getAll = (keys) => {
        fetched += keys.length;
        return getAll(keys);
      };
      return (await report.doReport().toList()).map(({ texts }) => texts.join('|'));
    });
    expect(rows.toSorted()).to.deep.equal(many(LENGTH, (n) => `l${n}|${n - (n % 1500)}`).sort());
    expect(fetched).to.be.within(LENGTH - 2, 3 * LENGTH);
  });
});

describe('Contains with a long list on both sides', () => {
  const word = (minLength: number) => fc.string({ unit: fc.constantFrom(...'abcAé😀'), minLength, maxLength: 9 });
  const lists = fc.sample(fc.array(word(1), { minLength: 1, maxLength: 3 }), { seed: 17, numRuns: 200 });
  const world = useWorld(() => lists.map((tags, n) => resource('Book', `b${n}`, { tags })));

  it('finds what a search for each part finds', async () => {
    for (const parts of fc.sample(fc.array(word(3), { minLength: 17, maxLength: 60 }), { seed: 17, numRuns: 15 })) {
      for (const key of ['Contains', 'ContainsIgnoreCase']) {
        const fold = (text: string) => (key === 'Contains' ? text : text.toLowerCase());
        const holds = (tag: string) => parts.some((part) => fold(tag).includes(fold(part)));
        const rows = await world.rows({ base: 'Book', filters: [[key, parts.join(), 'Book tags']] });
        expect(rows).to.have.members(lists.flatMap((tags, n) => (tags.some(holds) ? [`b${n}`] : [])));
      }
    }
  });
});
