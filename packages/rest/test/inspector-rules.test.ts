import assert from 'node:assert/strict';
import { SHOP } from '../../../test-support/shop-templates.js';
import { startServer } from './support.js';

describe('the inspector under the rules of templates', () => {
  const [R, O] = ['resources', 'orders'].map((kind) => `/inspector/defaultRealm/${kind}`);
  let server: Awaited<ReturnType<typeof startServer>>;
  let admin: typeof server.admin;
  const faultsOf = ({ status, body }) => [status, ...(body.violations ?? []).map(({ field, rule }) => `${field} ${rule}`)];

  before(async () => {
    ({ admin } = server = await startServer({ templates: SHOP, realm: { enableVersioning: true } }));
    await admin('POST', `${R}/Customer?flat=true`, { id: 'ida', login: 'ida' });
    await admin('POST', `${R}/Article?flat=true`, { id: 'tea', sku: 'TE-1', price: '4.5' });
  });
  after(() => server.close());

  it('creates an element from the values that it needs, and gives what the commit has computed', async () => {
    const lines = [{ article: 'tea', quantity: 2, price: '4.50' }];
    const { body } = await admin('POST', `${O}/Sale?flat=true`, { id: 's1', number: 'SO-00077', customer: 'ida', lines });
    assert.deepEqual([body.name, body.number, body.total], ['s1', 'SO-00001', '9.00']);
    assert.deepEqual(faultsOf(await admin('POST', `${R}/Article?flat=true`, { stock: -1 })), [
      ...[400, 'sku required', 'price required', 'stock min'],
    ]);
  });

  it('lists unset values as null, and no index keys', async () => {
    const [{ parameterBags }] = (await admin('GET', `${R}/Customer`)).body.data;
    assert.deepEqual(Object.keys(parameterBags), ['parameters']);
    assert.equal(parameterBags.parameters.parameters.city.value, null);
  });
});
