import { setTimeout as sleep } from 'node:timers/promises';
import { defineJob, StrolchJobsHandler } from '@strolch/service';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { eventually, signal } from '../test-support/helpers.js';
import { newDatabase } from '../test-support/postgres.js';
import { startNode } from '../test-support/processes.js';
import { definitionWith } from '../test-support/runtime.js';
import { startProxy } from './proxy.js';
import { compile, postgres, targetOn } from './stores.js';
import { change, commit, item, openStore } from './workloads/batches.js';
import { raise } from './workloads/counter.js';
import { openSession, times } from './workloads/session.js';

const WORKER = compile('frozen-worker');
const HOUR = 3_600_000;
const PATIENT_STORE = { 'db.timeoutMs': HOUR };
const PATIENT_REALM = { pollIntervalMs: 100, txWaitTimeoutMs: HOUR, txIdleTimeoutMs: HOUR };

const on = (url: string) => targetOn(postgres(url, PATIENT_STORE), 'CACHED', PATIENT_REALM);
const add = (id: string, length = 0) => change(undefined, item(id, 'x'.repeat(length)));
const idsIn = async (store) =>
  (await store.scan({ objectType: 'Resource', type: 'Item', after: undefined, limit: 99, filters: [] })).value.map(
    ({ id }) => id,
  );

/** To the server, the agent behind it freezes once it has sent a text, or so many bytes of the request with that text. */
async function freezingProxy(url: string, text: string, bytes = Infinity) {
  const proxy = await startProxy(url);
  const frozen = signal();
  proxy.state.intercept = (link, request) => {
    if (!request.includes(text)) return;
    proxy.state.intercept = undefined;
    link.deaf = 'everything';
    link.server.write(request.subarray(0, bytes), () => frozen.send());
  };
  return { ...proxy, frozen, wake: proxy.cutAll };
}

const CASES: Record<string, (url: string) => Promise<void>> = {
  async 'loses the write lock, its roles and a realm that it is filling to SIGSTOP, and then carries on'(url) {
    const target = on(url);
    await using session = await openSession(target);
    await using unfilled = await openStore(target, 'new');
    const worker = startNode([WORKER, JSON.stringify(target)]);
    try {
      await worker.waitFor(/holding/);
      worker.child.kill('SIGSTOP');
      const [raised, filled] = await Promise.all([
        raise(session),
        unfilled.initialize(() => [{ elements: [item('other')] }]),
        ...[false, true].map(
          (windsDown) => new Promise((resolve) => session.realm.lead(`${windsDown}`, resolve, { windsDown })),
        ),
      ]);
      worker.child.kill('SIGCONT');
      worker.child.stdin.write('go on\n');
      const [, result] = await worker.waitFor(/result (.*)\n/);
      expect([raised, filled, await idsIn(unfilled)]).to.deep.equal([2, true, ['other']]);
      expect(JSON.parse(result)).to.deep.equal({ filled: false, raised: 3, ended: [true, true] });
    } finally {
      await worker.kill();
    }
  },

  async 'loses the transaction of a large commit'(url) {
    await using proxy = await freezingProxy(url, 'large2050');
    await using frozen = await openStore(on(proxy.url));
    await using other = await openStore(on(url));
    const large = commit(
      frozen,
      times(2100, (index) => add(`large${index}`)),
    );
    await proxy.frozen;
    expect(await commit(other, [add('other')])).to.equal(true);
    proxy.wake();
    expect([await large, await idsIn(other)]).to.deep.equal([false, ['other']]);
  },

  async 'loses the write lock in the middle of sending a statement'(url) {
    await using proxy = await freezingProxy(url, 'halfway', 10_000);
    await using frozen = await openStore(on(proxy.url));
    await using other = await openStore(on(url));
    await frozen.cluster.lockWrites();
    const half = commit(frozen, [add('halfway', 100_000)]).catch(({ code }) => code);
    await proxy.frozen;
    expect(await commit(other, [add('other')])).to.equal(true);
    proxy.wake();
    expect([await half, await idsIn(other)]).to.deep.equal(['COMMIT_UNKNOWN', ['other']]);
  },

  async 'loses the lock on the schema, and then starts'(url) {
    await using proxy = await freezingProxy(url, 'CREATE TABLE strolch_changes');
    const starting = openSession(on(proxy.url));
    await proxy.frozen;
    await using other = await openSession(on(url));
    await raise(other);
    proxy.wake();
    await using woken = await starting;
    expect(await raise(woken)).to.equal(2);
  },

  async 'holds nobody up with an index that it builds'(url) {
    await using proxy = await freezingProxy(url, 'LOCK TABLE strolch_elements');
    await using frozen = await openStore(on(proxy.url));
    await using other = await openStore(on(url));
    const index = { objectType: 'Resource', type: 'Item', bagId: 'parameters', parameterId: 'text' };
    const building = frozen.setIndexes([index]).catch(() => undefined);
    await proxy.frozen;
    await other.setIndexes([index]);
    expect(await commit(other, [add('other')])).to.equal(true);
    proxy.wake();
    await building;
  },

  async 'is not an agent that merely waits long for its seed, or holds the write lock long'(url) {
    await using slow = await openStore(on(url), 'new');
    await using holder = await openStore(on(url));
    await using other = await openStore(on(url));
    const unlock = await holder.cluster.lockWrites();
    const order: string[] = [];
    const waiting = commit(other, [add('other')]).then(() => order.push('committed'));
    await slow.initialize(async function* () {
      yield { elements: [item('early')] };
      await sleep(11_000);
      yield { elements: [item('late')] };
    });
    order.push('unlocked');
    await Promise.all([unlock(), waiting]);
    expect([await idsIn(slow), order]).to.deep.equal([
      ['early', 'late'],
      ['unlocked', 'committed'],
    ]);
  },

  'or one whose connections are reset has its job to itself while that winds down': (url) =>
    // So late that only heartbeats since the job began keep the second agent waiting.
    jobOutlasting(url, (proxy) => sleep(6000).then(proxy.cutAll)),

  'or one that is cut off has its job to itself while that winds down': (url) =>
    jobOutlasting(url, (proxy) => {
      for (const link of proxy.links) if (link.sent.includes('LISTEN')) link.deaf = 'everything';
    }),
};

/** A job goes on for nine seconds after its signal is aborted, while a second agent wants to run it. */
async function jobOutlasting(url: string, disturb: (proxy) => unknown) {
  await using proxy = await startProxy(url);
  const events: string[] = [];
  const start = async (address: string, run) => {
    const handler = { impl: PostgresPersistenceHandler, properties: { 'db.url': address, ...PATIENT_STORE } };
    const runtime = await RuntimeMock.start(
      definitionWith({ dataStoreMode: 'CACHED', ...PATIENT_REALM }, handler, StrolchJobsHandler),
    );
    const jobs = runtime.getComponent(StrolchJobsHandler);
    jobs.register(defineJob({ name: 'Job', run }));
    return { runNow: () => jobs.runNow('Job'), [Symbol.asyncDispose]: () => runtime.destroy() };
  };
  await using first = await start(proxy.url, async ({ signal }) => {
    events.push('first begins');
    await eventually(() => signal.aborted);
    await sleep(9000);
    events.push('first ends');
  });
  await using second = await start(url, () => void events.push('second runs'));
  const running = first.runNow();
  await eventually(() => events.length > 0);
  await disturb(proxy);
  await Promise.all([running, second.runNow()]);
  expect(events).to.deep.equal(['first begins', 'first ends', 'second runs']);
}

// They wait for the same timeouts of the server, so they run side by side. Any other timeout is far beyond the tests' own.
describe('a frozen agent', () => {
  const runs = new Map<string, Promise<void>>();

  before(async () => {
    const names = Object.keys(CASES);
    const urls = await Promise.all(names.map(() => newDatabase()));
    for (const [index, name] of names.entries()) runs.set(name, CASES[name](urls[index]));
    void Promise.allSettled(runs.values());
  });

  for (const name of Object.keys(CASES)) it(name, () => runs.get(name));
});
