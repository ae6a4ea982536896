import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { date, OrderSearch, param, ResourceSearch } from '@strolch/agent';
import { CommitUnknownError, ConflictError } from '@strolch/errors';
import { Order, Version } from '@strolch/model';
import { expect } from 'chai';
import { failure, signal } from '../test-support/helpers.js';
import { book, bookKey } from '../test-support/runtime.js';
import { destroyAgents, increment, MemoryStore, startOn } from './memory-store.js';

afterEach(destroyAgents);

const books = (tx, condition) => new ResourceSearch().types('Book').where(condition).search(tx);

describe('what a transaction has asked', () => {
  const day = () => new Date('2026-03-01T00:00:00Z');
  const booking = () => Object.assign(new Order({ id: 'first', name: 'Booking', type: 'Booking' }), { date: day() });
  const isFree = (tx, condition) => new OrderSearch().types('Booking').where(condition).search(tx).isEmpty();
  const nextDay = (moving: Date) => moving.setUTCDate(moving.getUTCDate() + 1);

  /** Each gives something that its question was made from, and how that is changed afterwards. */
  const questions: Record<string, [() => any, (tx, given) => Promise<unknown>, (given) => unknown]> = {
    'a date': [day, (tx, given) => isFree(tx, date().isEqualTo(given)), nextDay],
    'a date in a list': [day, (tx, given) => isFree(tx, date().isIn([given])), nextDay],
    'a list': [() => [day()], (tx, given) => isFree(tx, date().isIn(given)), (list) => list.pop()],
    'a bound': [day, (tx, from) => isFree(tx, date().inRange({ from })), nextDay],
    'the types of a scan': [
      () => ['Booking'],
      async (tx, types) => {
        for await (const batch of tx.scan('Order', types)) expect(batch).to.deep.equal([]);
      },
      (types) => types.fill('Other'),
    ],
    'the start of an audit query': [
      () => new Date(0),
      (tx, from) => tx.getAudits({ from, elementSubType: 'Booking' }),
      (from) => from.setUTCFullYear(3000),
    ],
  };
  for (const [what, [make, ask, change]] of Object.entries(questions)) {
    it(`is checked as it was, though ${what} is changed afterwards`, async () => {
      const { realm, admin, add } = await startOn(undefined, { enableAuditTrail: true });
      await using tx = realm.openTx(admin);
      const given = make();
      await ask(tx, given);
      change(given);
      tx.add(book('second'));
      await add(booking());
      expect(await failure(tx.commit())).to.include({ code: 'CONFLICT' });
    });
  }

  for (const [where, agents] of [
    ['one agent', 1],
    ['two agents', 2],
  ] as const) {
    it(`includes the audit trail, on ${where}`, async () => {
      const store = agents === 1 ? new MemoryStore() : new MemoryStore().share();
      const all = [await startOn(store, { enableAuditTrail: true })];
      if (agents === 2) all.push(await startOn(store, { enableAuditTrail: true }));
      const onlyOnce = (id: string) => async (tx) => {
        if ((await tx.getAudits({ action: 'claim' })).size === 0) tx.add(book(id));
      };
      await Promise.all(['a', 'b', 'c', 'd'].map((id, at) => all[at % agents].write(onlyOnce(id), 'claim')));
      expect(store.elements.size).to.equal(1);
    });
  }

  it('does not include audits that its query does not match', async () => {
    const { realm, admin, add } = await startOn(undefined, { enableAuditTrail: true });
    await using tx = realm.openTx(admin);
    await tx.getAudits({ elementAccessed: 'a' });
    tx.add(book('a'));
    await add(book('b'));
    await tx.commit();
    expect(realm.statistics.commits).to.equal(2);
  });

  it('pages through audits that still wait for the store, in a retry', async () => {
    const store = new MemoryStore();
    const { write, add } = await startOn(store, { enableAuditTrail: true });
    await add(book('a'), book('b'));
    const slow = (store.hooks.commit = () => sleep(20));
    const waiting = [add(book('c')), add(book('d'))];
    const pages = await write(async (tx) => {
      const found = [];
      for (const offset of [0, 1, 3]) found.push(await tx.getAudits({ offset, limit: 2 }));
      tx.add(book('e'));
      return found.map(({ audits, size }) => `${audits.map(({ elementAccessed }) => elementAccessed)} of ${size}`);
    });
    await Promise.all([...waiting, slow()]);
    expect(pages).to.deep.equal(['d,c of 4', 'c,b of 4', 'a of 4']);
  });

  for (const hits of [false, true]) {
    it(`${hits ? 'conflicts over one' : 'passes'} of many searches against many changes`, async () => {
      const { realm, admin, add } = await startOn(undefined);
      await using tx = realm.openTx(admin);
      for (let quantity = 0; quantity < 100; quantity++) await books(tx, param('quantity').isEqualTo(quantity)).count();
      await books(tx, param('quantity').inRange({ from: 500, to: 510 })).count();
      tx.add(book('own'));
      await add(...Array.from({ length: 100 }, (_, at) => book(`b${at}`, (hits ? 401 : 400) + at)));
      expect(await tx.commit().catch(({ code }) => code)).to.equal(hits ? 'CONFLICT' : undefined);
    });
  }

  it('is answered by what another agent has just acknowledged, in openTx', async () => {
    const store = new MemoryStore().share();
    const [first, second] = [await startOn(store), await startOn(store)];
    await first.add(book('a', 1));
    await using tx = second.realm.openTx(second.admin);
    await increment(tx, 'a');
    await tx.commit();
    expect(await second.quantityOf('a')).to.equal(2);
  });
});

describe('a change that is based on a version', () => {
  const frozenClock = { now: () => 1_000_000, schedule: () => () => undefined };
  const copyOf = (read) => read(async (tx) => (await tx.getResourceBy('Book', 'a')).getClone(true));

  for (const intent of ['update', 'addOrUpdate', 'remove']) {
    it(`is refused by ${intent} after an earlier update in the same transaction`, async () => {
      const { add, read, write, increment: raise, quantityOf } = await startOn(undefined);
      await add(book('a', 1));
      const old = await copyOf(read);
      await raise('a');
      const error = await failure(write((tx) => increment(tx, 'a').then(() => tx[intent](old))));
      expect([error.code, await quantityOf('a')]).to.deep.equal(['STALE_VERSION', 2]);
    });
  }

  it("is refused if the transaction's own copy is given an old version after its first update", async () => {
    const { add, read, write, increment: raise } = await startOn(undefined);
    await add(book('a'));
    const { version } = await copyOf(read);
    await raise('a');
    const twice = async (tx) => {
      await increment(tx, 'a');
      tx.update(Object.assign(await tx.getResourceBy('Book', 'a'), { version }));
    };
    expect(await failure(write(twice))).to.include({ code: 'STALE_VERSION' });
  });

  it('is refused after each removal and new add, also within one millisecond', async () => {
    const { add, read, write, quantityOf } = await startOn(undefined, {}, [], { clock: frozenClock });
    const old = [];
    for (const quantity of [1, 2, 3]) {
      if (quantity > 1) await write((tx) => tx.remove(bookKey('a')));
      await add(book('a', quantity));
      for (const copy of old)
        expect(await failure(write((tx) => tx.update(copy)))).to.include({ code: 'STALE_VERSION' });
      old.push(await copyOf(read));
    }
    for (const quantity of [4, 5]) await write((tx) => tx.update(old[2].setInteger('quantity', quantity)));
    expect(await quantityOf('a')).to.equal(5);
  });

  it('is refused if a failover has given its number to another version', async () => {
    let now = 1000;
    const store = new MemoryStore().share();
    const {
      realm,
      add,
      read,
      write,
      increment: raise,
    } = await startOn(store, {}, [], { clock: { ...frozenClock, now: () => now++ } });
    await add(book('a', 1));
    await raise('a');
    const lost = await copyOf(read);
    store.rewind(1);
    await realm.sync();
    await raise('a', 10);
    expect(await failure(write((tx) => tx.update(lost)))).to.include({ code: 'STALE_VERSION' });
  });

  it('passes if it names only the right number', async () => {
    const { add, write, quantityOf } = await startOn(undefined);
    await add(book('a'));
    for (const [version, created] of [0, Date.now() + 1000].entries()) {
      const sent = Object.assign(book('a', version + 5), { version: Version.of({ version, createdBy: 'x', created }) });
      await write((tx) => tx.update(sent));
    }
    expect(await quantityOf('a')).to.equal(6);
  });
});

describe('the end of a transaction', () => {
  const lateUses = {
    update: (tx) => tx.update(book('a', 9)),
    add: (tx) => tx.add(book('late')),
    remove: (tx) => tx.remove(bookKey('a')),
    addCommand: (tx) => tx.addCommand({ doCommand: () => undefined }),
    afterCommit: (tx) => tx.afterCommit(() => undefined),
    suppressUpdates: (tx) => tx.suppressUpdates(),
    read: (tx) => tx.getCount('Resource'),
  };
  for (const [use, late] of Object.entries(lateUses)) {
    it(`refuses a late ${use} while its commit is on its way`, async () => {
      const store = new MemoryStore();
      const { realm, admin, add, write } = await startOn(store);
      await add(book('a'));
      const errors = [];
      let tx;
      store.hooks.commit = async () => void errors.push((await failure(() => late(tx))).code);
      await write((given) => (tx = given).add(book('b')));
      (tx = realm.openTx(admin)).add(book('c'));
      await tx.commit();
      expect(errors).to.deep.equal(['USAGE', 'USAGE']);
    });
  }

  it('undoes no command if the outcome is unknown', async () => {
    const store = new MemoryStore();
    const { realm, admin, write } = await startOn(store);
    store.hooks.commit = () => Promise.reject(new CommitUnknownError('The connection broke.'));
    let undone = 0;
    const charge = { doCommand: (tx) => tx.add(book('a')), undo: () => undone++ };
    const open = realm.openTx(admin);
    open.addCommand(charge);
    const errors = [await failure(write((tx) => tx.addCommand(charge))), await failure(open.commit())];
    await open.rollback();
    expect([...errors.map(({ code }) => code), undone]).to.deep.equal(['COMMIT_UNKNOWN', 'COMMIT_UNKNOWN', 0]);
  });

  it("is a rollback, and no retry, on a ConflictError of the application's own", async () => {
    const { write } = await startOn(undefined);
    const [own, runs] = [new ConflictError('The room is taken.'), []];
    expect(await failure(write(() => (runs.push(1), Promise.reject(own))))).to.equal(own);
    expect(runs).to.have.length(1);
  });

  it('refuses a transaction inside a command of openTx', async () => {
    const { realm, admin, add } = await startOn(undefined);
    await using tx = realm.openTx(admin);
    tx.addCommand({ doCommand: () => add(book('inner')) });
    expect((await failure(tx.commit())).message).to.include('cannot be nested');
  });

  it('does not come while a stream or a search is being read', async () => {
    const { add, write } = await startOn(undefined, { txIdleTimeoutMs: 100 });
    await add(...Array.from({ length: 30 }, (_, at) => book(`b${at}`)));
    const visited = await write(async (tx) => {
      const ids = [];
      for (const elements of [tx.stream('Resource', 'Book'), books(tx, param('quantity').isEqualTo(0))])
        for await (const { id } of elements) ids.push(await sleep(8, id));
      tx.add(book('last'));
      return ids;
    });
    expect(visited).to.have.length(60);
  });

  it('does not come while it waits for its store', async () => {
    const store = new MemoryStore();
    const { add, read } = await startOn(store, { dataStoreMode: 'TRANSACTIONAL', txIdleTimeoutMs: 20 });
    await add(book('a'));
    const answer = signal();
    store.hooks.scan = () => answer;
    const counted = read((tx) => books(tx, param('quantity').isEqualTo(0)).count());
    await sleep(100).then(nextTurn).then(answer.send);
    expect(await counted).to.equal(1);
  });
});
