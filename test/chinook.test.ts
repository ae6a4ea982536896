import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkReport, Report } from '@strolch/report';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { define, type Definition } from '../packages/report/test/support.js';
import { mostInSoak } from '../test-support/breadth.js';
import { describeConformance } from '../test-support/conformance.js';
import { failure, useTimeZone } from '../test-support/helpers.js';
import { definitionWith } from '../test-support/runtime.js';
import { readTable, valuesFor } from './chinook/tables.js';
import { Artist, Invoice, TEMPLATES, Track } from './chinook/templates.js';
import { MODES, STORES } from './stores.js';

const INVOICES = 'Order/Invoice';
const TOTAL = 'Invoice $sum:Bags/parameters/total';
const AMOUNT = 'Line $sum:$calc:unitPrice * quantity';
const Line = 'Rows Invoice:Bags/lines';

/** The large tables are counted by the reports that read them anyway. */
const SMALL_TABLES = ['Artist', 'Album', 'Genre', 'MediaType', 'Employee', 'Customer'];

const REPORTS: Record<string, Definition> = {
  ...Object.fromEntries(SMALL_TABLES.map((base) => [base, { base, columns: { n: `${base} $count` } }])),
  invoices: { base: INVOICES, columns: { id: 'Invoice $id', total: 'Invoice total' } },
  total: { base: INVOICES, columns: { n: 'Invoice $count', total: TOTAL } },
  totalOfLines: { base: INVOICES, joins: { Line }, columns: { n: 'Line $count', total: AMOUNT } },
  totalOfTracks: {
    base: 'Track',
    additional: { type: INVOICES, joinParam: 'Bags/lines/track', joinWith: 'Track $id', joins: { Line } },
    columns: { n: 'Track $countDistinct', total: AMOUNT },
  },
  byCountry: { base: INVOICES, columns: { country: 'Invoice billingCountry', total: TOTAL } },
  byYear: {
    base: INVOICES,
    joins: { Line },
    columns: { year: 'Invoice $year:Bags/parameters/invoiceDate', total: AMOUNT },
  },
  bySupportRep: {
    base: INVOICES,
    joins: { Customer: 'Customer Invoice', Employee: 'Employee Customer' },
    columns: { rep: 'Employee $id', n: 'Invoice $count' },
  },
  ofIronMaiden: {
    base: 'Track',
    joins: { Album: 'Album Track', Artist: 'Artist Album' },
    filters: [['Equals', 'Iron Maiden', 'Artist title']],
    columns: { n: 'Track $count' },
  },
  withoutComposer: { base: 'Track', filters: [['IsMissing', '', 'Track composer']], columns: { n: 'Track $count' } },
  withoutAlbum: {
    base: 'Artist',
    additional: { type: 'Album', joinParam: 'Bags/relations/artist', joinWith: 'Artist $id' },
    filters: [['IsMissing', '', 'Album $id']],
    columns: { n: 'Artist $count' },
  },
  bosses: {
    base: 'Employee',
    joins: { Boss: 'Employee Employee' },
    columns: { id: 'Employee $id', boss: 'Boss $id' },
  },
};

const TARGETS = [
  { name: 'in memory', dataStoreMode: 'EMPTY', handler: undefined },
  ...Object.entries(STORES).flatMap(([store, handler]) =>
    MODES.map((dataStoreMode) => ({ name: `on ${store}, ${dataStoreMode}`, dataStoreMode, handler })),
  ),
];

describeConformance('the Chinook music shop', (conformance) => {
  // Far from UTC, where a day that is taken for a moment lands in the year before.
  useTimeZone('Pacific/Pago_Pago');
  const folder = join(conformance, 'chinook');
  let tables: any[][];
  before(() => void (tables = TEMPLATES.map((template) => valuesFor(folder, template))));

  function expectedRows(): Record<string, unknown> {
    const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
    const one = (value) => [String(value)];
    const pairs = (values: object) => Object.entries(values).map((pair) => pair.join('|'));
    return {
      ...Object.fromEntries(SMALL_TABLES.map((table) => [table, one(expected.counts[table])])),
      invoices: readTable(folder, 'Invoice')
        .map(({ InvoiceId, Total }) => `${InvoiceId}|${Total}`)
        .sort(),
      total: one(`${expected.counts.Invoice}|${expected.invoiceTotal}`),
      totalOfLines: one(`${expected.counts.InvoiceLine}|${expected.invoiceTotal}`),
      totalOfTracks: one(`${expected.counts.Track}|${expected.invoiceTotal}`),
      byCountry: pairs(expected.totalByCountry).sort(),
      byYear: pairs(expected.totalByYear),
      bySupportRep: pairs(expected.invoicesBySupportRep),
      ofIronMaiden: one(expected.tracksOfArtistIronMaiden),
      withoutComposer: one(expected.tracksWithoutComposer),
      withoutAlbum: one(expected.artistsWithoutAlbum),
      bosses: readTable(folder, 'Employee').map(({ EmployeeId, ReportsTo }) => `${EmployeeId}|${ReportsTo}`),
    };
  }

  const targets = mostInSoak(TARGETS, ['in memory', 'on SQLite, TRANSACTIONAL'], ({ name }) => name);
  for (const { name, dataStoreMode, handler } of targets) {
    it(`loads under its rules, and gives its totals to the cent ${name}`, async () => {
      const components = handler ? [await handler()] : [];
      await using runtime = await RuntimeMock.start({
        ...definitionWith({ dataStoreMode }, ...components),
        templates: TEMPLATES,
      });
      const write = (work) => runtime.runAsAgent((agent) => runtime.transaction(agent, work));
      await write(async (tx) => {
        for (const [at, template] of TEMPLATES.entries())
          for (const values of tables[at]) await tx.create(template, values);
        for (const [id, definition] of Object.entries(REPORTS)) tx.add(define({ id, ...definition }));
      });
      if (handler) await runtime.restart();

      const refused = async (work) =>
        (await failure(write(work))).violations.map(({ field, rule }) => `${field} ${rule}`);
      expect(await refused((tx) => tx.create(Artist, { title: 'iron maiden' }))).to.deep.equal(['title unique']);
      const lines = [{ track: 'none', unitPrice: '0.99', quantity: 0 }];
      expect(await refused(async (tx) => tx.update((await tx.get(Invoice, '1')).set('lines', lines)))).to.have.members([
        'lines[0].quantity min',
        'lines[0].track target',
      ]);
      const sold = tables[0][0].lines[0].track;
      expect((await failure(write(async (tx) => tx.remove(await tx.get(Track, sold))))).name).to.equal('RuleError');

      const found = {};
      await runtime.runAsAgent((agent) =>
        runtime.read(agent, async (tx) => {
          for (const id of Object.keys(REPORTS)) {
            found[id] = (await new Report(tx, id).doReport().toList()).map(({ texts }) => texts.join('|')).sort();
            if (!handler) expect(await checkReport(tx, id)).to.deep.equal([]);
          }
        }),
      );
      expect(found).to.deep.equal(expectedRows());
    });
  }
});
