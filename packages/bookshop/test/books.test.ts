import { BookSearch } from '@strolch/bookshop';
import { expect } from 'chai';
import { logIn } from '../../../test-support/http.js';
import { openShop, PASSWORD } from './support.js';

const TIDES = { name: 'Tides <b>&', description: 'Stories of the sea', quantity: 3 };

describe('the books', () => {
  let shop: Awaited<ReturnType<typeof openShop>>;
  beforeEach(async () => void (shop = await openShop()));
  afterEach(() => shop.close());
  const everything = async () => (await shop.admin('GET', '/rest/books?limit=0')).body;

  it('are searched by all words in one field, by title and in pages', async () => {
    const titles = async (query) => (await shop.jill('GET', `/rest/books?${query}`)).body.data.map(({ name }) => name);
    expect(await titles('query=VERNE+sea')).to.deep.equal(['Around the World in Eighty Days']);
    expect(await titles('query=BRONTË')).to.deep.equal(['Jane Eyre', 'Wuthering Heights']);
    expect(await titles('offset=1&limit=2')).to.deep.equal([
      'Adventures of Huckleberry Finn',
      "Alice's Adventures in Wonderland",
    ]);
    expect((await shop.jill('GET', '/rest/books')).body).to.include({
      size: 36,
      limit: 20,
      nextOffset: 20,
      lastOffset: 20,
    });
    const page = await shop.runtime.runAsAgent((agent) =>
      shop.runtime.read(agent, async (tx) => (await new BookSearch(['sea']).search(tx)).orderByName().toPaging(0, 20)),
    );
    expect(page.size).to.equal(4);
  });

  it('are created, changed and removed by admin', async () => {
    const { admin, jill } = shop;
    const created = await admin('POST', '/rest/books', TIDES);
    const path = `/rest/books/${created.body.data.id}`;
    expect(created.body.data).to.include(TIDES);
    expect((await admin('PUT', path, { ...created.body.data, quantity: 4 })).body.data).to.nested.include({
      quantity: 4,
      'version.version': 1,
    });
    expect((await jill('GET', path)).body.data.quantity).to.equal(4);
    expect((await admin('DELETE', path)).body).to.deep.equal({ state: 'SUCCESS', msg: '-' });
    for (const [method, body] of [['GET'], ['PUT', TIDES], ['DELETE']] as const)
      expect((await admin(method, path, body)).status).to.equal(404);
  });

  it('cannot be changed by jill, or read without a login', async () => {
    const before = await everything();
    const writes = [
      shop.jill('POST', '/rest/books', TIDES),
      shop.jill('PUT', '/rest/books/emma', {}),
      shop.jill('DELETE', '/rest/books/emma'),
    ];
    expect(
      (await Promise.all([...writes, shop.anonymous('GET', '/rest/books/emma')])).map(({ status }) => status),
    ).to.deep.equal([403, 403, 403, 401]);
    expect(await everything()).to.deep.equal(before);
  });

  it('are not given to a user whose role allows nothing', async () => {
    const { runtime, url } = shop;
    const user = { username: 'nobody', firstname: '', lastname: '', state: 'ENABLED', roles: ['Nothing'] } as const;
    const boss = await runtime.login('admin', PASSWORD);
    await runtime.agent.privileges.admin.addRole(boss, { name: 'Nothing' });
    await runtime.agent.privileges.admin.addUser(boss, user, PASSWORD);
    const nobody = await logIn(url, 'nobody', PASSWORD);
    for (const id of ['emma', 'none']) expect((await nobody('GET', `/rest/books/${id}`)).status).to.equal(403);
  });

  it('carry their version as ETag, and refuse a stale one', async () => {
    const { admin } = shop;
    const path = '/rest/books/emma';
    const first = await admin('GET', path);
    const stale = { 'if-match': first.headers.get('etag')! };
    expect([stale['if-match'], (await admin('GET', path, undefined, { 'if-none-match': '"0"' })).status]).to.deep.equal(
      ['"0"', 304],
    );
    const racing = await Promise.all(Array.from({ length: 10 }, () => admin('PUT', path, TIDES, stale)));
    expect(racing.map(({ status }) => status).sort()).to.deep.equal([200, ...Array(9).fill(412)]);
    expect((await admin('PUT', path, first.body.data)).status).to.equal(409);
    expect((await admin('PUT', path, { ...TIDES, version: 0 })).status).to.equal(409);
    expect((await admin('DELETE', path, undefined, stale)).status).to.equal(412);
    expect((await admin('PUT', path, TIDES, { 'if-match': '*' })).headers.get('etag')).to.equal('"2"');
    expect((await admin('DELETE', path, undefined, { 'if-match': '"1", W/"2"' })).status).to.equal(200);
  });

  it('refuse wrong input with 400 and the field, and stay as they were', async () => {
    const before = await everything();
    const expectRefusal = ({ status, body }, field: string) => {
      expect([status, body.field]).to.deep.equal([400, field]);
      expect(body.msg).to.include(field);
    };
    for (const [method, path] of [
      ['POST', '/rest/books'],
      ['PUT', '/rest/books/emma'],
    ]) {
      for (const quantity of ['many', 1.5, null, 2 ** 31, -1, undefined])
        expectRefusal(await shop.admin(method, path, { ...TIDES, quantity }), 'quantity');
      for (const name of ['', 'a\0b', {}]) expectRefusal(await shop.admin(method, path, { ...TIDES, name }), 'name');
      for (const body of ['{"name":', '', 'null', '[]']) expectRefusal(await shop.admin(method, path, body), 'body');
    }
    expectRefusal(await shop.admin('PUT', '/rest/books/emma', { ...TIDES, id: 'heidi' }), 'id');
    expectRefusal(await shop.admin('PUT', '/rest/books/emma', { ...TIDES, version: 'new' }), 'version');
    for (const query of ['limit=ten', 'offset=1.5', 'limit=1e99', 'limit=1&limit=2'])
      expectRefusal(await shop.admin('GET', `/rest/books?${query}`), query.split('=')[0]);
    expect(await everything()).to.deep.equal(before);
  });
});
