import { ManualClock } from '@strolch/testbase';
import { expect } from 'chai';
import { eventually } from '../../../test-support/helpers.js';
import { connect } from '../../../test-support/observer.js';
import { sweep } from '../../../test-support/openapi.js';
import { buy, openShop, PASSWORD } from './support.js';

const CONTROL = '/rest/strolch/control';

describe("the bookshop's API", () => {
  it('is as OpenAPI says, guarded, and survives nonsense', async () => {
    await using shop = await openShop({ clock: new ManualClock() });
    const { runtime, admin } = shop;
    const boss = await runtime.login('admin', PASSWORD);
    await runtime.agent.privileges.admin.addRole(boss, { name: 'Nothing' });
    await runtime.agent.privileges.admin.addUser(boss, { username: 'guest', roles: ['Nothing'] }, PASSWORD);
    const order = (await buy(admin, { emma: 1 })).body.data;
    await admin('PUT', '/rest/cart/books/emma', { quantity: 1 });
    const [delivery] = (await admin('GET', CONTROL)).body.data;
    const book = { description: 'A tale', quantity: 3 };

    const { succeeded, refused } = await sweep(shop.url, {
      admin: admin.token,
      guest: (await runtime.login('guest', PASSWORD)).authToken,
      // The other routes of Strolch are swept in their own package.
      only: /^\/rest\/(?!strolch)|\/reports|\/control/,
      forEveryone: /^GET \/rest\/(books\/|account|cart|orders\/)/,
      examples: {
        '*': { id: 'stockReport', type: 'Book' },
        'GET /rest/books/{id}': { id: 'emma' },
        'POST /rest/books': { body: book },
        'PUT /rest/books/{id}': { id: 'heidi', body: book },
        'DELETE /rest/books/{id}': { id: 'walden' },
        'PUT /rest/account': { body: { name: 'Ada' } },
        'PUT /rest/cart/books/{id}': { id: 'emma', body: { quantity: 1 } },
        'GET /rest/orders/{id}': { id: order.id },
        ...Object.fromEntries(
          ['', '/csv', '/xlsx'].map((end) => [`POST /rest/strolch/reports/{id}${end}`, { body: {} }]),
        ),
        [`GET ${CONTROL}`]: { type: delivery.type, id: delivery.id },
        [`PUT ${CONTROL}/executionHandler/state`]: { state: 'Running' },
        [`POST ${CONTROL}/activity/state`]: { type: delivery.type, id: delivery.id },
        [`PUT ${CONTROL}/activity/state`]: { locator: delivery.locator, state: 'Stopped' },
        [`DELETE ${CONTROL}/activity/state`]: { type: delivery.type, id: delivery.id },
      },
    });
    expect(refused).to.deep.equal([]);
    expect(succeeded).to.include.members([
      'POST /rest/cart/checkout',
      'POST /rest/strolch/reports/{id}',
      `GET ${CONTROL}`,
    ]);
  });

  it('pushes a delivery as a Controller for as long as it is in execution, and nothing of it to a customer', async () => {
    await using shop = await openShop({ clock: new ManualClock() });
    const [admin, jill] = [await connect(shop.url, shop.admin.token), await connect(shop.url, shop.jill.token)];
    await admin.register('Controller', '*', { withLocator: true });
    for (const objectType of ['Controller', 'Activity', 'Order', 'Resource']) await jill.register(objectType, '*');
    await buy(shop.admin, { emma: 1 });
    await eventually(() => shop.runtime.advance(1000).then(() => admin.frames.at(-1)?.msgType === 'ObserverRemove'));
    expect(admin.frames.map(({ msgType }) => msgType).join()).to.match(
      /^ObserverAdd(,ObserverUpdate)+,ObserverRemove$/,
    );
    expect(JSON.stringify(admin.frames[0].data[0])).to.include('"executionPolicy"').and.include('"locator"');
    expect([...new Set(await jill.heard())]).to.deep.equal(['Update Book emma']);
  });
});
