import { RealmHandler } from '@strolch/agent';
import { parseModelXml, Resource } from '@strolch/model';
import { createServer } from '@strolch/rest';
import { reportRoutes } from '@strolch/rest/reports';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { eventually, useTimeZone } from '../../../test-support/helpers.js';
import { clientOf, logIn } from '../../../test-support/http.js';
import { SALES_MODEL } from '../../../test-support/reports.js';

const REPORTS = '/rest/strolch/reports';
const user = (username: string, role: string, more = {}) => ({ username, password: username, roles: [role], ...more });

describe('the report routes', () => {
  let runtime: RuntimeMock, app, url: string, admin, clerk, guest;

  useTimeZone('Europe/Zurich');
  before(async () => {
    const properties = { realms: 'defaultRealm,other', dataStoreMode: 'EMPTY', 'dataStoreMode.other': 'EMPTY' };
    runtime = await RuntimeMock.start(
      {
        applicationName: 'Test',
        privileges: {
          users: [user('admin', 'Admin'), user('clerk', 'Clerk', { locale: 'de-CH' }), user('guest', 'Guest')],
          roles: {
            Admin: { Report: true },
            Clerk: { 'li.strolch.report.ReportSearch': { allAllowed: true, deny: ['totals', 'broken'] } },
            Guest: {},
          },
        },
        components: [{ impl: RealmHandler, properties }],
      },
      { clock: new ManualClock(1_800_000_000_000) },
    );
    await runtime.runAsAgent((agent) =>
      runtime.transaction(agent, (tx) => parseModelXml(SALES_MODEL).forEach((element) => tx.add(element))),
    );
    app = await createServer(runtime.agent);
    const translations = { 'de-CH': { copies: 'Stück', Book: 'Werk', Sale: 'Verkauf' } };
    await app.register(reportRoutes, { prefix: '/rest/strolch', translations });
    url = await app.listen({ port: 0, host: '127.0.0.1' });
    [admin, clerk, guest] = await Promise.all(['admin', 'clerk', 'guest'].map((name) => logIn(url, name)));
  });
  after(async () => {
    // After an abort, fetch opens a spare connection and leaves it unused.
    app.server.closeAllConnections();
    await app.close();
    await runtime.destroy();
  });

  const download = (path: string, body = {}, signal?: AbortSignal) =>
    fetch(url + REPORTS + path, {
      method: 'POST',
      headers: { authorization: admin.token, 'content-type': 'application/json' },
      body: JSON.stringify(body),
      signal,
    });

  it('lists by name what a user may run, broken reports too', async () => {
    const { body } = await admin('GET', REPORTS);
    expect(body.data.map(({ id, dateRange, grouped }) => [id, dateRange, grouped])).to.deep.equal([
      ['broken', false, false],
      ['sales', true, false],
      ['totals', false, true],
    ]);
    expect(body.data[1]).to.include({ name: 'Sales', type: 'Report', objectType: 'Sale' });
    expect((await clerk('GET', REPORTS)).body.data.map(({ id }) => id)).to.deep.equal(['sales']);
  });

  it('guards every route', async () => {
    const routes = ['GET /facets', 'GET /facets/Book/fields', 'POST ', 'POST /csv', 'POST /xlsx'];
    for (const [method, path] of routes.map((route) => route.split(' '))) {
      const status = async (client, id, query = '') => (await client(method, `${REPORTS}/${id}${path}${query}`)).status;
      const statuses = [
        await status(clerk, 'sales'),
        await status(clerk, 'totals'),
        await status(guest, 'sales'),
        await status(guest, 'none'),
        await status(clientOf(url), 'sales'),
        await status(admin, 'none'),
        await status(admin, 'sales', '?realm=other'),
        await status(admin, 'sales', '?realm=defaultRealm'),
      ];
      expect(statuses, `${method} ${path}`).to.deep.equal([200, 403, 403, 403, 401, 404, 403, 200]);
    }
    expect((await guest('GET', REPORTS)).status).to.equal(403);
  });

  it('gives a page from the start, with the size of the whole', async () => {
    const { duration, ...page } = (await admin('POST', `${REPORTS}/sales`, { limit: 2 })).body.data;
    expect(duration).to.match(/^\d+ms$/);
    expect(page).to.deep.equal({
      rows: [
        { title: 'Emma', copies: '2', date: '2025-03-01T00:00:00+01:00' },
        { title: '=Odd; "name"', copies: '-1', date: '2025-03-02T23:59:59.5+01:00' },
      ],
      columns: [
        { id: 'title', name: 'Title', index: 0 },
        { id: 'copies', name: 'Copies', index: 0 },
        { id: 'date', name: 'Date', index: 0 },
      ],
      ...{ limit: 2, offset: 0, size: 3, previousOffset: 0, nextOffset: 2, lastOffset: 2 },
      ...{ grouped: false, parallel: false },
    });
    const totals = (await admin('POST', `${REPORTS}/totals`)).body.data;
    expect(totals).to.include({ grouped: true, limit: 50 });
    expect(totals.columns.map(({ aggregate }) => aggregate)).to.deep.equal([undefined, 'sum']);
    const empty = await admin('POST', `${REPORTS}/sales`, { filter: [{ facetType: 'Book', facetFilters: ['x'] }] });
    expect(empty.body.data).to.include({ size: 0, nextOffset: 0, lastOffset: 0 });
  });

  it('widens dates to whole days, in a page and in CSV alike', async () => {
    const narrowings: [object, string[]][] = [
      [{ dateRange: { to: '2025-03-02' } }, ['2', '-1']],
      [{ dateRange: { from: '2025-03-01T15:00:00+01:00', to: '2025-03-02T08:00:00Z' } }, ['2', '-1']],
      [{ dateRange: { from: '2025-03-02', to: '' }, filter: [{ facetType: 'Book', facetFilters: ['emma'] }] }, ['5']],
      [{ dateRange: { from: null }, filter: [{ facetType: 'Book', facetFilters: [] }] }, ['2', '-1', '5']],
    ];
    for (const [body, copies] of narrowings) {
      const { rows } = (await admin('POST', `${REPORTS}/sales`, body)).body.data;
      expect(rows.map((row) => row.copies)).to.deep.equal(copies);
      const lines = (await admin('POST', `${REPORTS}/sales/csv`, body)).body.trimEnd().split('\r\n').slice(1);
      expect(lines.map((line) => line.split(';').at(-2))).to.deep.equal(copies);
    }
  });

  it('gives facets by name, and searches one', async () => {
    const { facets } = (await admin('GET', `${REPORTS}/sales/facets`)).body.data;
    expect(facets.map(({ type }) => type)).to.deep.equal(['Book', 'Sale']);
    expect(facets[0].values.map(({ id }) => id)).to.deep.equal(['odd', 'emma']);
    const translated = (await clerk('GET', `${REPORTS}/sales/facets?limit=1`)).body.data.facets;
    expect(translated.map(({ type, values }) => `${type} ${values.length}`)).to.deep.equal(['Sale 1', 'Book 1']);
    const found = await admin('GET', `${REPORTS}/sales/facets/Book/fields?query=MM%20e`);
    expect(found.body.data).to.deep.equal([{ id: 'emma', name: 'Emma' }]);
  });

  it('names an attachment in any script', async () => {
    const copy = Object.assign(
      parseModelXml(SALES_MODEL).find(({ id }) => id === 'totals')!,
      { id: 'Käse "2"' },
    );
    const write = (work) => runtime.runAsAgent((agent) => runtime.transaction(agent, work));
    await write((tx) => tx.add(copy));
    const { headers } = await admin('POST', `${REPORTS}/${encodeURIComponent(copy.id)}/csv`);
    await write(async (tx) => tx.remove(await tx.getResourceBy('Report', copy.id, true)));
    expect(headers.get('content-disposition')).to.equal(
      `attachment; filename="K_se_2__1800000000000.csv"; filename*=UTF-8''K%C3%A4se_2__1800000000000.csv`,
    );
  });

  it('takes as many filter entries as fit a body', async () => {
    const filter = Array.from({ length: 20_000 }, (_, n) => ({
      facetType: 'Book',
      facetFilters: [n ? `${n}` : 'emma'],
    }));
    const { body } = await admin('POST', `${REPORTS}/totals`, { filter });
    expect(body.data.rows).to.deep.equal([{ title: 'Emma', copies: '7' }]);
  });

  it('sends attachments', async () => {
    const csv = await download('/totals/csv?separator=,&bom=true');
    expect(csv.headers.get('content-type')).to.equal('text/csv; charset=utf-8');
    expect(csv.headers.get('content-disposition')).to.equal('attachment; filename="totals_1800000000000.csv"');
    expect(Buffer.from(await csv.arrayBuffer()).toString()).to.equal(
      `\uFEFFtitle,copies\r\n"'=Odd; ""name""",-1\r\nEmma,7\r\n`,
    );
    expect((await clerk('POST', `${REPORTS}/sales/csv`)).body).to.match(/^title;Stück;date\r\n/);
    const raw = await admin('POST', `${REPORTS}/totals/csv?escapeFormulas=false`);
    expect(raw.body).to.include('\r\n"=Odd; ""name""";-1\r\n');
    const xlsx = await download('/sales/xlsx');
    expect(xlsx.headers.get('content-type')).to.include('spreadsheetml.sheet');
    expect(Buffer.from(await xlsx.arrayBuffer()).toString('latin1')).to.match(/^PK.*xl\/worksheets/s);
  });

  it('answers a broken report and bad input with 400, before any row', async () => {
    const refusals: [string, object, RegExp][] = [
      ...['', '/csv', '/xlsx'].map((path): any => [`/broken${path}`, {}, /"broken", bag "few", parameter "policy"/]),
      ['/sales', { limit: 0 }, /^limit/],
      ['/sales', { offset: -1 }, /^offset/],
      ['/sales/csv', { dateRange: { to: '31.12.2025' } }, /^to: "31.12.2025" is not a date/],
      ['/sales', { dateRange: { from: '2025-02-02', to: '2025-02-01' } }, /later than to/],
      ['/totals', { dateRange: { to: '2025-01-01' } }, /takes no date range/],
      ['/sales', { filter: [{ facetType: 'Bok', facetFilters: ['emma'] }] }, /Did you mean "Book"/],
      ['/sales', { filter: [{ facetType: 'Book' }] }, /^filter.0.facetFilters/],
      ['/sales/csv?separator=ab', {}, /^separator/],
    ];
    for (const [path, body, message] of refusals) {
      const answer = await admin('POST', REPORTS + path, body);
      expect([answer.status, answer.headers.get('content-disposition')], path).to.deep.equal([400, null]);
      expect(answer.body.msg).to.match(message);
    }
  });

  describe('with many long rows', () => {
    before(() =>
      runtime.runAsAgent((agent) =>
        runtime.transaction(agent, async (tx) => {
          tx.add(new Resource({ id: 'long', name: 'x'.repeat(8000), type: 'Book' }));
          const sale = await tx.getOrderBy('Sale', 's1', true);
          for (let n = 0; n < 9000; n++) {
            const copy = Object.assign(sale.getClone(), { id: `n${n}` }).setInteger('copies', n);
            tx.add(copy.setRelationId('book', n < 4100 ? 'odd' : 'long'));
          }
        }),
      ),
    );

    it('gives a long page whole', async () => {
      const request = { limit: 1e6, filter: [{ facetType: 'Book', facetFilters: ['odd'] }] };
      const { data } = (await admin('POST', `${REPORTS}/sales`, request)).body;
      expect([data.size, new Set(data.rows.map(({ copies }) => copies)).size]).to.deep.equal([4101, 4101]);
    });

    it('ends the transaction of a download that the client gives up', async () => {
      const open = () => runtime.getRealm().statistics.openTransactions;
      const abort = new AbortController();
      const response = await download('/sales/csv', {}, abort.signal);
      await response.body!.getReader().read();
      expect(open()).to.equal(1);
      abort.abort();
      await eventually(() => open() === 0);
    });
  });
});
