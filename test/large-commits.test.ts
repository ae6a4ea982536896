import { param, ResourceSearch } from '@strolch/agent';
import { expect } from 'chai';
import { failure } from '../test-support/helpers.js';
import { MODES, STORES, targetOn } from './stores.js';
import { change, commit, item, openStore } from './workloads/batches.js';
import { dawdle, openSession, resource, times } from './workloads/session.js';

const book = (id: string, quantity: number) => resource('Book', id).setInteger('quantity', quantity);
const quantities = (tx) =>
  Promise.all(['b0', 'b1', 'apart'].map(async (id) => (await tx.getResourceBy('Book', id))?.getInteger('quantity')));

const withQuantity = (tx, quantity: number) =>
  new ResourceSearch().types('Book').where(param('quantity').isEqualTo(quantity)).search(tx).toList();

/** The agent that makes the large commit, and the one that is used meanwhile. */
async function sessionsOn(handler, mode: string, agents = 1) {
  const open = () => openSession(targetOn(handler, mode, { indexes: 'Resource/Book/quantity' }));
  const writer = await open();
  const other = agents === 1 ? writer : await open();
  const destroy = async () => {
    for (const { agent } of new Set([writer, other])) await agent.destroy();
  };
  return { writer, other, [Symbol.asyncDispose]: destroy };
}

const SETUPS = {
  'without a store': () => sessionsOn(undefined, 'EMPTY'),
  'on SQLite': async () => sessionsOn(await STORES.SQLite(), 'CACHED'),
  'on XML': async () => sessionsOn(await STORES.XML(), 'CACHED'),
  'on PostgreSQL': async () => sessionsOn(await STORES.PostgreSQL(), 'CACHED'),
  'from another agent': async () => sessionsOn(await STORES.PostgreSQL(), 'CACHED', 2),
};

/** Calls back in every turn until the commit is visible to both agents. */
async function whileCommitting({ writer, other }, work, eachTurn: () => unknown) {
  let done = false;
  const writing = writer
    .write(work)
    .then(() => other.realm.sync())
    .finally(() => (done = true));
  for (; !done; await dawdle(1)) await eachTurn();
  await writing;
}

describe('a large commit', () => {
  for (const mode of ['EMPTY', ...MODES]) {
    it(`leaves each open snapshot its own state, and conflicts with its readers, in ${mode}`, async () => {
      await using session = await openSession(targetOn(mode === 'EMPTY' ? undefined : await STORES.SQLite(), mode));
      const { realm, user, read, write } = session;
      const store = (...books) => write((tx) => books.forEach((one) => tx.addOrUpdate(one)));
      const openNow = async () => {
        const tx = realm.openTx(user);
        await tx.getResourceBy('Book', 'none');
        return tx;
      };

      await store(book('b0', 1), book('apart', 1));
      await using first = await openNow();
      await store(book('b0', 2), book('apart', 2));
      await using second = await openNow();
      await store(...times(2500, (index) => book(`b${index}`, 3)));
      await using third = await openNow();
      await store(book('b0', 4));

      expect(await quantities(first)).to.deep.equal([1, undefined, 1]);
      await first.rollback();
      expect(await quantities(second)).to.deep.equal([2, undefined, 2]);
      expect(await second.getCount('Resource', 'Book')).to.equal(2);
      second.add(book('late', 1));
      expect(await failure(second.commit())).to.include({ code: 'CONFLICT' });
      expect(await quantities(third)).to.deep.equal([3, 3, 2]);
      expect(await read(quantities)).to.deep.equal([4, 3, 2]);
    });
  }

  for (const [where, open] of Object.entries(SETUPS)) {
    it(`is seen whole or not at all by counts, gets and searches in any turn, ${where}`, async () => {
      await using sessions = await open();
      const { writer, other } = sessions;
      await other.write((tx) => [book('b0', 1), book('apart', 1)].forEach((one) => tx.add(one)));
      const look = async (tx) =>
        `${await tx.getCount('Resource')} ${await quantities(tx)} ${(await withQuantity(tx, 1)).map(({ id }) => id).sort()}`;
      const seen = new Set([await other.read(look)]);
      const large = (tx) => {
        times(4100, (index) => tx.addOrUpdate(book(`b${index}`, 3)));
        tx.remove(book('apart', 1));
      };
      await whileCommitting(sessions, large, async () => void seen.add(await other.read(look)));
      expect([...seen.add(await other.read(look))]).to.deep.equal(['2 1,,1 apart,b0', '4100 3,3, ']);
      expect(await writer.read(look)).to.equal('4100 3,3, ');
    });

    it(`has one place in the order among the small commits of any turn, ${where}`, async () => {
      await using sessions = await open();
      const { other } = sessions;
      const logOf = async (tx) => (await tx.getResourceBy('Log', 'log')) ?? resource('Log', 'log');
      const note = async (tx) => {
        const [log, found] = [await logOf(tx), await withQuantity(tx, 1)];
        tx.addOrUpdate(log.setString('notes', log.getString('notes') + found.length));
      };
      let before = '';
      const large = async (tx) => {
        before = (await logOf(tx)).getString('notes');
        times(4100, (index) => tx.add(book(`b${index}`, index)));
      };
      let [running, count] = [0, 2];
      await other.write(note);
      await whileCommitting(sessions, large, () => {
        if (running === 4) return;
        [running, count] = [running + 1, count + 1];
        void other.write(note).then(() => running--);
      });
      while (running > 0) await dawdle(1);
      await other.write(note);
      const notes = await other.read(async (tx) => (await logOf(tx)).getString('notes'));
      expect(notes).to.equal('0'.repeat(before.length).padEnd(count, '1'));
    });
  }

  for (const [name, create] of Object.entries(STORES)) {
    it(`that is large by its text alone is written over several turns, on ${name}`, async () => {
      await using store = await openStore(targetOn(await create(), 'CACHED'));
      const items = times(24, (index) => item(`i${index}`, `${index}`.padEnd(250_000, '"é')));
      let [turn, done] = [0, false];
      const firstRead: number[] = [];
      const changes = items.map((after, index) =>
        Object.defineProperty(change(undefined, after), 'after', { get: () => ((firstRead[index] ??= turn), after) }),
      );
      const committed = commit(store, changes).finally(() => (done = true));
      for (; !done; await dawdle(1)) turn++;
      expect(await committed).to.equal(true);
      expect(firstRead.at(-1)).to.be.above(firstRead[0]);
      const texts = (elements) => new Map(elements.map((one) => [one.id, one.getString('text')]));
      expect(texts((await store.get(items)).value)).to.deep.equal(texts(items));
    });
  }

  it('keeps its history and audits without a store, as do those that wait behind it', async () => {
    await using session = await openSession(
      targetOn(undefined, 'EMPTY', { enableVersioning: true, enableAuditTrail: true }),
    );
    const { read, write } = session;
    await write((tx) => tx.add(book('b0', 1)));
    const small: Promise<unknown>[] = [];
    await whileCommitting(
      { writer: session, other: session },
      (tx) => times(4100, (index) => tx.addOrUpdate(book(`b${index}`, 2))),
      () => void small.push(write((tx) => tx.addOrUpdate(book('apart', 1)))),
    );
    await Promise.all(small);
    const history = (id: string) =>
      read(async (tx) => (await tx.getVersions(book(id, 0))).map(({ version }) => version.version));
    expect(await history('b0')).to.deep.equal([0, 1]);
    expect(await history('apart')).to.deep.equal(times(small.length, (index) => index));
    expect((await read((tx) => tx.getAudits({ limit: 1 }))).size).to.equal(4101 + small.length);
  });

  it('of another agent loses no update that is tried while it is being taken in', async () => {
    await using sessions = await SETUPS['from another agent']();
    const { writer, other } = sessions;
    await other.write((tx) => tx.add(book('b0', 0)));
    await writer.write((tx) => times(8100, (index) => tx.addOrUpdate(book(`b${index}`, 1000))));
    const add = async (tx) => {
      const first = await tx.getResourceBy('Book', 'b0');
      tx.update(first.setInteger('quantity', first.getInteger('quantity') + 1));
    };
    const updates: Promise<unknown>[] = [];
    const states = new Set<number>();
    const syncing = other.realm.sync();
    for (const { sequence } = writer.realm; other.realm.sequence < sequence; await dawdle(1)) {
      states.add(await other.read((tx) => tx.getCount('Resource')));
      if (updates.length < 100) updates.push(other.write(add));
    }
    await Promise.all([syncing, ...updates]);
    expect([...states]).to.deep.equal([1]);
    expect(await other.read(quantities)).to.deep.equal([1000 + updates.length, 1000, undefined]);
  });
});
