import { filter, textSearch } from '@strolch/agent';
import { Resource } from '@strolch/model';
import { XmlPersistenceHandler } from '@strolch/persistence-xml';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { book, definitionWith } from '../../../test-support/runtime.js';

const BOOKS = { objectType: 'Resource', type: 'Book' } as const;
const [ORDERED, PLAIN, TEXT] = ['quantity+price', 'price', '~'].map((on) => `Resource/Book/${on}`);
const SIZE = 300;

const priced = (at: number, price = at) =>
  book(`b${at}`, at % 3, at % 50 === 0 ? `Motörhead ${at}` : `Book ${at}`).setInteger('price', price);
const dearest = (tx) => tx.find(BOOKS, filter`quantity = 1 and price >= 100`).orderBy('-price');
const ids = (elements) => elements.map(({ id }) => id);

async function start(indexes?: string) {
  const handler = { impl: XmlPersistenceHandler, properties: { dbStorePath: folderWith() } };
  const runtime = await RuntimeMock.start(definitionWith({ dataStoreMode: 'TRANSACTIONAL', indexes }, handler));
  let admin = await runtime.login('admin');
  const write = (work) => runtime.transaction(admin, work);
  await write((tx) => Array.from({ length: SIZE }, (_, at) => tx.add(priced(at))));
  return {
    write,
    read: (work): Promise<any> => runtime.read(admin, work),
    restart: async () => void (await runtime.restart(), (admin = await runtime.login('admin'))),
    [Symbol.asyncDispose]: () => runtime.destroy(),
  };
}

describe('finding in an XML store that is not cached', () => {
  it('reads only the files that its indexes name, and counts without any', async () => {
    await using shop = await start([ORDERED, PLAIN, TEXT].join());
    await shop.restart();
    await shop.read(async (tx) => {
      expect(ids(await dearest(tx).first(3))).to.deep.equal(['b298', 'b295', 'b292']);
      expect(await dearest(tx).explain(3)).to.deep.include({ indexes: [ORDERED], examined: 3 });
      expect(await dearest(tx).count()).to.equal(67);
      expect(await tx.find(BOOKS).count()).to.equal(SIZE);
      const words = tx.find(BOOKS, textSearch('motorhead'));
      expect(await words.explain()).to.deep.include({ indexes: [TEXT], examined: 6, found: 6 });
      expect(await tx.find(BOOKS, filter`price = 7`).explain()).to.deep.include({ indexes: [PLAIN], examined: 1 });
    });

    // A price of another type has no place in the order.
    await shop.write((tx) => tx.add(book('odd', 1).setDouble('price', 296.5)));
    const { data, size } = await shop.read((tx) => dearest(tx).toPaging(0, 3));
    expect([ids(data), size]).to.deep.equal([['b298', 'odd', 'b295'], 68]);
  });

  it('agrees with a scan while commits go on and the indexes are being built', async () => {
    await using shop = await start();
    await shop.restart();
    const compare = () =>
      shop.read(async (tx) => {
        const all = await tx.find(BOOKS).toList();
        const priceOf = (element) => element.getInteger('price');
        const expected = all
          .filter((element) => element.getInteger('quantity') === 1 && priceOf(element) >= 100)
          .sort((a, b) => priceOf(b) - priceOf(a) || (a.id < b.id ? -1 : 1));
        const { data, size } = await dearest(tx).toPaging(0, 10);
        expect([ids(data), size]).to.deep.equal([ids(expected.slice(0, 10)), expected.length]);
        const words = tx.find(BOOKS, textSearch('motorhead'));
        expect(ids(await words.toList())).to.have.members(ids(all.filter(({ name }) => name.startsWith('Mot'))));
        return [...(await dearest(tx).explain(10)).indexes, ...(await words.explain()).indexes];
      });

    let isDone = false;
    async function keepWriting() {
      for (let step = 1; !isDone; step++)
        await shop.write(async (tx) => {
          const at = (step * 37) % SIZE;
          const known = await tx.getResourceBy('Book', `b${at}`);
          if (!known) return tx.add(priced(at, step));
          if (step % 7 === 0) return tx.remove(known);
          known.name = step % 4 === 0 ? 'Motörhead live' : 'Book';
          return tx.update(known.setInteger('price', (step * 53) % 400));
        });
    }
    const writing = keepWriting();
    try {
      const declaration = new Resource({ id: 'books', name: 'Books', type: 'Index' });
      declaration.addParameter({ id: 'on', type: 'StringList', value: [ORDERED, PLAIN, TEXT] });
      await shop.write((tx) => tx.add(declaration));
      for (let indexed = 0, rounds = 0; indexed < 3; rounds++) {
        expect(rounds, 'rounds until the indexes are used').to.be.below(200);
        if ((await compare()).includes(TEXT)) indexed++;
      }
    } finally {
      isDone = true;
      await writing;
    }
    expect(await compare()).to.include.members([ORDERED, TEXT]);
  });
});
