import { createHook } from 'node:async_hooks';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import {
  DEFAULT_PRIVILEGE_SETTINGS,
  FileSessionStore,
  MemoryPrivilegeStore,
  PrivilegeManager,
} from '@strolch/privilege';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';
import { managerOf, user } from './support.js';

const IDA = { users: [user('ida', ['Clerk'])], roles: { Clerk: { Service: true, PrivilegeSetUserPassword: [] } } };
const KEY = '9a18a163fe196efe7a8f7de46370a978edfe7282ecc2c4cfe006811805bd4086';

describe('a login', () => {
  for (const [form, credentials] of Object.entries({
    unsalted: { passwordHash: '99A851C8AAE0F944850ECA9720C80B4BE7E04F1E2125164A35FFF570565A54E4' },
    'with a separate salt': { passwordHash: KEY, salt: '01020304' },
    'with its own parameters': { passwordHash: `$PBKDF2WithHmacSHA512,1000,256$01020304$${KEY}` },
  })) {
    it(`takes a Java hash ${form}, and upgrades it`, async () => {
      const { model } = (await managerOf(IDA)).store;
      const store = new MemoryPrivilegeStore({ ...model, users: [{ ...model.users[0], ...credentials }] });
      const manager = new PrivilegeManager({
        store,
        settings: { hashing: { ...DEFAULT_PRIVILEGE_SETTINGS.hashing, iterations: 1000 } },
      });
      await failure(manager.authenticate('ida', 'grun-7'));
      await manager.authenticate('ida', 'grün-7');
      const { passwordHash, salt } = store.model.users[0];
      expect([passwordHash?.slice(0, 33), salt]).to.deep.equal(['$PBKDF2WithHmacSHA512,220000,256$', undefined]);
      await manager.authenticate('IDA', 'grün-7');
      expect(store.model.users[0].passwordHash).to.equal(passwordHash);
    });
  }

  it('is refused alike for every cause, each time after one hash off the event loop', async () => {
    const users = [
      ...IDA.users,
      user('off', ['Clerk'], { state: 'DISABLED' }),
      user('roleless', []),
      { username: 'bare', roles: ['Clerk'] },
    ];
    const { manager } = await managerOf({ ...IDA, users });
    const outcomes = new Set<string>();
    for (const [name, password] of [
      ['ida', 'wrong'],
      ['nobody', 'wrong'],
      ['off', 'off-pw'],
      ['roleless', 'roleless-pw'],
      ['bare', ''],
      ['agent', 'agent'],
    ]) {
      const jobs = new Set<number>();
      let finished = 0;
      const hook = createHook({
        init: (id, type) => type === 'PBKDF2REQUEST' && jobs.add(id),
        before: (id) => jobs.has(id) && finished++,
      }).enable();
      const { code, message } = await failure(manager.authenticate(name, password)).finally(() => hook.disable());
      outcomes.add(`${code} ${message} ${finished}`);
    }
    expect([...outcomes]).to.deep.equal(['NOT_AUTHENTICATED The username or the password is wrong. 1']);
  });

  for (const name of ['ida', 'nobody']) {
    it(`is throttled for ${name}, also in a burst, and only from the same address`, async () => {
      const { manager, login, wait } = await managerOf(IDA);
      const guess = (source = 'a') => failure(manager.authenticate(name, 'wrong', { source }));
      const burst = await Promise.all(Array.from({ length: 30 }, () => guess()));
      expect(burst.filter(({ code }) => code === 'NOT_AUTHENTICATED').length).to.be.within(8, 9);
      expect(await failure(login(name, { source: 'a' }))).to.include({ code: 'TOO_MANY_ATTEMPTS' });
      expect(await guess('b')).to.include({ code: 'NOT_AUTHENTICATED' });
      wait(1);
      expect((await login('ida', { source: 'a' })).username).to.equal('ida');
    });
  }

  it('is throttled for one address that tries many names', async () => {
    const { manager } = await managerOf(IDA);
    for (let i = 0; i < 100; i++) await failure(manager.authenticate(`user${i}`, 'wrong', { source: 'a' }));
    expect(await failure(manager.authenticate('next', 'wrong', { source: 'a' }))).to.include({
      code: 'TOO_MANY_ATTEMPTS',
      retryAfterSeconds: 2,
    });
  });

  it('can do nothing but set a password when a change is requested', async () => {
    const { manager, login } = await managerOf({
      ...IDA,
      users: [user('ida', ['Clerk'], { passwordChangeRequested: true })],
    });
    expect(await failure(login('ida', { single: true }))).to.include({ code: 'ACCESS_DENIED' });
    const certificate = await login('ida');
    expect(() => manager.validate(certificate)).to.throw('must set a new password');
    expect(() => certificate.isAllowed('Service', 'x')).to.throw('must set a new password');
    await manager.admin.setUserPassword(certificate, 'ida', 'fresh');
    expect(() => manager.validate(certificate)).to.throw('has ended');
    expect((await manager.authenticate('ida', 'fresh')).usage).to.equal('any');
  });

  it('by another system never replaces a local user', async () => {
    const { manager } = await managerOf(IDA);
    expect(
      (await manager.authenticateRemote({ username: 'far', roles: ['Clerk'] })).isAllowed('Service', 'x'),
    ).to.equal(true);
    expect(await failure(manager.authenticateRemote({ username: 'IDA', roles: ['Clerk'] }))).to.include({
      code: 'ACCESS_DENIED',
    });
  });
});

describe('a session', () => {
  it('ends after its time idle, without a sweep', async () => {
    const { manager, login, wait } = await managerOf(IDA);
    const certificate = await login('ida');
    for (let i = 0; i < 3; i++) {
      wait(29);
      await manager.sweep();
      expect(await manager.resolveToken(certificate.authToken)).to.equal(certificate);
    }
    wait(30);
    expect(() => manager.validate(certificate)).to.throw('has ended');
    expect(await failure(manager.resolveToken(certificate.authToken))).to.include({ code: 'NOT_AUTHENTICATED' });
  });

  it('that is kept alive ends at a fixed time, unless it is refreshed', async () => {
    const { manager, login, wait } = await managerOf(IDA, { allowSessionRefresh: true, maxKeepAliveMinutes: 100 });
    const [first, second, plain] = [
      await login('ida', { keepAlive: true }),
      await login('ida', { keepAlive: true }),
      await login('ida'),
    ];
    expect(await failure(manager.refresh(plain))).to.include({ code: 'NOT_AUTHENTICATED' });
    wait(99);
    manager.validate(first);
    const refreshed = await manager.refresh(second);
    expect(() => manager.validate(second)).to.throw('has ended');
    wait(2);
    expect(() => manager.validate(first)).to.throw('has ended');
    manager.validate(refreshed);
    expect((await (await managerOf(IDA)).login('ida', { keepAlive: true })).keepAlive).to.equal(false);
  });

  it('ends when its token comes from another address, if that is not allowed', async () => {
    const { manager, login } = await managerOf(IDA, { disallowSourceChange: true });
    const { authToken } = await login('ida', { source: 'a' });
    await manager.resolveToken(authToken, 'a');
    for (const source of ['b', 'a'])
      expect(await failure(manager.resolveToken(authToken, source))).to.include({ code: 'NOT_AUTHENTICATED' });
  });

  it('outlasts a restart in a private file that holds no token, and so does a logout', async () => {
    const file = join(folderWith({ 'sessions.json': 'damaged' }), 'sessions.json');
    const restart = async () => managerOf(IDA, {}, { sessionStore: await FileSessionStore.open(file) });
    const first = await restart();
    const [kept, ended] = await Promise.all([first.login('ida'), first.login('ida')]);
    await first.manager.invalidate(ended);
    const { manager } = await restart();
    expect((await manager.resolveToken(kept.authToken)).sessionId).to.equal(kept.sessionId);
    await failure(manager.resolveToken(ended.authToken));
    expect(readFileSync(file, 'utf8') + JSON.stringify(kept) + inspect(kept)).not.to.include(kept.authToken);
    const fresh = join(folderWith(), 'sessions.json');
    await (await managerOf(IDA, {}, { sessionStore: await FileSessionStore.open(fresh) })).login('ida');
    expect(statSync(fresh).mode & 0o777).to.equal(0o600);
  });

  it('of a system user lasts as long as its work', async () => {
    const users = [...IDA.users, { username: 'idle', state: 'SYSTEM', roles: ['Clerk'] }];
    const { manager, wait } = await managerOf({ ...IDA, users });
    const certificate = await manager.runAsAgent((system) => {
      wait(600);
      manager.validate(system);
      return system;
    });
    expect(() => manager.validate(certificate)).to.throw('has ended');
    expect(await failure(manager.runAs('ida', () => 1))).to.include({ code: 'CONFIGURATION' });
    expect(await failure(manager.runAs('idle', () => 1))).to.include({ code: 'ACCESS_DENIED' });
  });
});
