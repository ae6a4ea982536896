import { expect } from 'chai';
import pg from 'pg';
import { eventually, failure } from '../test-support/helpers.js';
import { needsPostgres17, newDatabase, query } from '../test-support/postgres.js';
import { startProxy } from './proxy.js';
import { postgres, targetOn } from './stores.js';
import { change, item, nextBatch, openStore } from './workloads/batches.js';
import { counters, raise } from './workloads/counter.js';
import { openSession } from './workloads/session.js';

/** A database that is used through a role without special rights. */
async function databaseWithRole() {
  const admin = await newDatabase();
  const url = new URL(admin);
  const name = url.pathname.slice(1);
  url.username = `app_${name}`;
  await query(
    admin,
    `CREATE ROLE owner_${name}; CREATE ROLE app_${name} LOGIN IN ROLE owner_${name}; GRANT ALL ON SCHEMA public TO owner_${name}`,
  );
  const set = (setting: string) => query(admin, `ALTER ROLE app_${name} SET ${setting}`);
  await set(`role = owner_${name}`);
  return { admin, url: url.href, set };
}

/** Holds a lock until it is released, which it is at the latest at the end of the test. */
async function holding(url: string, statement: string) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(`BEGIN; ${statement}`);
  return { release: () => client.end(), [Symbol.asyncDispose]: () => client.end() };
}

const HERE = 'datname = current_database()';
const waiting = async (url: string) =>
  (await query(url, `SELECT FROM pg_stat_activity WHERE ${HERE} AND wait_event_type = 'Lock'`)).length;
const ROW_LOCK = "SELECT FROM strolch_elements WHERE type = 'Counter' FOR UPDATE";
const HEAD_LOCK = "SELECT FROM strolch_realms WHERE realm = 'defaultRealm' FOR UPDATE";

describe('a commit in doubt', () => {
  for (const [settings, lock] of [
    [[], ROW_LOCK],
    [[], HEAD_LOCK],
    [["default_transaction_isolation = 'serializable'", 'client_min_messages = error'], ROW_LOCK],
    [["default_transaction_isolation = 'repeatable read'", 'exit_on_error = on'], HEAD_LOCK],
    [['statement_timeout = 400', 'lock_timeout = 1', 'transaction_timeout = 400'], ROW_LOCK],
  ] as const) {
    const where = lock === ROW_LOCK ? 'its element' : 'its turn';
    it(`that was waiting for ${where} is applied once, with ${['another role', ...settings].join(', ')}`, async function () {
      if (settings.join().includes('transaction_timeout')) needsPostgres17(this);
      const { admin, url, set } = await databaseWithRole();
      await using proxy = await startProxy(url);
      await using session = await openSession(targetOn(postgres(proxy.url), 'CACHED'));
      await raise(session, 0);
      for (const setting of settings) await set(setting);
      proxy.cutAll();
      await raise(session, 0);

      await using held = await holding(admin, lock);
      const raised = raise(session);
      await eventually(async () => (await waiting(admin)) === 1);
      proxy.cutAll();
      await eventually(async () => (await waiting(admin)) === 2);
      await query(admin, `SELECT pg_sleep(${settings.length > 2 ? 0.5 : 0})`);
      await held.release();
      expect(await raised).to.equal(1);
      await eventually(async () => (await waiting(admin)) === 0);
      await using fresh = await openSession(targetOn(postgres(admin), 'TRANSACTIONAL'));
      expect([await counters(session), await counters(fresh)]).to.deep.equal([{ counter: 1 }, { counter: 1 }]);
    });
  }

  it('is settled although the database has been made read-only since', async () => {
    const { admin, url, set } = await databaseWithRole();
    await using proxy = await startProxy(url);
    await using session = await openSession(targetOn(postgres(proxy.url), 'CACHED'));
    await raise(session, 0);
    await using held = await holding(admin, ROW_LOCK);
    const raised = raise(session);
    await eventually(async () => (await waiting(admin)) === 1);
    await set('default_transaction_read_only = on');
    proxy.cutAll();
    await held.release();
    expect([await raised, await counters(session)]).to.deep.equal([1, { counter: 1 }]);
  });

  it('is not settled while an attempt holds the realm, and the fence gives up by its deadline', async () => {
    const url = await newDatabase();
    await using proxy = await startProxy(url);
    await using store = await openStore(targetOn(postgres(proxy.url), 'CACHED'));
    const batch = await nextBatch(store, [change(undefined, item('a'))]);
    await using held = await holding(url, HEAD_LOCK);
    const fence = () => failure(store.cluster.recovery.fence(batch, 200));
    expect(await fence()).to.include({ code: 'STORE_FAILED' });
    proxy.state.intercept = (link) => void (link.deaf = 'everything');
    expect((await fence()).message).to.include('no answer in 200 ms');
    proxy.state.intercept = undefined;
    await held.release();
    expect(await store.cluster.recovery.fence(batch, 5000)).to.deep.equal({ sequence: 1, id: batch.previous });
  });

  it('stays in doubt, rather than have an earlier one forgotten, when too many are fenced', async () => {
    const url = await newDatabase();
    await using store = await openStore(targetOn(postgres(url), 'CACHED'));
    await query(url, 'UPDATE strolch_realms SET fenced = ARRAY (SELECT generate_series(1, 1000)::text)');
    const batch = await nextBatch(store, [change(undefined, item('a'))]);
    expect((await failure(store.cluster.recovery.fence(batch, 5000))).message).to.include('1000 commits in a row');
    expect([await store.commit({ ...batch, id: '1' }, false), await store.commit(batch, false)]).to.deep.equal([
      false,
      true,
    ]);
    expect(await query(url, "SELECT fenced FROM strolch_realms WHERE realm = 'defaultRealm'")).to.deep.equal([
      { fenced: [] },
    ]);
  });
});

describe('the connection that writes', () => {
  it('is not kept from a time when the database was read-only', async () => {
    const { url, set } = await databaseWithRole();
    await (await openSession(targetOn(postgres(url), 'CACHED'))).agent.destroy();
    await using proxy = await startProxy(url);
    await using store = await openStore(targetOn(postgres(proxy.url), 'CACHED'));
    const add = async (id: string) => store.commit(await nextBatch(store, [change(undefined, item(id))]), false);
    await set('default_transaction_read_only = on');
    expect((await failure(add('a'))).message)
      .to.include('nothing was applied')
      .and.include('read-only');
    // This opens it without a refusal.
    await (
      await store.cluster.lockWrites()
    )();
    await set('default_transaction_read_only = off');
    expect(await add('a')).to.equal(true);
  });

  it('leaves a realm new if it is lost while filling it, rather than go on with the rest of the seed', async () => {
    await using proxy = await startProxy(await newDatabase());
    await using store = await openStore(targetOn(postgres(proxy.url), 'CACHED'), 'new');
    const seed = (function* () {
      yield { elements: [item('a')] };
      proxy.cutAll();
      yield* [{ elements: [item('b')] }, { elements: [item('c')] }];
    })();
    expect((await failure(store.initialize(() => seed))).message).to.include('Start it again.');
    expect(await store.initialize(() => [{ elements: [item('d')] }])).to.equal(true);
    expect([...(await store.count('Resource')).value]).to.deep.equal([['Item', 1]]);
  });

  it('fails no commit by having died while it was idle', async () => {
    await using proxy = await startProxy(await newDatabase());
    await using session = await openSession(targetOn(postgres(proxy.url), 'CACHED'));
    await raise(session);
    await raise(session);
    for (const value of [3, 4]) {
      const dead = new Set(proxy.links.filter(({ sent }) => sent.includes('pg_advisory_xact_lock')));
      proxy.state.intercept = (link, request) => {
        if (!dead.has(link) || !request.includes('Counter')) return;
        link.deaf = 'everything';
        [link.client, link.server].forEach((socket) => socket.destroy());
      };
      expect(await raise(session)).to.equal(value);
    }
  });
});
