import { setTimeout as sleep } from 'node:timers/promises';
import { param, predicate, ResourceSearch } from '@strolch/agent';
import { BatchRejectedError } from '@strolch/agent/store';
import { expect } from 'chai';
import { signal } from '../test-support/helpers.js';
import { book, bookKey } from '../test-support/runtime.js';
import { destroyAgents, increment, MemoryStore, startOn } from './memory-store.js';
import { dawdle, times } from './workloads/session.js';

afterEach(destroyAgents);

const codeOf = (work: Promise<unknown>) =>
  work.then(
    () => 'done',
    ({ code }) => code,
  );

describe('a realm whose store does not answer', () => {
  async function stalled(realm: object) {
    const store = new MemoryStore();
    const session = await startOn(store, realm);
    const [reached, answer] = [signal(), signal()];
    store.hooks.commit = () => (reached.send(), answer);
    const first = codeOf(session.add(book('first')));
    await reached;
    return { ...session, store, first, resume: answer.send };
  }

  it('takes a burst of ten times the limit, refuses the rest at once, and stores only what it took', async () => {
    const { add, store, resume } = await stalled({ txMaxWaiting: 5 });
    const outcomes = times(60, (at) =>
      add(book(`b${at}`)).then(
        () => 'done',
        (error) => error,
      ),
    );
    const refusal = await Promise.race([outcomes.at(-1), sleep(2000, 'still waiting')]).finally(resume);
    expect(refusal).to.include({ code: 'UNAVAILABLE' });
    expect(refusal.message).to.include('the limit is 50');
    expect((await Promise.all(outcomes)).filter((outcome) => outcome === 'done')).to.have.length(49);
    expect(store.elements.size).to.equal(50);
  });

  it('takes no more than the limit once the wait is long, and counts a large commit as many', async () => {
    const { add, resume } = await stalled({ txMaxWaiting: 5 });
    await sleep(1200);
    const outcomes = [add(...times(60, (at) => book(`b${at}`))), add(book('small'))].map(codeOf);
    await sleep(10).then(resume);
    expect(await Promise.all(outcomes)).to.deep.equal(['done', 'UNAVAILABLE']);
  });

  it('gives up on commits that have waited too long, but not on the one that is with the store', async () => {
    const { add, first, store, resume } = await stalled({ txWaitTimeoutMs: 50 });
    const second = await Promise.race([codeOf(add(book('second'))), sleep(2000, 'still waiting')]).finally(resume);
    expect([await first, second, store.elements.size]).to.deep.equal(['done', 'UNAVAILABLE', 1]);
  });

  it('gives up on reads and on sync', async () => {
    const store = new MemoryStore().share();
    const { realm, quantityOf } = await startOn(store, { dataStoreMode: 'TRANSACTIONAL', txWaitTimeoutMs: 50 });
    const answer = signal();
    const stall = (method: string) => {
      const sound = store[method].bind(store);
      store[method] = (...args) => answer.then(() => sound(...args));
    };
    const within = (work) => Promise.race([codeOf(work), sleep(2000, 'still waiting')]);
    stall('get');
    const read = await within(quantityOf('a'));
    stall('sequence');
    expect([read, await within(realm.sync()).finally(answer.send)]).to.deep.equal(['UNAVAILABLE', 'UNAVAILABLE']);
  });
});

describe('a wait for another transaction', () => {
  it('ends if that one runs alone for too long, and the realm goes on afterwards', async () => {
    const { add, write, realm, admin, quantityOf } = await startOn(undefined, { txWaitTimeoutMs: 50 });
    await add(book('hot'));
    const [turns, alone, finish] = [[signal(), signal()], signal(), signal()];
    const [reads, attempts] = [[signal(), signal()], []];
    const slow = write(async (tx) => {
      await increment(tx, 'hot');
      const attempt = attempts.push(1) - 1;
      (reads[attempt] ?? alone).send();
      await (turns[attempt] ?? finish);
    });
    for (const attempt of [0, 1]) {
      await reads[attempt];
      await realm.transaction(admin, (tx) => increment(tx, 'hot'));
      turns[attempt].send();
    }
    await alone;
    const blocked = await Promise.race([codeOf(add(book('other'))), sleep(2000, 'still waiting')]).finally(finish.send);
    await slow;
    await add(book('later'));
    expect([blocked, await quantityOf('hot'), await quantityOf('other')]).to.deep.equal(['UNAVAILABLE', 3, undefined]);
  });

  it('is refused if too many wait for locks', async () => {
    const { realm, admin, write } = await startOn(undefined, { txMaxWaiting: 1 });
    const holder = realm.openTx(admin);
    await holder.lock(bookKey('a'));
    const outcomes = times(11, () => codeOf(write((tx) => tx.lock(bookKey('a')))));
    await holder.rollback();
    expect(await Promise.all(outcomes)).to.deep.equal([...times(10, () => 'done'), 'UNAVAILABLE']);
  });
});

describe('a transaction beside others that the store keeps refusing', () => {
  it('commits', async () => {
    const store = new MemoryStore();
    const { add, increment: raise, quantityOf } = await startOn(store);
    await add(book('hot'));
    store.hooks.commit = async ({ commits }) => {
      await sleep(1);
      if (commits.some(({ changes }) => changes[0]?.id.startsWith('bad'))) throw new BatchRejectedError('Refused.');
    };
    let isDone = false;
    const refused = times(4, async (client) => {
      for (let at = 0; !isDone; at++) expect(await codeOf(add(book(`bad${client}.${at}`)))).to.equal('STORE_FAILED');
    });
    await Promise.all(times(10, () => raise('hot'))).finally(() => (isDone = true));
    await Promise.all(refused);
    expect(await quantityOf('hot')).to.equal(10);
  });
});

describe('a stop', () => {
  it('does not wait for ever for a leader that never returns', async () => {
    const { agent, realm } = await startOn(undefined);
    const leading = signal();
    realm.lead('role', () => (leading.send(), signal()));
    await leading;
    await agent.stop();
    expect(agent.state).to.equal('STOPPED');
  });
});

describe('a count in TRANSACTIONAL', () => {
  it('is that of its snapshot, whenever its answer comes during a large commit', async () => {
    const store = new MemoryStore().share();
    const { add, read } = await startOn(store, { dataStoreMode: 'TRANSACTIONAL' });
    await add(book('a'));
    const [count, landed] = [store.count.bind(store), signal()];
    let asked = 0;
    store.count = (kind) =>
      count(kind).then(async (reading) => (await dawdle(await landed.then(() => 4 * asked++)), reading));
    const counts = times(8, () => read((tx) => tx.getCount('Resource', 'Book')));
    store.hooks.commit = () => landed.send();
    await add(...times(7000, (at) => book(`b${at}`)));
    expect(await Promise.all(counts)).to.deep.equal(times(8, () => 1));
  });
});

describe('an observer', () => {
  const COMMITS = 51_000;

  it('that is far behind hears only the sum for each element', async () => {
    const { realm, add, write, increment, warnings } = await startOn(undefined);
    await add(book('a'), book('gone'));
    const [stuck, resume, heard] = [signal(), signal(), []];
    const as = (event) => (elements) => {
      heard.push(...elements.map((element) => `${event} ${element.id} ${element.getInteger('quantity')}`));
      return (stuck.send(), resume);
    };
    realm.observe('Resource', { add: as('add'), update: as('update'), remove: as('remove') });
    await add(book('first'));
    await stuck;
    await add(book('brief'), book('new'));
    for (let commit = 0; commit < COMMITS; commit++) await increment('a');
    await increment('new');
    await write((tx) => ['brief', 'gone'].forEach((id) => tx.remove(bookKey(id))));
    resume.send();
    await realm.observersIdle();
    expect(heard.slice(0, 5)).to.deep.equal(['add first 0', 'add new 1', `update a ${COMMITS}`, 'remove gone 0']);
    expect(warnings.filter((warning) => warning.includes('far behind'))).to.have.length(1);
  });

  it('that keeps up hears every commit, though the event loop never turns between them', async () => {
    const { realm, add, increment } = await startOn(undefined);
    await add(book('a'));
    let heard = 0;
    realm.observe('Resource', { update: () => void heard++ });
    for (let commit = 0; commit < COMMITS; commit++) await increment('a');
    await realm.observersIdle();
    expect(heard).to.equal(COMMITS);
  });
});

for (const mode of ['CACHED', 'TRANSACTIONAL']) {
  describe(`a search by an index in ${mode}`, () => {
    /** Its store leaves out what the filters rule out, as one with an index does. */
    async function start() {
      const store = new MemoryStore();
      const scan = store.scan.bind(store);
      store.scan = async (query: any) => {
        const { value, sequence } = await scan({ ...query, limit: Infinity });
        const passes = (element) => query.filters.every(({ oneOf }) => oneOf.includes(element.getInteger('quantity')));
        return { value: value.filter(passes).slice(0, query.limit), sequence };
      };
      return startOn(store, { dataStoreMode: mode, indexes: 'Resource/Book/quantity' });
    }

    /** The ids that it finds, and how many elements it had to look at. */
    async function find(tx, quantity: number) {
      let visits = 0;
      const condition = predicate(() => ++visits > 0).and(param('quantity').isEqualTo(quantity));
      const found = await new ResourceSearch().types('Book').where(condition).search(tx).toList();
      return `${found.map(({ id }) => id).sort()} after ${visits}`;
    }

    it('looks at nothing that an old snapshot has piled up, and at little in that snapshot', async () => {
      const { realm, admin, add, write, read } = await start();
      await add(...times(1500, (at) => book(`b${at}`, at)));
      await using old = realm.openTx(admin);
      expect(await find(old, 7)).to.equal('b7 after 1');
      for (const round of [1, 2]) {
        await write((tx) => Promise.all(times(1500, (at) => increment(tx, `b${at}`))));
        expect(await read((tx) => find(tx, 7))).to.equal(`b${7 - round} after 1`);
        // The few changes at the ends of its range are not worth an index.
        expect(await find(old, 7)).to.match(/^b7 after \d\d?$/);
      }
    });

    it('looks at none of its own earlier writes but those that match, as they are now', async () => {
      const { write } = await start();
      await write(async (tx) => {
        const own = times(300, (at) => book(`b${at}`, at));
        for (const element of own) tx.add(element);
        expect(await find(tx, 7)).to.equal('b7 after 1');
        for (const quantity of [7, 1000, 7]) {
          own[8].setInteger('quantity', quantity);
          expect(await find(tx, 7)).to.equal(quantity === 7 ? 'b7,b8 after 2' : 'b7 after 1');
        }
        own[8].removeParameter('quantity');
        tx.remove(own[7]);
        tx.update(book('b9', 7));
        expect([await find(tx, 7), await tx.getCount('Resource', 'Book')]).to.deep.equal(['b9 after 1', 299]);
      });
    });

    it('gives each element once, as it was, whatever is written while it is being read', async () => {
      const { realm, admin, add, write } = await start();
      const ids = times(2500, (at) => `b${String(at).padStart(4, '0')}`);
      await add(...ids.map((id) => book(id)));
      await using tx = realm.openTx(admin);
      const seen = [];
      for await (const element of tx.stream('Resource', 'Book')) {
        if (seen.push(`${element.id}=${element.getInteger('quantity')}`) % 900 !== 1) continue;
        const some = ids.filter((_, at) => at % 400 === seen.length % 7);
        await write((other) => Promise.all(some.map((id) => increment(other, id))));
        await write((other) => (other.remove(bookKey(ids.at(-seen.length - 50))), other.add(book(`c${seen.length}`))));
        tx.add(book(`d${seen.length}`));
        tx.update(book(ids.at(-1), 5));
      }
      expect(seen.sort()).to.deep.equal(ids.map((id) => `${id}=0`));
    });
  });
}
