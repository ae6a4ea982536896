import { OperationsLog } from '@strolch/service';
import { expect } from 'chai';
import { startServer } from '../packages/rest/test/support.js';
import { eventually, failure } from '../test-support/helpers.js';
import { connect } from '../test-support/observer.js';
import { book } from '../test-support/runtime.js';
import { destroyAgents, handlerOf, MemoryStore, startOn } from './memory-store.js';

afterEach(destroyAgents);

/** It knows its last batch by its id, as a store that can fail over must. */
class FailingOver extends MemoryStore {
  async head() {
    const { sequence, id } = this.batches.at(-1)!;
    return { sequence, id };
  }

  override async commit(batch, keepHistory) {
    const { id } = await this.head();
    return (batch.previous ?? id) === id && super.commit(batch, keepHistory);
  }
}

function listen(realm) {
  const heard: string[] = [];
  const as = (event: string) => (elements) => heard.push(...elements.map(({ id }) => `${event} ${id}`));
  const onReload = ({ cause, complete }) => heard.push(`${cause}${complete ? '' : ', incomplete'}`);
  realm.observe('Resource', { add: as('add'), update: as('update'), remove: as('remove'), onReload });
  return heard;
}

describe("an agent whose history is as long as the store's, but another", () => {
  /** The first has raised `a` to 101 and added `lost`. The store has instead what the second did: `a` is 0. */
  async function afterFailover(mode = 'CACHED') {
    const store = new FailingOver().share();
    const clock = { now: () => 1_000_000, schedule: () => () => undefined };
    const first = await startOn(store, { dataStoreMode: mode }, [OperationsLog], { clock });
    await first.add(book('a', 100), book('same'));
    const second = await startOn(store, {}, [], { clock });
    await first.increment('a');
    await first.add(book('lost'));
    const reader = first.realm.openTx(first.admin);
    await reader.getResourceBy('Book', 'lost', true);
    store.rewind(2);
    await second.increment('a', -100);
    await second.add(book('new'));
    expect(second.realm.sequence).to.equal(first.realm.sequence);
    return { ...first, reader, heard: listen(first.realm) };
  }

  it('reloads before it commits', async () => {
    const { increment, quantityOf, reader } = await afterFailover();
    await increment('a', -30);
    await reader.rollback();
    expect([await quantityOf('a'), await quantityOf('lost')]).to.deep.equal([-30, undefined]);
  });

  it('reloads before it reports itself up to date, and tells its observers and the operations log', async () => {
    const { agent, realm, reader, heard, quantityOf } = await afterFailover();
    await realm.sync(realm.sequence);
    expect(await failure(reader.commit())).to.include({ code: 'CONFLICT' });
    expect(await quantityOf('a')).to.equal(0);
    await realm.observersIdle();
    expect(heard).to.deep.equal(['add new', 'update a', 'remove lost', 'diverged']);
    const [message, ...others] = await agent.getComponent(OperationsLog).getMessages(realm.name);
    expect([message.key, message.severity, others]).to.deep.equal(['realm.reloaded', 'Error', []]);
  });

  it('does not mix the two in the history or the audits that a transaction reads', async () => {
    const { reader } = await afterFailover();
    expect(await failure(reader.getAudits())).to.include({ code: 'CONFLICT' });
    await reader.rollback();
  });

  it('tells its observers that they have missed something, if it has no cache', async () => {
    const { realm, reader, heard, quantityOf } = await afterFailover('TRANSACTIONAL');
    expect(await quantityOf('a')).to.equal(0);
    expect(await failure(reader.getResourceBy('Book', 'a'))).to.include({ code: 'CONFLICT' });
    await reader.rollback();
    await realm.observersIdle();
    expect(heard).to.deep.equal(['diverged, incomplete']);
  });
});

describe('an agent that falls behind the log', () => {
  for (const [mode, terms] of [
    ['CACHED', 1],
    ['TRANSACTIONAL', 2],
  ] as const) {
    it(`${terms === 1 ? 'stays the leader' : 'begins a new term as the leader'} in ${mode}`, async () => {
      const store = new MemoryStore().share(2);
      const [slow, quick] = [await startOn(store, { dataStoreMode: mode, pollIntervalMs: 10 }), await startOn(store)];
      const signals: AbortSignal[] = [];
      slow.realm.lead('role', (term) => signals.push(term));
      await eventually(() => signals.length === 1);
      const { changesSince } = store.cluster!;
      store.cluster!.changesSince = () => Promise.reject(new Error('cut off'));
      for (const id of ['a', 'b', 'c']) await quick.add(book(id));
      store.cluster!.changesSince = changesSince;
      await slow.realm.sync();
      await eventually(() => signals.length === terms);
      expect(signals.map(({ aborted }) => aborted)).to.deep.equal(terms === 1 ? [false] : [true, false]);
    });
  }

  for (const mode of ['CACHED', 'TRANSACTIONAL']) {
    it(`${mode === 'CACHED' ? 'pushes what it has missed to' : 'cuts off'} a WebSocket in ${mode}`, async () => {
      const store = new MemoryStore().share(1);
      const realm = { dataStoreMode: mode, pollIntervalMs: 3_600_000 };
      await using server = await startServer({ realm, components: [handlerOf(store)] });
      const client = await connect(server.url, server.admin.token);
      await client.register('Resource', 'Book');
      const other = await startOn(store);
      for (const id of ['a', 'b']) await other.add(book(id));
      await server.runtime.getRealm().sync();
      await server.runtime.getRealm().observersIdle();
      if (mode === 'CACHED') expect(await client.heard()).to.deep.equal(['Add Book a,b']);
      else expect(await client.closed).to.equal(1006);
    });
  }

  it('starts, though others commit more during each load than the log holds', async () => {
    const store = new MemoryStore().share(2);
    const other = await startOn(store);
    await other.add(book('a'));
    let loads = 0;
    store.hooks.scan = async () => {
      if (++loads > 10) throw new Error('It begins again and again.');
      for (let commits = 0; commits < 3 && !store.isLocked; commits++) await other.increment('a');
    };
    expect([await (await startOn(store)).quantityOf('a'), loads]).to.deep.equal([3, 2]);
  });
});
