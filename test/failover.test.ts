import { expect } from 'chai';
import { eventually, failure } from '../test-support/helpers.js';
import { PostgresServer, query } from '../test-support/postgres.js';
import { startProxy } from './proxy.js';
import { MODES, postgres, targetOn } from './stores.js';
import { change, commit, item, openStore } from './workloads/batches.js';
import { counters, raise } from './workloads/counter.js';
import { openSession, resource, times, type Session } from './workloads/session.js';

describe('a failover', () => {
  let primary: PostgresServer;
  const cleanUp: (() => unknown)[] = [];

  before(async () => (primary = await PostgresServer.create()));
  after(() => primary.crash());
  afterEach(async () => {
    for (const step of cleanUp.splice(0).reverse()) await step();
  });

  function kept<T extends AsyncDisposable>(disposable: T): T {
    cleanUp.push(() => disposable[Symbol.asyncDispose]());
    return disposable;
  }

  const cutOff = (proxy) => ((proxy.state.refusing = true), proxy.cutAll());

  /** A new database on the primary, and a standby that streams it. */
  async function replicated(kind: 'synchronous' | 'asynchronous') {
    const url = await primary.newDatabase();
    const name = new URL(url).pathname.slice(1);
    const stream = kept(await startProxy(url));
    const standby = await primary.newStandby(stream.url);
    const standbyUrl = standby.urlOf(name);
    const demand = async (names: string) => {
      await query(url, `ALTER SYSTEM SET synchronous_standby_names = '${names}'`);
      await query(url, 'SELECT pg_reload_conf()');
    };
    cleanUp.push(() => Promise.all([standby.crash(), demand('')]));
    if (kind === 'synchronous') {
      // The agents must not go by these.
      for (const setting of ['synchronous_commit = local', 'client_min_messages = error'])
        await query(url, `ALTER DATABASE ${name} SET ${setting}`);
      await demand('*');
      await eventually(
        async () => (await query(url, "SELECT FROM pg_stat_replication WHERE sync_state = 'sync'")).length,
      );
    }
    return {
      url,
      standbyUrl,
      stream,
      /** An agent at an address of its own, which can be moved to the standby. */
      async agent(mode: string, properties = {}) {
        const address = kept(await startProxy(url));
        const session = kept(
          await openSession(targetOn(postgres(address.url, properties), mode, { pollIntervalMs: 50 })),
        );
        const move = () => Object.assign(address.state, { port: standby.port, refusing: false });
        return { ...session, address, move };
      },
      async caughtUp() {
        const [{ lsn }] = await query(url, 'SELECT pg_current_wal_lsn() AS lsn');
        await eventually(
          async () => (await query(standbyUrl, 'SELECT WHERE pg_last_wal_replay_lsn() >= $1', [lsn])).length,
        );
      },
      promote: () => (cutOff(stream), query(standbyUrl, 'SELECT pg_promote()')),
      promoted: async () => kept(await openSession(targetOn(postgres(standbyUrl), 'TRANSACTIONAL'))),
    };
  }

  const synced = async (session: Session) => (await session.realm.sync(), counters(session));

  it('to a standby that is three commits behind leaves every agent equal to it, at the same sequence as before', async () => {
    const pair = await replicated('asynchronous');
    const b = await pair.agent('CACHED');
    // One for each way in which an agent can first meet the new history.
    const [withdrawing, updating, syncing, following, uncached] = await Promise.all(
      ['CACHED', 'CACHED', 'CACHED', 'CACHED', 'TRANSACTIONAL'].map((mode) =>
        pair.agent(mode, { 'db.pool.maximumPoolSize': 2 }),
      ),
    );
    const others = [withdrawing, updating, syncing, following, uncached];
    await raise(b, 100, 'account');
    await pair.caughtUp();
    cutOff(pair.stream);
    for (let count = 0; count < 3; count++) await raise(withdrawing, 1, 'lost');
    for (const agent of others) expect(await synced(agent)).to.deep.equal({ account: 100, lost: 3 });
    const { sequence } = withdrawing.realm;
    const heard: string[] = [];
    const note = (event: string) => (elements) => heard.push(...elements.map(({ id }) => `${event} ${id}`));
    following.realm.observe('Resource', { add: note('add'), update: note('update'), remove: note('remove') });

    for (const { address } of [b, ...others]) cutOff(address);
    await pair.promote();
    b.move();
    await raise(b, -100, 'account');
    for (let count = 0; count < 2; count++) await raise(b, 1, 'since');
    expect(b.realm.sequence).to.equal(sequence);

    const after = { account: 0, since: 2 };
    syncing.move();
    await syncing.realm.sync(sequence);
    expect(await counters(syncing)).to.deep.equal(after);
    uncached.move();
    expect(await counters(uncached)).to.deep.equal(after);
    following.move();
    await eventually(() => heard.length === 3);
    expect(heard).to.have.members(['add since', 'update account', 'remove lost']);

    withdrawing.move();
    const withdraw = withdrawing.write(async (tx) => {
      const account = await tx.getResourceBy('Counter', 'account');
      if (account.getInteger('value') < 30) throw new RangeError('too little');
      tx.update(account.setInteger('value', account.getInteger('value') - 30));
    });
    expect(await failure(withdraw)).to.be.instanceOf(RangeError);
    updating.move();
    expect(await failure(updating.write((tx) => tx.update(resource('Counter', 'lost'))))).to.include({
      code: 'NOT_FOUND',
    });
    for (const agent of [b, ...others, await pair.promoted()]) expect(await synced(agent)).to.deep.equal(after);
  });

  it("pairs no server's rows with the other's head, while the pool reaches both", async () => {
    const pair = await replicated('asynchronous');
    const address = kept(await startProxy(pair.url));
    const store = kept(await openStore(targetOn(postgres(address.url), 'CACHED')));
    await pair.caughtUp();
    await pair.promote();
    const promoted = kept(await openStore(targetOn(postgres(pair.standbyUrl), 'CACHED')));
    const texts = new Map<string, string>();
    for (const [server, text] of [
      [store, 'old'],
      [promoted, 'new'],
    ]) {
      await commit(server, [change(undefined, item('a', text))]);
      texts.set((await server.head()).id, text);
    }
    await Promise.all(times(4, () => store.head()));
    address.state.port = Number(new URL(pair.standbyUrl).port);
    const scan = { objectType: 'Resource', type: 'Item', after: undefined, limit: 9, filters: [] };
    const readings = await Promise.all(times(400, (index) => (index % 2 ? store.get([item('a')]) : store.scan(scan))));
    const pairs = readings.map(({ value, id }) => `${value[0].getString('text')} at ${texts.get(id)}`);
    expect([...new Set(pairs)]).to.have.members(['old at old', 'new at new']);
  });

  it('to a synchronous standby, under load, loses nothing that was acknowledged and applies nothing twice', async () => {
    const pair = await replicated('synchronous');
    const agents = await Promise.all(MODES.map((mode) => pair.agent(mode)));
    const acknowledged = { c0: 0, c1: 0, c2: 0, c3: 0 };
    let running = true;
    const load = Object.keys(acknowledged).map(async (id, index) => {
      while (running)
        await raise(agents[index % 2], 1, id).then(
          () => acknowledged[id]++,
          ({ code }) => expect(code).to.equal('STORE_FAILED'),
        );
    });
    const progress = () => {
      const before = { ...acknowledged };
      return Promise.race([
        ...load,
        eventually(() => Object.keys(before).every((id) => acknowledged[id] > before[id] + 3)),
      ]);
    };
    try {
      await progress();
      cutOff(pair.stream);
      await eventually(async () => (await waitingForStandby(pair.url)).length > 0);
      for (const { address } of agents) cutOff(address);
      await pair.promote();
      for (const { move } of agents) move();
      await progress();
    } finally {
      running = false;
    }
    await Promise.all(load);
    for (const agent of [...agents, await pair.promoted()]) expect(await synced(agent)).to.deep.equal(acknowledged);
  });

  it('finds no success reported that a synchronous standby lacks, however the wait for it was ended', async () => {
    const pair = await replicated('synchronous');
    const [patient, hasty] = [await pair.agent('CACHED'), await pair.agent('CACHED', { 'db.recoveryMs': 300 })];
    const endWait = async (how: string, except?: number) => {
      let pid;
      await eventually(async () => (pid = (await waitingForStandby(pair.url)).find((one) => one !== except)));
      await query(pair.url, `SELECT pg_${how}_backend($1)`, [pid]);
      return pid;
    };

    for (const [index, how] of ['cancel', 'terminate'].entries()) {
      cutOff(pair.stream);
      let answered = false;
      const raised = raise(patient).finally(() => (answered = true));
      // First that of the commit, and then that of the fence.
      const pid = await endWait(how, await endWait(how));
      await eventually(async () => answered || (await waitingForStandby(pair.url)).some((one) => one !== pid));
      // By now the commit can be read from the log.
      await eventually(async () => (await counters(hasty)).counter === index + 1);
      await query(pair.url, 'SELECT pg_sleep(0.2)');
      expect(answered, `answered after ${how}`).to.equal(false);
      pair.stream.state.refusing = false;
      expect(await raised).to.equal(index + 1);
    }

    cutOff(pair.stream);
    const doubtful = failure(raise(hasty));
    await endWait('cancel');
    expect(await doubtful).to.include({ code: 'COMMIT_UNKNOWN' });
    for (const { address } of [patient, hasty]) cutOff(address);
    await pair.promote();
    for (const { move } of [patient, hasty]) move();
    for (const agent of [patient, hasty]) expect(await synced(agent)).to.deep.equal({ counter: 2 });
  });
});

async function waitingForStandby(url: string): Promise<number[]> {
  return (await query(url, "SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'")).map(({ pid }) => pid);
}
