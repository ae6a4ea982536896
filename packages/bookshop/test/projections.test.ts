import { expect } from 'chai';
import { ManualClock } from '@strolch/testbase';
import { buy, openShop } from './support.js';

const AT = '/rest/projections';

describe("the bookshop's projections", () => {
  let shop: Awaited<ReturnType<typeof openShop>>;
  let orderId: string;

  before(async () => {
    // The clock stands still, so the order stays open.
    shop = await openShop({ clock: new ManualClock() });
    orderId = (await buy(shop.jill, { emma: 2, heidi: 1 })).body.data.id;
  });
  after(() => shop.close());

  it('gives an order, its account and its books in one request', async () => {
    const fields = '(copies,account:record(user),books*:(quantity,record(name)),titles)';
    const order = {
      copies: 3,
      account: { user: 'jill' },
      titles: ['emma', 'heidi'],
      books: [
        { quantity: 2, record: { name: 'Emma' } },
        { quantity: 1, record: { name: 'Heidi' } },
      ],
    };
    expect((await shop.admin('GET', `${AT}/orders/'${orderId}'${fields}`)).body).to.deep.equal(order);
    expect((await shop.admin('GET', `${AT}/orders;limit=20[]${fields}`)).body).to.deep.equal([
      { K: orderId, V: order },
    ]);
  });

  it("writes books entry by entry, under the shop's rules", async () => {
    const { body } = await shop.admin('PUT', `${AT}/books>[](quantity)`, [
      { K: 'emma', V: { quantity: 1 } },
      { K: 'heidi', V: { quantity: 50 } },
      { K: 'frankenstein', V: { quantity: -1 } },
    ]);
    expect(body.map(({ V }) => V.ERROR ?? V)).to.deep.equal([409, { quantity: 50 }, 400]);
    expect((await shop.admin('GET', '/rest/books/heidi')).body.data.quantity).to.equal(50);

    const created = await shop.admin('POST', `${AT}/books`, [{ name: 'Tides', quantity: 3 }]);
    expect(created.status).to.equal(201);
    const removed = await shop.admin('DELETE', `${AT}/books['emma','${created.body[0]}']`);
    expect(removed.body.map(({ K, V }) => [K, V.ERROR])).to.deep.equal([['emma', 409]]);
    expect((await shop.admin('DELETE', `${AT}/orders['${orderId}']`)).body).to.include('DELETE is not supported');
  });

  it('is for administrators only', async () => {
    const answers = await Promise.all(
      [shop.admin, shop.jill, shop.anonymous].map((user) => user('GET', `${AT}/books/'emma'/name`)),
    );
    expect(answers.map(({ status }) => status)).to.deep.equal([200, 403, 401]);
  });

  it('does not keep the shop from starting without a template', async () => {
    await using bare = await openShop({}, (runtime) =>
      runtime.runAsAgent((agent) =>
        runtime.transaction(agent, (tx) => tx.remove({ objectType: 'Order', type: 'Template', id: 'PurchaseOrder' })),
      ),
    );
    expect((await bare.admin('GET', `${AT}/books/'emma'`)).status).to.equal(404);
    expect((await bare.admin('GET', '/rest/books/emma')).status).to.equal(200);
  });
});
