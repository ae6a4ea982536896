import { toXlsx, XLSX_LIMITS } from '@strolch/report';
import { expect } from 'chai';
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
