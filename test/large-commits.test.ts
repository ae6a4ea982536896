import { param, ResourceSearch } from '@strolch/agent';
import { expect } from 'chai';
import { failure } from '../test-support/helpers.js';
import { MODES, STORES, targetOn } from './stores.js';
import { dawdle, openSession, resource, times } from './workloads/session.js';

const book = (id: string, quantity: number) => resource('Book', id).setInteger('quantity', quantity);
const quantities = (tx) =>
  Promise.all(['b0', 'b1', 'apart'].map(async (id) => (await tx.getResourceBy('Book', id))?.getInteger('quantity')));

describe('a large commit', function () {
  this.timeout(60_000);

  for (const mode of MODES) {
    it(`leaves each open snapshot its own state, and conflicts with its readers, in ${mode}`, async () => {
      await using session = await openSession(targetOn(await STORES.SQLite(), mode));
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

  for (const store of Object.keys(STORES)) {
    it(`is seen whole or not at all by counts, gets and searches in any turn, on ${store}`, async () => {
      await using session = await openSession(
        targetOn(await STORES[store](), 'CACHED', { indexes: 'Resource/Book/quantity' }),
      );
      const { read, write } = session;
      await write((tx) => [book('b0', 1), book('apart', 1)].forEach((one) => tx.add(one)));
      const look = async (tx) => {
        const found = await new ResourceSearch()
          .types('Book')
          .where(param('quantity').isEqualTo(1))
          .search(tx)
          .toList();
        return `${await tx.getCount('Resource')} ${await quantities(tx)} ${found.map(({ id }) => id).sort()}`;
      };
      let done = false;
      const writing = write((tx) => {
        times(4100, (index) => tx.addOrUpdate(book(`b${index}`, 3)));
        tx.remove(book('apart', 1));
      }).finally(() => (done = true));
      const seen = new Set([await read(look)]);
      for (; !done; await dawdle(1)) seen.add(await read(look));
      await writing;
      expect([...seen.add(await read(look))]).to.deep.equal(['2 1,,1 apart,b0', '4100 3,3, ']);
    });
  }
});
