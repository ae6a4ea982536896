import { createHash } from 'node:crypto';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { toModelXml } from '@strolch/model';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { eventually, failure } from '../../../test-support/helpers.js';
import { newDatabase, query } from '../../../test-support/postgres.js';
import { book, bookKey, definitionWith, PRIVILEGES } from '../../../test-support/runtime.js';

const running: RuntimeMock[] = [];

async function start(url: string, { realm = {}, store = {}, ...rest }: any = {}) {
  const handler = { impl: PostgresPersistenceHandler, properties: { 'db.url': url, ...store } };
  const runtime = await RuntimeMock.start({
    ...definitionWith({ dataStoreMode: 'CACHED', ...realm }, handler),
    ...rest,
  });
  running.push(runtime);
  const write = (work): Promise<any> => runtime.runAsAgent((agent) => runtime.transaction(agent, work));
  const quantityOf = (id: string) =>
    runtime.runAsAgent((agent) =>
      runtime.read(agent, async (tx) => (await tx.getResourceBy('Book', id))?.get('quantity')),
    );
  return { runtime, write, quantityOf, realm: runtime.getRealm(), privileges: runtime.agent.privileges };
}

/** An agent that hears no hints, and polls too seldom to matter. */
async function startOutOfTouch(url: string, options: any = {}) {
  const { openStore } = PostgresPersistenceHandler.prototype;
  PostgresPersistenceHandler.prototype.openStore = async function (...args) {
    const store = await openStore.apply(this, args);
    store.cluster!.watch = () => undefined;
    return store;
  };
  return start(url, { ...options, realm: { pollIntervalMs: 1e9, ...options.realm } }).finally(
    () => (PostgresPersistenceHandler.prototype.openStore = openStore),
  );
}

describe('agents on one database', () => {
  afterEach(() => Promise.all(running.splice(0).map((runtime) => runtime.destroy())));

  it('fill it once when they start together', async () => {
    const url = await newDatabase();
    const root = folderWith({ 'data/model.xml': toModelXml([book('a', 1), book('b', 2)]) });
    const agents = await Promise.all([1, 2, 3].map(() => start(url, { root, realm: { dataStoreFile: 'model.xml' } })));
    expect(await Promise.all(agents.map(({ quantityOf }) => quantityOf('b')))).to.deep.equal([2, 2, 2]);
    expect(await query(url, "SELECT sequence FROM strolch_realms WHERE realm = 'defaultRealm'")).to.deep.equal([
      { sequence: '1' },
    ]);
  });

  it("tell their observers of each other's commits, by notification alone", async () => {
    const url = await newDatabase();
    const agents = [
      await start(url),
      ...(await Promise.all(
        ['CACHED', 'TRANSACTIONAL'].map((dataStoreMode) =>
          start(url, { realm: { dataStoreMode, pollIntervalMs: 1e9 } }),
        ),
      )),
    ];
    const listeners = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND query = 'SELECT 1'";
    await eventually(async () => (await query(url, listeners)).length === 6);
    const heard = agents.map(({ realm }) => {
      const events: string[] = [];
      const note = (event: string) => (elements) =>
        events.push(`${event} ${elements.map((element) => element.get('quantity'))}`);
      realm.observe('Resource', { add: note('add'), update: note('update'), remove: note('remove') });
      return events;
    });
    await agents[0].write((tx) => tx.add(book('a', 1)));
    await agents[1].write((tx) => (tx.suppressUpdates(), tx.update(book('a', 2))));
    await agents[2].write((tx) => tx.update(book('a', 3)));
    await agents[0].write((tx) => tx.remove(bookKey('a')));
    await eventually(() => heard.every((events) => events.length === 3));
    expect(heard).to.deep.equal(Array(3).fill(['add 1', 'update 3', 'remove 3']));
  });

  it('never write or refuse on a stale cache, and read a write of another after sync', async () => {
    const url = await newDatabase();
    const [writer, stale] = [await start(url), await startOutOfTouch(url)];
    await writer.write((tx) => tx.add(book('a', 1)));
    expect(await stale.quantityOf('a')).to.equal(undefined);
    const addOne = async (tx) => tx.update(book('a', (await tx.getResourceBy('Book', 'a', true)).get('quantity') + 1));
    for (const { write } of [stale, writer, stale, writer]) await write(addOne);
    expect(await stale.quantityOf('a')).to.equal(4);
    await stale.realm.sync(writer.realm.sequence);
    expect(await stale.quantityOf('a')).to.equal(5);
  });

  it('reload when they have fallen behind the log, and tell their observers the difference', async () => {
    const url = await newDatabase();
    const writer = await start(url, { store: { 'db.logLength': 2 } });
    await writer.write((tx) => ['kept', 'changed', 'removed'].forEach((id) => tx.add(book(id))));
    const stale = await startOutOfTouch(url);
    const heard: string[] = [];
    const note = (elements) => heard.push(...elements.map(({ id }) => id));
    stale.realm.observe('Resource', { add: note, update: note, remove: note });
    await using open = stale.runtime.openTx(await stale.runtime.login('admin'));
    await open.has(bookKey('kept'));

    await writer.write((tx) => (tx.remove(bookKey('removed')), tx.add(book('added'))));
    for (let quantity = 1; quantity <= 6; quantity++) await writer.write((tx) => tx.update(book('changed', quantity)));
    expect(
      await query(url, "SELECT FROM strolch_changes WHERE realm = 'defaultRealm' AND sequence <= 3"),
    ).to.have.length(0);
    await stale.write((tx) => tx.add(book('own', 7)));
    await stale.runtime.settle();
    expect([await stale.quantityOf('changed'), await stale.quantityOf('removed'), heard]).to.deep.equal([
      6,
      undefined,
      ['added', 'changed', 'removed', 'own'],
    ]);
    expect(await open.has(bookKey('removed'))).to.equal(true);
  });

  describe('share users and sessions:', () => {
    const Admin = Object.fromEntries(
      ['Search', 'PrivilegeAddUser', 'PrivilegeRemoveUser', 'PrivilegeModifyRole', 'PrivilegeSetUserPassword'].map(
        (name) => [name, true],
      ),
    );
    const hash = (password: string) => createHash('sha256').update(password).digest('hex');
    const user = (username: string, role: string, password = username) => ({
      username,
      roles: [role],
      passwordHash: hash(password),
    });
    const privileges = {
      users: [user('admin', 'Admin'), user('guest', 'Guest')],
      roles: { ...PRIVILEGES.roles, Admin },
    };

    it('a token works on another at once, and a logout, a removal or a changed role takes effect on all', async () => {
      const url = await newDatabase();
      const [a, b] = [
        (await start(url, { privileges })).privileges,
        (await startOutOfTouch(url, { privileges })).privileges,
      ];
      const admin = await a.authenticate('admin', 'admin');
      await a.admin.addUser(admin, { username: 'new', roles: ['Guest'] }, 'secret');
      const tokens = [
        (await a.authenticate('guest', 'guest')).authToken,
        (await b.authenticate('new', 'secret')).authToken,
      ];
      const [guest, added] = await Promise.all(tokens.map((token) => b.resolveToken(token)));
      await a.admin.updateRole(admin, { name: 'Guest', privileges: [{ name: 'Search', allAllowed: true }] });
      await eventually(() => guest.isAllowed('Search'));
      await a.invalidate(await a.resolveToken(guest.authToken));
      await a.admin.removeUser(admin, 'new');
      for (const { authToken } of [guest, added])
        await eventually(() =>
          b.resolveToken(authToken).then(
            () => false,
            ({ code }) => code === 'NOT_AUTHENTICATED',
          ),
        );
      expect(JSON.stringify(await query(url, 'SELECT * FROM strolch_elements, strolch_changes'))).not.to.include(
        admin.authToken,
      );
    });

    it('a start takes in what has changed in the files, and keeps what was changed while running', async () => {
      const url = await newDatabase();
      const first = (
        await start(url, {
          privileges: { ...privileges, users: [...privileges.users, user('gone', 'Guest'), user('reset', 'Guest')] },
        })
      ).privileges;
      const admin = await first.authenticate('admin', 'admin');
      await Promise.all([
        first.admin.setUserPassword(admin, 'guest', 'chosen'),
        first.admin.addUser(admin, { username: 'added', roles: ['Guest'] }, 'added'),
      ]);

      const users = [
        user('admin', 'Admin'),
        { ...user('guest', 'Guest'), lastname: 'Edited' },
        user('reset', 'Guest', 'anew'),
      ];
      const second = (await start(url, { privileges: { users, roles: { Admin, Guest: { Search: true } } } }))
        .privileges;
      const guest = await second.authenticate('guest', 'chosen');
      expect([guest.lastname, guest.isAllowed('Search')]).to.deep.equal(['Edited', true]);
      await Promise.all([
        second.authenticate('added', 'added'),
        second.authenticate('reset', 'anew'),
        failure(second.authenticate('gone', 'gone')),
      ]);
    });
  });
});
