import { RUNTIME } from '@strolch/bookshop';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { eventually } from '../../../test-support/helpers.js';
import { clientOf, logIn } from '../../../test-support/http.js';
import { newDatabase } from '../../../test-support/postgres.js';
import { addCustomers, buy, spawnShop, stockOf, tally } from './support.js';

describe('two bookshops on PostgreSQL', () => {
  it('set one password, sell 10 copies to 50 customers, and deliver them when one of them dies', async () => {
    const env = { DATABASE_URL: await newDatabase(), BOOKSHOP_PASSWORD: '' };
    const home = folderWith();
    const shops = [spawnShop(home, env), spawnShop(home, env)];
    try {
      const urls = await Promise.all(shops.map((shop) => shop.url()));
      const passwords = shops.flatMap(({ printed }) => /only this once: (\S+)/.exec(printed.stdout)?.[1] ?? []);
      expect(passwords).to.have.length(1);
      const admin = await logIn(urls[1], 'admin', passwords[0]);

      // An agent in this process hashes passwords quickly.
      const helper = await RuntimeMock.start(RUNTIME, { environment: 'postgres', variables: env });
      const certificate = await helper.agent.privileges.resolveToken(admin.token);
      const tokens = await addCustomers(helper, 50, certificate).finally(() => helper.destroy());

      const at = (shift: number) => tokens.map((token, index) => clientOf(urls[(index + shift) % 2], token));
      await Promise.all(at(0).map((customer) => customer('PUT', '/rest/cart/books/emma', { quantity: 1 })));
      const clicks = await Promise.all([...at(0), ...at(1)].map((customer) => buy(customer, {})));
      expect(tally(clicks)).to.deep.equal({ 200: 10, 409: 90 });

      await eventually(async () => (await stockOf(admin, 'emma')) < 10);
      await shops[0].kill();
      const states = async () => (await admin('GET', '/rest/orders')).body.data.map(({ state }) => state);
      await eventually(async () => (await states()).every((state) => state === 'Executed'));
      expect([(await states()).length, await stockOf(admin, 'emma')]).to.deep.equal([10, 0]);
    } finally {
      await Promise.all(shops.map((shop) => shop.kill()));
    }
  });
});
