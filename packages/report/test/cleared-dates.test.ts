import { toCsv, toXlsx } from '@strolch/report';
import { expect } from 'chai';
import { readSheet } from 'read-excel-file/node';
import { useTimeZone } from '../../../test-support/helpers.js';
import { lookup, order, resource, useWorld, type Definition } from './support.js';

const DUE = { cleared: 0, old: Date.parse('1960-01-01T00:00Z'), recent: Date.parse('2024-01-01T00:00Z') };

for (const realm of [{}, { dataStoreMode: 'TRANSACTIONAL' }]) {
  describe(`a cleared date, in ${realm.dataStoreMode ? 'SQLite' : 'memory'}`, () => {
    useTimeZone('UTC');
    const world = useWorld(
      () =>
        Object.entries(DUE).flatMap(([id, time]) => [
          resource('Task', id, { due: new Date(time), end: new Date(2e12) }),
          order('Sale', id, new Date(time).toISOString()),
        ]),
      realm,
    );
    const ids = async (more: Partial<Definition>, narrow?) =>
      (await world.rows({ base: 'Task', ordering: ['Task due'], ...more }, narrow)).join(' ');

    it('passes no comparison, unless the operand asks for it', async () => {
      for (const [filter, passing] of [
        [['LessThan', '2025-01-01', 'Task due'], 'old recent'],
        [['GreaterThan', '!2025-01-01', 'Task due'], 'old recent'],
        [['GreaterThan', '1965-01-01', 'Task due'], 'recent'],
        [['Equals', '!2024-01-01', 'Task due'], 'old'],
        [['LessThan', '2025-01-01', 'Task $search:parent:Bags/parameters/due'], 'old recent'],
        [['ValueRef', 'GreaterThan', 'Task end', 'Task due'], 'old recent'],
        [['Equals', '-', 'Task due'], 'cleared'],
        [['Equals', '!-', 'Task due'], 'old recent'],
        [['IsIn', '2024-01-01, -', 'Task due'], 'cleared recent'],
      ] as any)
        expect(await ids({ filters: [filter] }), filter.join(' ')).to.equal(passing);
      const settings = { dateRangeSel: lookup('Task due') };
      expect(await ids({ settings }, (report) => report.dateRange({ to: '2025-01-01' }))).to.equal('old recent');
    });

    it('is sorted and aggregated as a missing value', async () => {
      expect(await ids({})).to.equal('cleared old recent');
      const columns = { count: 'Task $count:Bags/parameters/due', last: 'Task $max:Bags/parameters/due' };
      expect(await ids({ columns }, (report) => report.filter('Task', 'cleared', 'old'))).to.equal(
        '1|1960-01-01T00:00:00Z',
      );
    });

    it('is the same as the date of an order', async () => {
      const base = 'Order/Sale';
      const columns = { id: 'Sale $id', date: 'Sale $date' };
      expect(await ids({ base, columns, ordering: ['Sale $date'] })).to.equal(
        'cleared| old|1960-01-01T00:00:00Z recent|2024-01-01T00:00:00Z',
      );
      const filters: any = [['LessThan', '2025-01-01', 'Sale $date']];
      expect(await ids({ base, filters, ordering: ['Sale $date'] })).to.equal('old recent');
    });

    if (realm.dataStoreMode) return;
    it('has an empty cell', () =>
      world.run({ base: 'Task', columns: { due: 'Task due', id: 'Task $id' } }, async (report) => {
        report.filter('Task', 'cleared');
        expect((await toCsv(report).next()).value).to.equal('due;id\r\n;cleared\r\n');
        expect((await readSheet(await toXlsx(report)))[1]).to.deep.equal([null, 'cleared']);
      }));
  });
}
