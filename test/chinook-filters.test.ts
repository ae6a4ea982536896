import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Decimal } from '@strolch/model';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { exposeTemplate } from '@strolch/rest';
import { expect } from 'chai';
import { startServer } from '../packages/rest/test/support.js';
import { describeConformance } from '../test-support/conformance.js';
import { useTimeZone } from '../test-support/helpers.js';
import { clientOf } from '../test-support/http.js';
import { valuesFor } from './chinook/tables.js';
import { TEMPLATES } from './chinook/templates.js';

const TARGETS = {
  'in memory': {},
  'on SQLite, TRANSACTIONAL': { realm: { dataStoreMode: 'TRANSACTIONAL' }, components: [SqlitePersistenceHandler] },
};

/** The same keys, each with what is found for it. */
async function foundFor(expected: object, find: (key: string) => Promise<unknown>) {
  const found = {};
  for (const key of Object.keys(expected)) found[key] = await find(key);
  return found;
}

describeConformance('the Chinook music shop, through filters over HTTP', (conformance) => {
  // Far from UTC, where a day that is taken for a moment lands in the year before.
  useTimeZone('Pacific/Pago_Pago');
  const folder = join(conformance, 'chinook');
  let tables: any[][];
  before(() => void (tables = TEMPLATES.map((template) => valuesFor(folder, template))));

  for (const [name, setup] of Object.entries(TARGETS)) {
    it(`gives every expected count and total ${name}`, async () => {
      await using server = await startServer({
        ...setup,
        templates: TEMPLATES,
        routes: (app) => TEMPLATES.forEach((template: any) => exposeTemplate(app, `/${template.type}`, template)),
      });
      await server.runtime.transaction(server.certificate, async (tx) => {
        for (const [at, template] of TEMPLATES.entries())
          for (const values of tables[at]) await tx.create(template, values);
      });

      const send = clientOf(server.url, server.admin.token);
      const list = async (type: string, query: Record<string, string>) => {
        const { status, body } = await send('GET', `/${type}?${new URLSearchParams(query)}`);
        expect(status, body.msg).to.equal(200);
        return body;
      };
      const count = async (type: string, filter = '') => (await list(type, { filter, limit: '1' })).size;
      const invoices = async (filter = '') => {
        const found: any[] = [];
        for (let cursor = 'first'; cursor;) {
          const page = await list('Invoice', { filter, orderBy: '-total,invoiceDate', limit: '50', cursor });
          found.push(...page.data);
          cursor = page.nextCursor;
        }
        return found;
      };
      const sum = (found: any[]) => Decimal.sum(found.map(({ total }) => Decimal.of(total))).toString();

      const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
      const all = await invoices();
      expect({
        counts: await foundFor(expected.counts, async (type) =>
          type === 'InvoiceLine' ? all.flatMap(({ lines }) => lines).length : count(type),
        ),
        invoiceTotal: sum(all),
        totalByCountry: await foundFor(expected.totalByCountry, async (country) =>
          sum(await invoices(`billingCountry = '${country}'`)),
        ),
        totalByYear: await foundFor(expected.totalByYear, async (year) =>
          sum(await invoices(`invoiceDate >= '${year}-01-01' and invoiceDate <= '${year}-12-31'`)),
        ),
        namesThatHold: await foundFor(expected.namesThatHold, (type) =>
          foundFor(expected.namesThatHold[type], (word) => count(type, `title ~ '${word}'`)),
        ),
        tracksOfArtistIronMaiden: await count('Track', "album.artist.title = 'Iron Maiden'"),
        tracksWithoutComposer: await count('Track', 'composer is empty'),
        invoicesBySupportRep: await foundFor(expected.invoicesBySupportRep, (id) =>
          count('Invoice', `customer.supportRep = '${id}'`),
        ),
        artistsWithoutAlbum: await count('Artist', 'Album is empty'),
      }).to.deep.equal(expected);

      expect((await list('Artist', { search: 'motorhead' })).size).to.equal(expected.namesThatHold.Artist.motorhead);
      const filter = "lines.track.album.artist.title = 'Iron Maiden'";
      const { data } = await list('Invoice', { filter, expand: 'lines.track.album.artist' });
      const artistsOf = ({ lines }) => lines.map(({ track }) => track.album.artist.title);
      expect(data.filter((invoice) => artistsOf(invoice).includes('Iron Maiden'))).to.have.length(20);
    });
  }
});
