import { executeAction, setExecutionState } from '@strolch/execution';
import { SimulatedMailHandler } from '@strolch/mail';
import { OperationsLog, StrolchJobsHandler } from '@strolch/service';
import { ManualClock } from '@strolch/testbase';
import { expect } from 'chai';
import { clientOf } from '../../../test-support/http.js';
import { addCustomers, buy, openShop, stockOf, tally } from './support.js';

describe('shopping', () => {
  let shop: Awaited<ReturnType<typeof openShop>>;
  beforeEach(async () => void (shop = await openShop({ clock: new ManualClock(new Date(2030, 0, 7, 12)) })));
  afterEach(() => shop.close());

  const change = (work): Promise<any> => shop.runtime.runAsAgent((agent) => shop.runtime.transaction(agent, work));
  const cart = async () => (await shop.jill('GET', '/rest/cart')).body.data.books;
  const order = async (id: string) => (await shop.jill('GET', `/rest/orders/${id}`)).body.data;
  const setStock = (id: string, quantity: number) =>
    change(async (tx) => tx.update((await tx.getResourceBy('Book', id, true)).set('quantity', quantity)));
  const mails = async () => {
    const handler = shop.runtime.getComponent(SimulatedMailHandler);
    return handler.settled().then(() => handler.sent);
  };
  /** Whether the realm is the same after the work. */
  const changesNothing = async (work: () => Promise<unknown>) => {
    const { sequence } = shop.runtime.getRealm();
    await work();
    expect(shop.runtime.getRealm().sequence).to.equal(sequence);
  };

  it('has an account for each login, which only its owner changes', async () => {
    const { jill, admin } = shop;
    const jills = { id: 'jill', name: 'jill', user: 'jill', firstName: 'Jill', email: 'jill@example.org', city: '' };
    await changesNothing(async () => expect((await jill('GET', '/rest/account')).body.data).to.include(jills));
    await jill('PUT', '/rest/account', { city: 'Bern', user: 'admin', name: 'admin' });
    const stored = (await jill('GET', '/rest/account')).body.data;
    expect(stored).to.include({ ...jills, city: 'Bern' });
    const wrong = { id: 'admin', email: 'a@example.org\nBcc: b@example.org', zip: null, street: 'x'.repeat(201) };
    await changesNothing(async () => {
      for (const [field, value] of Object.entries(wrong)) {
        const { status, body } = await jill('PUT', '/rest/account', { city: 'Basel', [field]: value });
        expect([status, body.field]).to.deep.equal([400, field]);
      }
    });
    const statuses = [await jill('PUT', '/rest/account', stored), await jill('PUT', '/rest/account', stored)];
    expect(statuses.map(({ status }) => status)).to.deep.equal([200, 409]);
    expect((await admin('GET', '/rest/account')).body.data).to.include({ user: 'admin', city: '' });
  });

  it('sets and removes the lines of a cart, and refuses what is no number of copies', async () => {
    const put = (id: string, quantity) => shop.jill('PUT', `/rest/cart/books/${id}`, { quantity });
    for (const [id, quantity] of [
      ['emma', 1],
      ['heidi', 2],
      ['emma', 3],
      ['dracula', 0],
    ] as const)
      expect((await put(id, quantity)).status).to.equal(200);
    await changesNothing(async () => {
      for (const quantity of [-1, 1.5, '2', null, undefined, 2 ** 31])
        expect((await put('emma', quantity)).body.field).to.equal('quantity');
      expect(tally([await put('none', 1), await put('none', 0)])).to.deep.equal({ 404: 2 });
    });
    await shop.admin('DELETE', '/rest/books/heidi');
    expect((await buy(shop.jill, {})).body.msg).to.equal('We no longer sell Heidi. Take it out of the cart.');
    await put('heidi', 0);
    expect(await cart()).to.deep.equal([{ id: 'emma', name: 'Emma', quantity: 3 }]);
    expect((await shop.admin('GET', '/rest/cart')).body.data.books).to.deep.equal([]);
  });

  it('delivers step by step, lowers the stock once, and mails on sending', async () => {
    await shop.jill('PUT', '/rest/account', { street: 'Lane 1', zip: '3000', city: 'Bern' });
    const { status, body } = await buy(shop.jill, { emma: 2, frankenstein: 1 });
    expect([status, body.msg, await cart()]).to.deep.equal([200, '-', []]);
    expect(body.data).to.deep.include({ type: 'PurchaseOrder', account: 'jill', copies: 3, state: 'Created' });
    await shop.runtime.settle();
    const seen: unknown[] = [];
    for (let second = 0; second <= 6; second++, await shop.runtime.advance(1000)) {
      const { state, steps } = await order(body.data.id);
      const running = steps.find(({ state }) => state === 'Execution')?.name;
      const stock = [await stockOf(shop.jill, 'emma'), await stockOf(shop.jill, 'frankenstein')];
      seen.push([state, running, ...stock, (await mails()).length]);
    }
    expect(seen).to.deep.equal([
      ['Execution', 'Check the order', 10, 17, 0],
      ['Execution', 'Fetch 2 × Emma', 10, 17, 0],
      ['Execution', 'Fetch 1 × Frankenstein', 8, 17, 0],
      ['Execution', 'Pack the parcel', 8, 16, 0],
      ['Execution', 'Send it', 8, 16, 0],
      ['Executed', undefined, 8, 16, 1],
      ['Executed', undefined, 8, 16, 1],
    ]);
    const [{ to, subject, text }] = await mails();
    expect([to[0].address, subject]).to.deep.equal(['jill@example.org', `Your order ${body.data.id} is on its way`]);
    expect(text).to.match(/to Lane 1, 3000 Bern:\s+2 × Emma\s+1 × Frankenstein/);
    expect(await change((tx) => tx.getCount('Resource', 'Claim', 'OutgoingMail', 'LogMessage'))).to.equal(0);
  });

  it('answers 409 and changes nothing for an empty cart, too little stock, or halted execution', async () => {
    const refused = (message: RegExp) =>
      changesNothing(async () => {
        const { status, body } = await shop.jill('POST', '/rest/cart/checkout');
        expect(`${status} ${body.msg}`).to.match(message);
      });
    await refused(/^409 The cart is empty/);
    await shop.jill('PUT', '/rest/cart/books/frankenstein', { quantity: 1 });
    await shop.jill('PUT', '/rest/cart/books/emma', { quantity: 11 });
    await refused(/^409 We have only 10 of Emma left/);
    await shop.jill('PUT', '/rest/cart/books/emma', { quantity: 10 });
    await change((tx) => setExecutionState(tx, 'HaltNew'));
    await refused(/^409 .*HaltNew/);
  });

  it('makes 10 orders of 50 customers who race for 10 copies', async () => {
    const customers = (await addCustomers(shop.runtime, 50)).map((token) => clientOf(shop.url, token));
    await Promise.all(customers.map((customer) => customer('PUT', '/rest/cart/books/emma', { quantity: 1 })));
    expect(tally(await Promise.all(customers.map((customer) => buy(customer, {}))))).to.deep.equal({
      200: 10,
      409: 40,
    });
    await shop.runtime.advance(4000);
    const { data } = (await shop.admin('GET', '/rest/orders')).body;
    expect(data.map(({ state }) => state)).to.deep.equal(Array(10).fill('Executed'));
    expect(await stockOf(shop.admin, 'emma')).to.equal(0);
  });

  it('makes one order of ten clicks', async () => {
    await shop.jill('PUT', '/rest/cart/books/emma', { quantity: 1 });
    const clicks = await Promise.all(Array.from({ length: 10 }, () => buy(shop.jill, {})));
    expect([tally(clicks), (await shop.jill('GET', '/rest/orders')).body.size]).to.deep.equal([{ 200: 1, 409: 9 }, 1]);
  });

  it('shows a customer only their own orders, newest first', async () => {
    const other = clientOf(shop.url, (await addCustomers(shop.runtime, 1))[0]);
    const ids: string[] = [];
    for (const customer of [shop.jill, other, shop.jill]) ids.unshift((await buy(customer, { emma: 1 })).body.data.id);
    const listed = async (client, query = '') =>
      (await client('GET', `/rest/orders${query}`)).body.data.map(({ id }) => id);
    expect([await listed(shop.jill), await listed(other)]).to.deep.equal([[ids[0], ids[2]], [ids[1]]]);
    expect([await listed(shop.admin), await listed(shop.admin, '?offset=1&limit=1')]).to.deep.equal([ids, [ids[1]]]);
    const ask = async (client, path) => (await client('GET', `/rest/${path}`)).status;
    const clients = [other, shop.admin, shop.jill, shop.anonymous];
    expect(await Promise.all(clients.map((client) => ask(client, `orders/${ids[1]}`)))).to.deep.equal([
      200, 200, 404, 401,
    ]);
    expect(await ask(shop.jill, `strolch/inspector/defaultRealm/orders/PurchaseOrder/${ids[1]}`)).to.equal(403);
  });

  it('keeps claimed copies from being edited away', async () => {
    await buy(shop.jill, { emma: 4 });
    const put = (quantity: number) => shop.admin('PUT', '/rest/books/emma', { description: '', quantity });
    const answers = [await put(3), await shop.admin('DELETE', '/rest/books/emma'), await put(4)];
    expect(answers.map(({ status }) => status)).to.deep.equal([409, 409, 200]);
    await shop.runtime.advance(4000);
    expect([await stockOf(shop.admin, 'emma'), (await shop.admin('DELETE', '/rest/books/emma')).status]).to.deep.equal([
      0, 200,
    ]);
  });

  it('holds up an order whose copies went missing, logs that, and goes on when they are back', async () => {
    const { id } = (await buy(shop.jill, { emma: 4 })).body.data;
    await shop.runtime.advance(1000);
    await setStock('emma', 3);
    await shop.runtime.advance(5000);
    const [logged] = await shop.runtime.getComponent(OperationsLog).getMessages('defaultRealm');
    expect([(await order(id)).state, logged.locator]).to.deep.equal(['Error', `Activity/FromStock/${id}/consume-1`]);
    expect(logged.exception).to.equal('4 of Emma are ordered, but the shelf has 3.');
    await setStock('emma', 5);
    await change((tx) => executeAction(tx, logged.locator));
    await shop.runtime.advance(3000);
    expect([(await order(id)).state, await stockOf(shop.jill, 'emma')]).to.deep.equal(['Executed', 1]);
  });

  it('lets admin, and not jill, into the rest of Strolch', async () => {
    const requests = [
      ...['jobs', 'operations-log/defaultRealm', 'inspector', 'agent/components', 'sessions', 'privilege/users'].map(
        (path) => ['GET', path],
      ),
      ['PUT', 'jobs/drop-old-carts/action?action=runNow'],
      ['PUT', 'control/executionHandler/state?state=Paused'],
    ];
    for (const [method, path] of requests) {
      const ask = async (client) => (await client(method, `/rest/strolch/${path}`)).status;
      expect([await ask(shop.admin), await ask(shop.jill)], path).to.deep.equal([200, 403]);
    }
    expect((await shop.anonymous('GET', '/inspector/')).body).to.match(/<title>.*inspector/i);
  });

  it('drops a cart that has been left for 30 days', async () => {
    await shop.jill('PUT', '/rest/cart/books/emma', { quantity: 1 });
    const carts = () => change((tx) => tx.getCount('Resource', 'UserCart'));
    await shop.runtime.advance(30 * 86_400_000);
    expect(await carts()).to.equal(1);
    await shop.runtime.advance(86_400_000);
    const { nrOfExecutions } = await shop.runtime.getComponent(StrolchJobsHandler).getJob('drop-old-carts');
    expect([await carts(), nrOfExecutions]).to.deep.equal([0, 31]);
  });
});
