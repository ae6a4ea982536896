import { Day, Decimal, defineTemplate, field } from '@strolch/model';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { createServer, exposeService, exposeTemplate } from '@strolch/rest';
import { defineService } from '@strolch/service';
import { expect } from 'chai';
import { clientOf, type Client } from '../../../test-support/http.js';
import { connect } from '../../../test-support/observer.js';
import { Article, Customer, Sale, SHOP } from '../../../test-support/shop-templates.js';
import { faultsOf, startServer } from './support.js';

const Review = defineTemplate('Resource', 'Review', {
  author: field.toOne(Customer, { hidden: true }),
  notes: field.rows({ score: field.float(), source: field.toOne(Customer, { hidden: true }) }),
});

const sell = defineService({
  name: 'Sell',
  run: ({ quantity }: { quantity: number }, context) =>
    context.transaction((tx) => tx.create(Sale, { customer: 'ida', lines: [{ article: 'tea', quantity, price: 2 }] })),
});
const quote = defineService({ name: 'Quote', run: () => ({ price: Decimal.of('1.50'), until: Day.of('2027-03-01') }) });

describe('the routes of a template with rules', () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  let send: Client;
  const dataOf = async (...request: Parameters<Client>) => {
    const { status, body } = await send(...request);
    expect(status, body.msg).to.equal(200);
    return body.data;
  };
  const idsOf = async (path: string) => (await dataOf('GET', path)).map(({ id }) => id).join(' ');

  before(async () => {
    server = await startServer({
      templates: [...SHOP, Review],
      realm: { dataStoreMode: 'CACHED', enableObserverUpdates: true },
      components: [SqlitePersistenceHandler],
      routes(app) {
        exposeTemplate(app, '/articles', Article, {
          check(article) {
            if (article.get('price').compare(1000) > 0) article.set('tags', ['dear']);
          },
        });
        exposeTemplate(app, '/customers', 'Customer');
        exposeTemplate(app, '/sales', Sale);
        exposeTemplate(app, '/reviews', Review);
        exposeService(app, '/sell', sell);
        exposeService(app, '/quote', quote);
      },
    });
    send = clientOf(server.url, server.admin.token);
    await dataOf('POST', '/customers', { id: 'ida', login: 'ida' });
    await dataOf('POST', '/articles', { id: 'tea', sku: 'TE-1', price: 4.5 });
  });
  after(() => server.close());

  it('fills in what a POST leaves out, and unsets with null', async () => {
    const { version, ...tea } = await dataOf('GET', '/articles/tea');
    expect(version.version).to.equal(0);
    expect(tea).to.deep.equal({
      ...{ objectType: 'Resource', type: 'Article', id: 'tea', name: 'tea', sku: 'TE-1', price: '4.50', stock: 0 },
      ...{ unit: null, bestBefore: null, barcode: null, tags: [] },
    });
    const given = { sku: 'GO-1', price: '2000', unit: 'kg', barcode: '9007199254740993' };
    const { id, ...gold } = await dataOf('POST', '/articles', given);
    expect(gold).to.deep.include({ ...given, name: id, price: '2000.00', tags: ['dear'] });
    expect(await dataOf('PATCH', `/articles/${id}`, { unit: null })).to.include({ unit: null, sku: 'GO-1' });
    const refused = await send('PATCH', `/articles/${id}`, { stock: null, sku: null, barcode: 1 });
    expect(faultsOf(refused)).to.equal('400: stock type, sku required, barcode fixed');
    await send('DELETE', `/articles/${id}`);
  });

  it('lists each field at fault in one answer', async () => {
    const article = { id: 'bad', sku: 'TE-1', price: '1.005', stock: -1, unit: 'l', colour: 'red', cost: 1 };
    const refused = await send('POST', '/articles', article);
    expect(faultsOf(refused)).to.equal('400: colour type, cost type, price type, stock min, unit choices, sku unique');
    expect(refused.body.violations[3]).to.deep.equal({
      ...{ locator: 'Resource/Article/bad', field: 'stock', rule: 'min' },
      ...{ value: '-1', message: 'It must be at least 0.' },
    });
    // The route's own check stumbles over the missing price.
    expect(faultsOf(await send('POST', '/articles', {}))).to.equal('400: sku required, price required');
    const lines = [
      { article: 'none', price: 1, quantity: 0 },
      { article: 'tea', price: 1, quantity: 'many' },
    ];
    expect(faultsOf(await send('POST', '/sales', { date: 'today', lines }))).to.equal(
      '400: lines[1].quantity type, date type, customer required, lines[0].quantity min, lines[0].article target',
    );
    expect(faultsOf(await send('POST', '/sales', { customer: 'ida', lines: [7, lines[0]] }))).to.equal(
      '400: lines[0] type',
    );
    expect((await send('GET', '/articles/bad')).status).to.equal(404);
  });

  it('gives out the numbers itself, answers what the commit computed, and takes back what it gave', async () => {
    const lines = [{ article: 'tea', quantity: 3, price: '0.10' }];
    const created = await send('POST', '/sales', { id: 's', number: 'SO-00500', total: 1, customer: 'ida', lines });
    expect(created.body.data).to.deep.include({ number: 'SO-00001', total: '0.30', lines });
    expect(created.headers.get('strolch-warning')).to.include('"number" cannot be set');
    for (const method of ['PUT', 'PATCH']) {
      const sale = await dataOf('GET', '/sales/s');
      const { headers, body } = await send(method, '/sales/s', sale);
      expect({ ...body.data, version: sale.version }).to.deep.equal(sale);
      expect(headers.get('strolch-warning')).to.equal(null);
    }
    const changed = await dataOf('PATCH', '/sales/s', {
      number: null,
      lines: [...lines, { article: 'tea', price: 1 }],
    });
    expect(changed).to.include({ number: 'SO-00001', total: '1.30' });
    expect(faultsOf(await send('PUT', '/sales/s', { customer: 'ida', total: 0 }))).to.equal('400: lines type');
    expect(faultsOf(await send('DELETE', '/customers/ida'))).to.equal('409: customer onRemove');
  });

  it('neither shows, sets nor loses what is hidden, and does not search by it', async () => {
    await dataOf('POST', '/customers', { id: 'spy' });
    const notes = [{ score: NaN, source: 'spy' }, { score: 2 }];
    const { runtime, certificate } = server;
    await runtime.transaction(certificate, (tx) => tx.create(Review, { id: 'review', author: 'spy', notes }));
    const review = await dataOf('GET', '/reviews/review');
    expect(review.notes).to.deep.equal([{ score: 'NaN' }, { score: 2 }]);
    await dataOf('PUT', '/reviews/review', { ...review, notes: review.notes.toReversed() });
    const stored = await runtime.read(certificate, (tx) => tx.get(Review, 'review'));
    expect(stored.get('notes').map(({ source }) => source)).to.deep.equal([null, 'spy']);

    const refused = await send('PATCH', '/reviews/review', { notes: [{ source: 'ida' }, { sourc: 'ida' }] });
    expect(faultsOf(refused)).to.equal('400: notes[0] type, notes[1] type');
    expect(refused.body.msg).not.to.include('Did you mean');
    const removal = await send('DELETE', '/customers/spy');
    expect(faultsOf(removal)).to.equal('409: author onRemove, source onRemove');
    expect(JSON.stringify(removal.body)).not.to.include('Review/review');
    for (const query of ['query=?:notes.source:spy', 'query=notes.2:source:spy', 'orderBy=indexKeys:notes.source'])
      expect((await send('GET', `/reviews?${query}`)).status, query).to.equal(400);
    expect((await send('GET', '/customers?orderBy=indexKeys:parameters:login')).status).to.equal(400);
  });

  it('searches and orders a Decimal as a number, and a Day as a day', async () => {
    for (const [id, price, bestBefore] of [
      ['p1', '100', '2027-03-01'],
      ['p2', '9.5', null],
      ['p3', '19.5', '2026-12-31'],
    ])
      await dataOf('POST', '/articles', { id, sku: `PP-${id![1]}`, price, bestBefore, name: 'Probe' });
    expect(await idsOf('/articles?query=Probe&orderBy=parameters:price')).to.equal('p2 p3 p1');
    expect(await idsOf('/articles?query=Probe&orderBy=parameters:bestBefore&descending=true')).to.equal('p1 p3 p2');
    for (const query of ['parameters:price:9.5', 'parameters:price:9.500', '?:price:9.5'])
      expect(await idsOf(`/articles?query=${query}`)).to.equal('p2');
    expect(await idsOf('/articles?query=parameters:bestBefore:2027-03-01')).to.equal('p1');
    expect(await idsOf('/articles?query=parameters:bestBefore:1970-01-01')).to.equal('');
  });

  it('gives the same JSON from a service and over the WebSocket', async () => {
    const [flat, full] = [await connect(server.url, server.admin.token), await connect(server.url, server.admin.token)];
    await flat.register('Order', 'Sale', { flat: true });
    await full.register('Order', 'Sale');
    const sale = await dataOf('POST', '/sell', { quantity: 3 });
    expect(sale.number).to.match(/^SO-0000\d$/);
    expect(sale).to.deep.include({
      total: '6.00',
      lines: [{ article: 'tea', quantity: 3, price: '2.00', margin: null }],
    });
    await server.runtime.settle();
    for (const socket of [flat, full])
      await socket.ask({ msgType: 'ObserverUnregister', objectType: 'Order', type: 'x' });
    expect(flat.frames[0].data).to.deep.equal([sale]);
    expect(full.frames[0].data[0].parameterBags).to.have.keys('parameters', 'relations', 'lines', 'lines.1');
    expect(faultsOf(await send('POST', '/sell', { quantity: 0 }))).to.equal('400: lines[0].quantity min');
    expect(await dataOf('POST', '/quote')).to.deep.equal({ price: '1.50', until: '2027-03-01' });
  });

  it('lets one of 40 racing POSTs have a SKU', async () => {
    const answers = await Promise.all(
      Array.from({ length: 40 }, () => send('POST', '/articles', { sku: 'RA-1', price: 1 })),
    );
    expect(answers.map(faultsOf).sort()).to.deep.equal(['200: ', ...Array(39).fill('409: sku unique')]);
    expect(await dataOf('GET', '/articles?query=parameters:sku:RA-1')).to.have.length(1);
  });

  it('refuses the definition of an Activity, and one that the agent lacks', async () => {
    const Job = defineTemplate('Activity', 'Job', {});
    expect(() => exposeTemplate(server.app, '/jobs', Job as never)).to.throw('Job is an Activity');
    await using app = await createServer(server.runtime.agent);
    exposeTemplate(app, '/strays', defineTemplate('Resource', 'Stray', {}));
    expect(await app.ready().then(String, String)).to.include(
      "Resource/Stray is exposed, but is not among the agent's",
    );
  });
});
