import { RealmHandler } from '@strolch/agent';
import { ProjectionApi } from '@strolch/projection';
import { resourcesFromTemplates } from '@strolch/projection/strolch';
import { ServiceHandler } from '@strolch/service';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { Article, Customer, Sale, SHOP } from '../../../test-support/shop-templates.js';

const operations = ['read', 'list', 'create', 'update', 'delete'] as const;
const faultsOf = ({ ERROR, violations }) =>
  `${ERROR}: ${violations.map(({ field, rule }) => `${field} ${rule}`).join(', ')}`;
const privileges = (verbs: string[], kind: string, allowed: true | string[] = true) =>
  Object.fromEntries(verbs.map((verb) => [verb + kind, allowed]));

describe('projections of defined templates', () => {
  let runtime: RuntimeMock;
  let send: Awaited<ReturnType<typeof as>>;

  async function as(username: string, exposures?: Parameters<typeof resourcesFromTemplates>[1]) {
    const resources = await resourcesFromTemplates(
      runtime.agent,
      exposures ?? { articles: { type: Article, operations }, sales: { type: Sale, operations }, customers: Customer },
    );
    const [api, certificate] = [new ProjectionApi({ resources }), await runtime.login(username)];
    return async (method: string, url: string, body?: unknown) => {
      const answer = await api.answer({ method, url, body: JSON.stringify(body), context: { certificate } });
      return answer.contentType.startsWith('text') ? answer.body : JSON.parse(answer.body);
    };
  }

  before(async () => {
    const verbs = ['Get', 'Add', 'Update', 'Remove'];
    const ofOrders = { Service: true as const, Search: true as const, ...privileges(verbs, 'Order') };
    runtime = await RuntimeMock.start({
      applicationName: 'Shop',
      templates: SHOP,
      privileges: {
        users: ['admin', 'clerk'].map((name) => ({ username: name, password: name, roles: [name] })),
        roles: {
          admin: { ...ofOrders, ...privileges(verbs, 'Resource') },
          clerk: { ...ofOrders, GetResource: ['Customer'] },
        },
      },
      components: [{ impl: RealmHandler, properties: { dataStoreMode: 'EMPTY' } }, ServiceHandler],
    });
    await runtime.transaction(await runtime.login('admin'), async (tx) => {
      await tx.create(Customer, { id: 'ida', login: 'ida' });
      await tx.create(Article, { id: 'tea', sku: 'TE-1', price: 4.5, barcode: 2n ** 60n, bestBefore: '2027-03-01' });
      await tx.create(Sale, { id: 's', customer: 'ida', lines: [{ article: 'tea', price: 4, margin: 1 }] });
    });
    send = await as('admin');
  });
  after(() => runtime.destroy());

  it('gives values as flat JSON does, and follows the relations in rows', async () => {
    expect(await send('GET', "/articles/'tea'")).to.deep.equal({
      ...{ id: 'tea', name: 'tea', sku: 'TE-1', price: '4.50', stock: 0, unit: null },
      ...{ bestBefore: '2027-03-01', barcode: '1152921504606846976', tags: [] },
    });
    expect(await send('GET', "/customers/'ida'")).to.deep.equal({ id: 'ida', name: 'ida', login: 'ida', city: null });
    expect(await send('GET', "/sales/'s'/lines")).to.deep.equal([{ article: 'tea', quantity: 1, price: '4.00' }]);
    expect(await send('GET', "/sales/'s'(number,lines*(article:record(sku)))")).to.deep.equal({
      number: 'SO-00001',
      lines: [{ article: { sku: 'TE-1' } }],
    });
  });

  it('creates from the defaults, and fails an entry with each field at fault', async () => {
    const [id, ...refused] = await send('POST', '/articles', [
      { id: 'rice', sku: 'RI-1', price: '2', barcode: '9007199254740993', unit: 'kg' },
      { price: '1.005', stock: -1, bestBefore: 'soon' },
      { sku: 'TE-1', price: '1' },
    ]);
    expect(refused.map(faultsOf)).to.deep.equal([
      '400: price type, bestBefore type, sku required, stock min',
      '409: sku unique',
    ]);
    const [{ V: rice }] = await send('PUT', '/articles', [{ K: id, V: { unit: null, stock: null } }]);
    expect(rice).to.include({ name: 'rice', price: '2.00', barcode: '9007199254740993', unit: null, stock: 0 });
    const [{ V: removal }] = await send('DELETE', "/articles['tea']");
    expect(faultsOf(removal)).to.equal('409: lines[0].article onRemove');
  });

  it('replaces rows, keeps their hidden columns, and answers what the commit computed', async () => {
    const update = async (V: object, client = send) => (await client('PUT', '/sales', [{ K: 's', V }]))[0].V;
    const kept = { article: 'tea', price: '4' };
    const lines = [
      { article: 'tea', price: '0.10', quantity: 3 },
      { ...kept, quantity: null },
    ];
    expect(await update({ lines })).to.include({ total: '4.30', number: 'SO-00001' });
    const stored = await runtime.read(await runtime.login('admin'), (tx) => tx.get(Sale, 's'));
    expect(stored.get('lines').map(({ margin }) => margin && String(margin))).to.deep.equal([null, '1.00']);
    expect(
      faultsOf(
        await update({
          customer: null,
          lines: [
            { article: 'none', price: '1' },
            { ...kept, quantity: 0 },
          ],
        }),
      ),
    ).to.equal('400: customer required, lines[1].quantity min, lines[0].article target');
    const clerk = await as('clerk');
    expect(await update({ lines: [kept] }, clerk)).to.include({ total: '4.00' });
    expect(await update({ lines: [{ article: 'none', price: '1' }] }, clerk)).to.include({ ERROR: 403 });
  });

  it('offers no sequence and no hidden column as input, nor rows that point at a type that is not exposed', async () => {
    expect(await send('POST', '/sales', [{ number: 'SO-00009' }])).to.include('"number" is not supported');
    expect(await send('POST', '/sales', [{ lines: [{ margin: '1' }] }])).to.include('"margin" is not supported');
    const alone = await as('admin', { sales: { type: Sale, operations } });
    expect(await alone('POST', '/sales', [{ lines: [] }])).to.include('"lines" is not supported');
  });
});
