import { join } from 'node:path';
import { toModelXml } from '@strolch/model';
import { Report } from '@strolch/report';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { define, openWorld, resource, to, useWorld } from './support.js';

const book = (n: number) =>
  resource('Book', `b${n}`, { n, rank: (n * 7919) % 5000 }, { author: to('Author', `a${n % 500}`) });
const books = (count: number) => Array.from({ length: count }, (_, n) => book(n));
const authors = () => Array.from({ length: 500 }, (_, n) => resource('Author', `a${n}`));
const JOINED = { base: 'Book', joins: { Author: 'Author Book' }, columns: { n: 'Book n', author: 'Author $id' } };

/** How often the transaction gets elements from now on, and how many its scans bring. */
function countTraffic(tx) {
  const seen = { gets: 0, scanned: 0 };
  const [getAll, scan] = [tx.getAll.bind(tx), tx.scan.bind(tx)];
  tx.getAll = (keys) => (seen.gets++, getAll(keys));
  tx.scan = async function* (...query) {
    for await (const batch of scan(...query)) yield ((seen.scanned += batch.length), batch);
  };
  return seen;
}

describe('running a report', () => {
  for (const dataStoreMode of ['EMPTY', 'TRANSIENT', 'CACHED', 'TRANSACTIONAL']) {
    it(`sees the changes of its own transaction in ${dataStoreMode}`, async () => {
      const dataStoreFile = join(folderWith({ 'model.xml': toModelXml([resource('Author', 'seed')]) }), 'model.xml');
      const definition = define({ ...JOINED, ordering: ['Book n'], filters: [['GreaterThan', '0', 'Book n']] });
      const elements = [definition, ...books(3), ...authors().slice(0, 3)];
      await using world = await openWorld(elements, { dataStoreMode, dataStoreFile });
      await world.write(async (tx) => {
        const report = new Report(tx, 'r');
        const rows = async () => (await report.doReport().toList()).map(({ texts }) => texts.join());
        expect(await rows()).to.deep.equal(['1,a1', '2,a2']);
        tx.update((await tx.getResourceBy('Book', 'b0', true)).setInteger('n', 9));
        tx.remove(await tx.getResourceBy('Book', 'b1', true));
        tx.add(book(3));
        tx.add(resource('Author', 'a3'));
        expect(await rows()).to.deep.equal(['2,a2', '3,a3', '9,a0']);
        expect(report.getCounter()).to.equal(3);
      });
    });
  }

  it('leaves the elements that it shows in the audit trail of reads', async () => {
    await using world = await openWorld([...books(2), ...authors()], {
      enableAuditTrail: true,
      enableAuditTrailForRead: true,
    });
    await world.rows({ ...JOINED, filters: [['Equals', '1', 'Book n']] });
    const { audits } = await world.runtime.read(world.admin, (tx) =>
      tx.getAudits({ accessType: 'READ', action: 'read' }),
    );
    expect(audits.map(({ elementAccessed }) => elementAccessed)).to.have.members(['r', 'b1', 'a1']);
  });

  const NARROWING = {
    'a store': { dataStoreMode: 'TRANSACTIONAL' },
    'an index': { indexes: 'Resource/Book/n, Resource/Book/relations/author' },
  };
  for (const [helper, realm] of Object.entries(NARROWING))
    describe(`with ${helper}`, () => {
      const world = useWorld(() => [...books(2500), ...authors()], realm);

      const traffic = (definition, narrow = (report: Report) => report) =>
        world.run(definition, async (report, tx) => {
          const seen = countTraffic(tx);
          const rows = (await narrow(report).doReport().toList()).length;
          return { ...seen, rows };
        });

      it('fetches joins in batches, and each element once', async () => {
        expect(await traffic(JOINED)).to.deep.equal({ gets: 1, scanned: 2500, rows: 2500 });
      });

      it('lets it leave out what is filtered', async () => {
        expect(await traffic({ ...JOINED, filters: [['GreaterThan', '2490', 'Book n']] })).to.include({
          scanned: 10,
          rows: 9,
        });
        expect(await traffic({ ...JOINED, filters: [['IsIn', '4, 5', 'Book n']] })).to.include({ scanned: 2, rows: 2 });
        expect(await traffic(JOINED, (report) => report.filter('Book', 'b7'))).to.include({ scanned: 0, rows: 1 });
        const named = { ...JOINED, joins: { Author: 'Author Book:Bags/relations/author' } };
        expect(await traffic(named, (report) => report.filter('Author', 'a7'))).to.include({ scanned: 5, rows: 5 });
      });
    });

  it('uses an index for a range over a Long or a text', async () => {
    const coded = (n: number) => resource('Book', `b${n}`, { cents: BigInt(1000 + n), code: `c${1000 + n}` });
    const elements = Array.from({ length: 600 }, (_, n) => coded(n));
    await using world = await openWorld(elements, { indexes: 'Resource/Book/cents, Resource/Book/code' });
    const scannedFor = (...filters) =>
      world.run({ base: 'Book', columns: { id: 'Book $id' }, ordering: ['Book $id'], filters }, async (report, tx) => {
        const seen = countTraffic(tx);
        return `${(await report.doReportAsJson().toList()).map(({ id }) => id)} of ${seen.scanned}`;
      });
    expect(await scannedFor(['GreaterThan', '1597', 'Book cents'])).to.equal('b598,b599 of 3');
    const between = await scannedFor(['GreaterThan', 'c1300', 'Book code'], ['GreaterThan', '!c1302', 'Book code']);
    expect(between).to.equal('b301,b302 of 3');
  });

  describe('of many rows', () => {
    const COUNT = 21_000;
    const world = useWorld(() => [...books(COUNT), ...authors()]);
    const numbers = Array.from({ length: COUNT }, (_, n) => n);
    const numbersOf = (rows) => rows.map(({ n }) => Number(n));

    it('gives each once without an ordering, and knows their number at the first', () =>
      world.run(JOINED, async (report) => {
        const rows = [];
        for await (const row of report.doReportAsJson()) {
          if (rows.push(row) === 1) expect(report.getCounter()).to.equal(COUNT);
        }
        expect(numbersOf(rows).join()).to.equal(numbers.join());
        const page = await report.doReportWithPageAsJson(1020, 10);
        expect([page.size, numbersOf(page.data)]).to.deep.equal([COUNT, numbers.slice(1020, 1030)]);
      }));

    it('sorts them, with ties by id, and cuts the same pages from them', () =>
      world.run({ ...JOINED, ordering: ['Book rank'], settings: { descending: true } }, async (report) => {
        const rank = (n: number) => (n * 7919) % 5000;
        const expected = numbers.toSorted((a, b) => rank(b) - rank(a) || (String(a) < String(b) ? -1 : 1));
        expect(numbersOf(await report.doReportAsJson().toList()).join()).to.equal(expected.join());
        for (const offset of [0, 1017, 9000, COUNT - 3, COUNT + 3]) {
          const { data, size } = await report.doReportWithPageAsJson(offset, 7);
          expect([size, numbersOf(data)]).to.deep.equal([COUNT, expected.slice(offset, offset + 7)]);
        }
      }));
  });
});
