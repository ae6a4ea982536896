import { StrolchComponent } from '@strolch/agent';
import { RuleError, StoreError } from '@strolch/errors';
import { defineService, OperationsLog, ServiceExecutionHandler, ServiceHandler } from '@strolch/service';
import { expect } from 'chai';
import { failure, signal } from '../../../test-support/helpers.js';
import { book } from '../../../test-support/runtime.js';
import { MINUTE, START, startWith } from './components.js';

const REALM = 'defaultRealm';
const throwing = (error: Error) => defineService({ name: 'test.Throw', run: () => Promise.reject(error) });

async function start(properties = {}, more: any[] = [], realm = {}) {
  const impl = 'li.strolch.handler.operationslog.OperationsLog';
  const runtime = await startWith([ServiceHandler, { impl, properties }, ...more], { realm });
  const log = runtime.agent.getComponent(OperationsLog);
  const texts = async (query?) => (await log.getMessages(REALM, query)).map(({ message }) => message);
  return { ...runtime, log, texts, services: runtime.agent.getComponent(ServiceHandler) };
}

describe('the operations log', () => {
  it("holds services that crashed or were denied, in the caller's realm and without a stack trace", async () => {
    const realms = { realms: `${REALM}, other`, 'dataStoreMode.other': 'EMPTY' };
    await using runtime = await start({}, [], realms);
    const { services, log, login } = runtime;
    const [admin, guest] = await Promise.all(['admin', 'guest'].map(login));
    expect(await runtime.change((tx) => tx.getCount('Resource'))).to.equal(0);
    await services.doService(admin, throwing(new RuleError('Sold out')));
    await services.doService(admin, throwing(new TypeError('x is \0 undefined')));
    await services.doService(guest, throwing(new Error('Not reached')), undefined, { realm: 'other' });
    await services.doService(undefined as any, throwing(new Error('Not reached')));
    const [denied, crashed, ...rest] = await log.getMessages(REALM);
    expect(denied).to.include({ username: 'guest', severity: 'Warning' });
    expect({ ...crashed, id: '' }).to.deep.equal({
      id: '',
      date: new Date(START),
      realm: REALM,
      username: 'admin',
      locator: 'Service/test.Throw',
      severity: 'Exception',
      state: 'Information',
      key: 'service.failed',
      message: 'The service test.Throw failed.',
      values: { service: 'test.Throw', state: 'EXCEPTION' },
      exception: 'x is \0 undefined',
    });
    expect([rest, await log.getMessages('other')]).to.deep.equal([[], []]);
  });

  it("holds callers' mistakes too if it is told to", async () => {
    await using runtime = await start({ serviceStates: 'FAILED' });
    await runtime.services.doService(await runtime.login('admin'), throwing(new RuleError('Sold out')));
    expect((await runtime.log.getMessages(REALM))[0]).to.include({ severity: 'Notification', exception: 'Sold out' });
    expect((await failure(start({ serviceStates: 'BAD' }))).field).to.equal('serviceStates');
  });

  it('keeps a message from a transaction that rolls back, and one from just before a stop', async () => {
    await using runtime = await start();
    const { log, agent, change, texts } = runtime;
    const work = async (tx) => {
      tx.add(book('b'));
      log.addMessage({ severity: 'Error', message: 'Inside' });
      await log.flush();
      throw new Error('Rolled back');
    };
    expect((await failure(change(work))).message).to.equal('Rolled back');
    log.addMessage({ severity: 'Error', message: 'No such realm', realm: 'nowhere' });
    log.addMessage({ severity: 'Info', message: 'x'.repeat(5000) });
    await agent.stop();
    await agent.start();
    expect(await texts()).to.deep.equal([`${'x'.repeat(1999)}…`, 'Inside']);
  });

  it('keeps messages while the realm refuses them, and stores them later', async () => {
    await using runtime = await start();
    const realm = runtime.agent.getRealm() as any;
    realm.transaction = () => Promise.reject(new StoreError('Disk full'));
    runtime.log.addMessage({ severity: 'Error', message: 'Kept' });
    expect(await runtime.texts()).to.deep.equal([]);
    delete realm.transaction;
    await runtime.advance(5000);
    expect(await runtime.change((tx) => tx.getCount('Resource', 'LogMessage'))).to.equal(1);
  });

  it('drops the oldest tenth when it is full, and holds no more in a flood', async () => {
    await using runtime = await start({ maxMessages: 50 }, [], { enableVersioning: true });
    const add = (from: number, to: number) => {
      for (let n = from; n <= to; n++) runtime.log.addMessage({ severity: 'Info', message: String(n) });
      return runtime.texts().then((texts) => [texts.length, texts.at(-1), texts[0]]);
    };
    expect(await add(1, 50)).to.deep.equal([50, '1', '50']);
    const oldest = {
      objectType: 'Resource',
      type: 'LogMessage',
      id: (await runtime.log.getMessages(REALM)).at(-1)!.id,
    };
    expect(await add(51, 51)).to.deep.equal([46, '6', '51']);
    expect(await runtime.change((tx) => tx.getVersions(oldest))).to.deep.equal([]);
    expect(await add(52, 5000)).to.deep.equal([50, '4951', '5000']);
  });

  it('is queried, marked and cleared', async () => {
    await using runtime = await start();
    const { log, texts, pass } = runtime;
    log.addMessage({ severity: 'Info', message: 'a', locator: 'Activity/Job/1/cut' });
    pass(MINUTE);
    log.addMessage({ severity: 'Warning', message: 'b', locator: 'Activity/Job/12', state: 'Active' });
    pass(MINUTE);
    log.addMessage({ severity: 'System', message: 'c', error: new Error('Disk full') });
    const middle = new Date(START + MINUTE);
    const queries = [
      [{ severity: 'Warning' }, 'cb'],
      [{ severity: 'Warning', exactSeverity: true }, 'b'],
      [{ locator: 'Activity/Job/1' }, 'a'],
      [{ from: middle, to: middle }, 'b'],
      [{ query: 'FULL disk' }, 'c'],
      [{ state: 'Active' }, 'b'],
    ] as const;
    for (const [query, found] of queries) expect((await texts(query)).join(''), JSON.stringify(query)).to.equal(found);
    expect((await failure(texts({ severity: 'Bad' }))).field).to.equal('severity');
    await log.updateState(REALM, (await log.getMessages(REALM))[1].id, 'Inactive');
    expect([await log.removeMessages(REALM, { state: 'Inactive' }), await texts()]).to.deep.equal([1, ['c', 'a']]);
  });

  it('marks all messages about a locator, and none about its parts', async () => {
    await using runtime = await startWith([OperationsLog]);
    const log = runtime.agent.getComponent(OperationsLog);
    for (const locator of ['Plc/p1', 'Plc/p1/door', 'Plc/p1', 'Plc/p10'])
      log.addMessage({ severity: 'Error', state: 'Active', locator, message: 'No signal' });
    for (const locator of ['Plc/p1', 'Plc/p2']) await log.updateState(REALM, locator, 'Inactive');
    const states = (await log.getMessages(REALM)).map(({ state }) => state);
    expect(states).to.deep.equal(['Active', 'Inactive', 'Active', 'Inactive']);
    expect((await failure(log.updateState(REALM, 'noSuchId', 'Inactive'))).code).to.equal('NOT_FOUND');
  });

  it('mails grave messages, and no repeat within half an hour', async () => {
    const subjects: string[] = [];
    class Mailer extends StrolchComponent {
      send = async ({ to, subject }) => subjects.push(`${to} ${subject}`) > 0;
      sendAfterCommit() {}
    }
    const properties = { sendMails: true, sendMailsRecipients: 'ops@example.org' };
    expect((await failure(start(properties))).message).to.include('needs a MailHandler');
    await using runtime = await start(properties, [{ impl: Mailer, name: 'MailHandler' }]);
    runtime.log.addMessage({ severity: 'Error', message: 'Mild' });
    for (const minutes of [0, 29, 1]) {
      runtime.pass(minutes * MINUTE);
      runtime.log.addMessage({ severity: 'Exception', message: 'Grave' });
    }
    expect(subjects).to.deep.equal(Array(2).fill('ops@example.org Test (dev): Exception: Grave'));
  });
});

describe('the ServiceExecutionHandler', () => {
  it('runs a service in the background, once at a time, and waits for it at a stop', async () => {
    await using runtime = await start({}, [{ impl: 'li.strolch.service.executor.ServiceExecutionHandler' }]);
    const handler = runtime.agent.getComponent(ServiceExecutionHandler);
    const [admin, guest] = await Promise.all(['admin', 'guest'].map(runtime.login));
    const release = signal();
    const slow = defineService({
      name: 'test.Slow',
      run: (_, { transaction }) => release.then(() => transaction((tx) => (tx.add(book('b')), 'done'))),
    });
    expect((await handler.doService(guest, slow).done).state).to.equal('ACCESS_DENIED');
    expect(handler.doService(admin, slow)).to.include({ username: 'admin', result: undefined });
    expect(() => handler.doService(admin, slow)).to.throw('test.Slow is still running');
    setImmediate(release.send);
    await runtime.agent.stop();
    expect(handler.getStatus(slow)!.result!.orThrow()).to.equal('done');
  });
});
