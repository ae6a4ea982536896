import { findReferrers, param, predicate, relation, ResourceSearch } from '@strolch/agent';
import { expect } from 'chai';
import { eventually, failure } from '../test-support/helpers.js';
import { STORES, targetOn } from './stores.js';
import { openSession, resource, times } from './workloads/session.js';

const author = (index: number) => resource('Author', `a${index}`);
const ODD = 'it\'s "odd"?\\';
const book = (index: number, id = `b${index}`, type = 'Book') =>
  resource(type, id)
    .setString('isbn', `978${index}`)
    .setDouble('price', index / 10)
    .setInteger(ODD, index)
    .setRelation('author', author(index % 100))
    .setRelations('editors', [author(index), author(index + 1)]);

for (const [store, mode] of [
  ['SQLite', 'CACHED'],
  ['SQLite', 'TRANSACTIONAL'],
  ['PostgreSQL', 'TRANSACTIONAL'],
  ['XML', 'TRANSACTIONAL'],
]) {
  describe(`indexes on ${store}, ${mode}`, function () {
    this.timeout(60_000);

    it('spare a search the other elements, from the configuration and from the model', async () => {
      await using session = await openSession(
        targetOn(await STORES[store](), mode, { indexes: 'Resource/Book/isbn, Resource/Book/relations/editors' }),
      );
      const { read, write } = session;
      await write((tx) => [...times(300, book), book(0, 'Book', 'Template')].forEach((element) => tx.add(element)));
      await write((tx) =>
        tx.add(resource('Index', 'books').setStringList('on', ['Resource/Book/price', `Resource/Book/${ODD}`])),
      );

      /** The matches, and how many elements were looked at for them. */
      const find = (condition) =>
        read(async (tx) => {
          let seen = 0;
          const ids = await new ResourceSearch()
            .types('Book')
            .where(predicate(() => ++seen > 0))
            .where(condition)
            .search(tx)
            .orderById()
            .map(({ id }) => id)
            .toList();
          return `${ids} of ${seen}`;
        });
      await eventually(async () => (await find(param(ODD).isEqualTo(7))) === 'b7 of 1');
      await write((tx) => (tx.update(book(8, 'b9')), tx.remove(book(10))));
      expect(await find(param('isbn').isEqualTo('9788'))).to.equal('b8,b9 of 2');
      expect(await find(param('price').inRange({ from: 0.75, to: 1.1 }))).to.equal('b11,b8,b9 of 3');
      expect(await find(relation('editors').listContains('a21'))).to.equal('b20,b21 of 2');

      const referrers = await read((tx) => findReferrers(tx, author(50)));
      expect(referrers.map(({ element, relation: by }) => `${by} ${element.id}`).sort()).to.deep.equal([
        'author b150',
        'author b250',
        'author b50',
        'editors b49',
        'editors b50',
      ]);
    });
  });
}

describe('an index that is misspelt in the configuration', () => {
  it('stops the start', async () => {
    const { message } = await failure(openSession(targetOn(undefined, 'EMPTY', { indexes: 'Book/isbn' })));
    expect(message).to.include('The property indexes of RealmHandler is not valid: "Book/isbn" is no index.');
  });
});
