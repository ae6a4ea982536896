import { request } from 'node:http';
import { Resource } from '@strolch/model';
import { ManualClock } from '@strolch/testbase';
import { expect } from 'chai';
import { eventually } from '../../../test-support/helpers.js';
import { base64 } from '../../../test-support/http.js';
import { book } from '../../../test-support/runtime.js';
import { connect } from '../../../test-support/observer.js';
import { API, startServer, type Setup } from './support.js';

const BOOKS = '/inspector/defaultRealm/resources/Book';
const TWO_REALMS = { realms: 'defaultRealm,north', 'dataStoreMode.north': 'EMPTY' };
const pen = (id: string) => new Resource({ id, name: id, type: 'Pen' });

async function start(setup?: Setup) {
  const server = await startServer(setup);
  return { ...server, add: (...elements) => server.add(...elements).then(() => server.runtime.settle()) };
}

describe('the WebSocket', () => {
  it('pushes what is added, updated and removed, by type and in the form asked for', async () => {
    await using server = await start();
    const client = await connect(server.url);
    const login = { msgType: 'Authenticate', username: 'admin', authToken: server.admin.token };
    client.send(login);
    client.send({
      msgType: 'ObserverRegister',
      objectType: 'Resource',
      type: 'Book',
      params: { flat: true, withVersion: false },
    });
    await client.register('Resource', '*', { keysOnly: true });
    await server.add(book('a', 3), pen('p'));
    await eventually(() => client.frames.length === 3);
    const header = { msg: '-', msgType: 'ObserverAdd', realm: 'defaultRealm', objectType: 'Resource' };
    expect(client.frames.splice(0)).to.deep.equal([
      { ...login, msg: '-' },
      {
        ...header,
        type: 'Book',
        data: [{ objectType: 'Resource', id: 'a', name: 'Book a', type: 'Book', quantity: 3 }],
      },
      { ...header, type: 'Pen', data: [{ objectType: 'Resource', type: 'Pen', id: 'p', version: { version: 0 } }] },
    ]);
    await client.ask({ msgType: 'ObserverUnregister', realm: 'defaultRealm', objectType: 'Resource', type: '*' });
    await server.admin('PUT', `${BOOKS}/a?flat=true`, { quantity: 4 });
    await server.admin('DELETE', `${BOOKS}/a`);
    await server.add(pen('q'));
    expect(await client.heard()).to.deep.equal(['Update Book a', 'Remove Book a']);
  });

  it('pushes only what the subscriber may get at that moment', async () => {
    await using server = await start({ realm: TWO_REALMS, users: { ida: { GetResource: ['Book'] } } });
    const client = await connect(server.url, (await server.as('ida')).token);
    const answers = [
      await client.register('Order', '*'),
      await client.register('Resource', '*', {}, 'north'),
      await client.register('Nonsense', '*'),
      await client.register('Resource', '*'),
    ];
    expect(answers.map(({ msgType }) => msgType)).to.deep.equal(['Error', 'Error', 'Error', 'ObserverRegister']);
    await server.add(book('a'), pen('p'));
    expect(await client.heard()).to.deep.equal(['Add Book a']);
    await server.admin('PUT', '/privilege/roles/ida', {
      name: 'ida',
      privileges: [{ name: 'GetResource', allowList: ['Pen'] }],
    });
    await server.add(book('b'), pen('q'));
    expect(await client.heard()).to.deep.equal(['Add Pen q']);

    await server.admin('PUT', '/privilege/users/ida', { properties: [{ key: 'realm', value: 'north' }] });
    await server.add(pen('r'));
    expect(await client.heard()).to.deep.equal([]);
    await server.admin('PUT', '/privilege/users/ida/state/DISABLED');
    await server.add(pen('s'));
    expect([await client.closed, client.frames]).to.deep.equal([1011, []]);
  });

  it('keeps no idle session alive by its pushes, or by what a page fetches because of them', async () => {
    await using server = await start({ clock: new ManualClock(), users: { ida: { GetResource: true } } });
    const [idle, busy] = [await server.as('ida'), await server.as('ida')];
    const [watcher, worker] = [await connect(server.url, idle.token), await connect(server.url, busy.token)];
    for (const client of [watcher, worker]) await client.register('Resource', '*');
    await server.runtime.advance(20 * 60_000);
    await server.add(pen('p'));
    await eventually(() => watcher.frames.length === 1);
    expect((await idle('GET', '/authentication', undefined, { 'strolch-background': 'true' })).status).to.equal(200);
    await worker.heard();
    await server.runtime.advance(11 * 60_000);
    expect([await watcher.closed, (await idle('GET', '/authentication')).status]).to.deep.equal([1011, 401]);
    expect(await worker.heard()).to.deep.equal([]);
  });

  it('closes when its session ends, without waiting for a change', async () => {
    await using server = await start({ users: { ida: {}, max: {}, tom: {} } });
    const users = await Promise.all(['ida', 'max', 'tom'].map((name) => server.as(name)));
    const clients = await Promise.all(users.map(({ token }) => connect(server.url, token)));
    await users[0]('DELETE', '/authentication');
    await server.admin('DELETE', '/privilege/users/max');
    await server.admin('PUT', '/privilege/users/tom/password', { password: base64('other') });
    expect(await Promise.all(clients.map(({ closed }) => closed))).to.deep.equal([1011, 1011, 1011]);
  });

  it('observes two realms at once', async () => {
    await using server = await start({ realm: TWO_REALMS });
    await server.admin('PUT', '/privilege/users/admin', { properties: [{ key: 'realm', value: TWO_REALMS.realms }] });
    const client = await connect(server.url, server.admin.token);
    for (const realm of [undefined, 'north']) await client.register('Resource', '*', {}, realm);
    await server.runtime.getRealm('north').transaction(server.certificate, (tx) => tx.add(book('n')));
    await server.add(book('d'));
    expect(await client.heard()).to.deep.equal(['Add Book n', 'Add Book d']);
  });

  it("closes on those who do not authenticate, and takes the cookie only from the server's own pages", async () => {
    await using server = await start();
    const cookie = `strolch.authorization=${server.admin.token}`;
    const codeAfter = async (message, headers = {}) => {
      const client = await connect(server.url, undefined, { headers });
      client.send(message);
      return client.closed;
    };
    const msgType = 'Authenticate';
    expect([
      await codeAfter({ msgType: 'ObserverRegister', objectType: 'Resource' }),
      await codeAfter({ msgType, authToken: 'wrong' }),
      await codeAfter({ msgType, authToken: server.admin.token, username: 'guest' }),
      await codeAfter({ msgType }, { cookie, origin: 'http://127.0.0.1:1' }),
      await codeAfter({ msgType, authToken: 'x'.repeat(20_000) }),
    ]).to.deep.equal([1002, 1011, 1011, 1011, 1009]);

    const own = await connect(server.url, undefined, { headers: { cookie, origin: server.url } });
    for (const text of ['{', 'null', '[]']) own.socket.send(text);
    expect(await own.ask({ msgType })).to.deep.equal({ msgType, requestId: 1, username: 'admin', msg: '-' });
    expect(own.frames.map((frame) => frame.msgType)).to.deep.equal(['Error', 'Error', 'Error']);
    await server.app.close();
    expect(await own.closed).to.equal(1001);
  });

  it('drops a client that does not read, and goes on serving one that does', async () => {
    await using server = await start({ rest: { socketBacklog: 5 } });
    const [slow, quick] = [
      await connect(server.url, server.admin.token),
      await connect(server.url, server.admin.token),
    ];
    for (const client of [slow, quick]) await client.register('Resource', '*');
    slow.socket.pause();
    for (let round = 0; !server.log.join().includes('fell 5 changes behind'); round++) {
      expect(round).to.be.below(100);
      await server.add(book(`${round}`, 0, 'x'.repeat(1_000_000)));
      expect(await quick.heard()).to.deep.equal([`Add Book ${round}`]);
    }
    slow.socket.resume();
    expect(await slow.closed).to.equal(1006);

    await server.add(...Array.from({ length: 5100 }, (_, index) => pen(`${index}`)));
    await eventually(() => quick.frames.length === 11);
    expect(quick.frames.flatMap(({ data }) => data)).to.have.length(5100);
  });

  it('drops a client that stays silent', async () => {
    await using server = await start({ rest: { socketTimeoutMs: 100 } });
    const [stranger, deaf] = [await connect(server.url), await connect(server.url, undefined, { autoPong: false })];
    deaf.send({ msgType: 'Authenticate', authToken: server.admin.token });
    expect(await stranger.closed).to.equal(1002);
    await deaf.closed;
  }).timeout(29_000); // Less than the default of socketTimeoutMs.

  it('leaves a request alone that offers another upgrade', async () => {
    await using server = await start();
    const headers = { connection: 'Upgrade', upgrade: 'h2c', 'content-type': 'application/json' };
    const response = await new Promise<any>((resolve) =>
      request(`${server.url}${API}/authentication`, { method: 'POST', headers }, resolve).end(
        JSON.stringify({ username: 'admin', password: base64('admin') }),
      ),
    );
    expect(JSON.parse(String(Buffer.concat(await response.toArray()))).username).to.equal('admin');
  });
});
