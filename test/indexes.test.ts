import { join } from 'node:path';
import { inspect } from 'node:util';
import { findReferrers, param, predicate, relation, ResourceSearch } from '@strolch/agent';
import { expect } from 'chai';
import createKnex from 'knex';
import { connect as connectSqlite } from '../packages/persistence-sqlite/src/sqlite-store.js';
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

/** The matches, and how many elements were looked at for them. */
const findCounting = ({ read }, condition): Promise<string> =>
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

const SUBJECTS = [
  ['SQLite', 'CACHED'],
  ['SQLite', 'TRANSACTIONAL'],
  ['PostgreSQL', 'TRANSACTIONAL'],
  ['XML', 'TRANSACTIONAL'],
];

for (const [store, mode] of SUBJECTS) {
  describe(`indexes on ${store}, ${mode}`, () => {
    it('spare a search the other elements, from the configuration and from the model', async () => {
      await using session = await openSession(
        targetOn(await STORES[store](), mode, { indexes: 'Resource/Book/isbn, Resource/Book/relations/editors' }),
      );
      const { read, write } = session;
      await write((tx) => [...times(300, book), book(0, 'Book', 'Template')].forEach((element) => tx.add(element)));
      await write((tx) =>
        tx.add(resource('Index', 'books').setStringList('on', ['Resource/Book/price', `Resource/Book/${ODD}`])),
      );

      const find = (condition) => findCounting(session, condition);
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

const LONGS = [-(2n ** 63n), -10n, -9n, 0n, 9n, 10n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n];
const TEXTS = ['', ' ', '10', '9', 'A', 'a', 'a\n', 'ab', 'aé', 'a~', 'a~~', 'a\x7f', 'b', 'é', '\uffff', '😀', '\0'];
const LONG_TEXTS = ['', 'a', 'b'].map((end) => 'x'.repeat(200) + end);

for (const [store, mode] of SUBJECTS) {
  describe(`ranges with an index on ${store}, ${mode}`, () => {
    it('spare a search the other elements, whatever the type and however the bounds are given', async () => {
      const indexes = ['cents', 'isbn', 'price', 'published'].map((id) => `Resource/Book/${id}`);
      await using session = await openSession(targetOn(await STORES[store](), mode, { indexes }));
      const dated = (index: number) =>
        book(index)
          .setLong('cents', BigInt(index - 100))
          .setString('isbn', `978-${1000 + index}`)
          .setDate('published', new Date(Date.UTC(2000, 0, 1 + index)));
      await session.write((tx) => times(900, dated).forEach((element) => tx.add(element)));
      const find = (condition) => findCounting(session, condition);

      expect(await find(param('cents').inRange({ from: -1n, to: 1n }))).to.equal('b100,b101,b99 of 3');
      expect(await find(param('cents').isGreaterThan(798, true))).to.equal('b898,b899 of 2');
      expect(await find(param('isbn').inRange({ from: '978-1010', to: '978-1011' }))).to.equal('b10,b11 of 2');
      expect(await find(param('published').isLessThan('2000-01-02T12:00:00Z'))).to.equal('b0,b1 of 2');
      const [from, to] = [param('price').isGreaterThan('44.95'), param('price').isLessThan(45.15)];
      expect(await find(from.and(to))).to.equal('b450,b451 of 2');

      await session.write((tx) => (tx.update(dated(5).setLong('cents', 0n)), tx.remove(book(101))));
      expect(await find(param('cents').inRange({ from: -1n, to: 1n }))).to.equal('b100,b5,b99 of 3');
    });

    it('find what JavaScript orders between the bounds, where a database orders or rounds otherwise', async () => {
      const realm = { indexes: 'Resource/Book/long, Resource/Book/text' };
      await using session = await openSession(targetOn(await STORES[store](), mode, realm));
      const values = { long: LONGS, text: [...TEXTS, ...LONG_TEXTS] };
      await session.write((tx) => {
        values.long.forEach((value, at) => tx.add(resource('Book', `${100 + at}`).setLong('long', value)));
        values.text.forEach((value, at) => tx.add(resource('Book', `${200 + at}`).setString('text', value)));
      });
      for (const [id, first] of [
        ['long', 100],
        ['text', 200],
      ] as const) {
        for (const bound of values[id]) {
          for (const [range, passes] of [
            [{ from: bound }, (value) => value >= bound],
            [{ to: bound }, (value) => value <= bound],
          ] as const) {
            const expected = values[id].flatMap((value, at) => (passes(value) ? [first + at] : []));
            const [found] = (await findCounting(session, param(id).inRange(range))).split(' ');
            expect(found, inspect(range)).to.equal(expected.join());
          }
        }
      }
    });
  });
}

describe('an index table that lacks the order of Longs', () => {
  const realm = { indexes: 'Resource/Book/cents' };
  const CASES = {
    SQLite: {
      names: "SELECT name FROM sqlite_schema WHERE type = 'index' AND name GLOB '*_long'",
      connect: ({ root }) => connectSqlite(join(root, 'data/defaultRealm.sqlite')),
    },
    PostgreSQL: {
      names: "SELECT indexname AS name FROM pg_indexes WHERE indexname ~ '_long$'",
      connect: ({ handler }) => createKnex({ client: 'pg', connection: handler.properties['db.url'] }),
    },
  };
  for (const [store, { names, connect }] of Object.entries(CASES)) {
    it(`gains it at the next start on ${store}`, async () => {
      const target = targetOn(await STORES[store](), 'TRANSACTIONAL', realm);
      const first = await openSession(target);
      await first.write((tx) => times(3, book).forEach((one, at) => tx.add(one.setLong('cents', BigInt(at)))));
      await first.agent.destroy();
      const knex = connect(target as any);
      const orders = async () => knex.from(knex.raw(`(${names}) found`)).pluck('name');
      try {
        const [name] = await orders();
        await knex.raw(`DROP INDEX ${name}`);
        await using session = await openSession(target);
        expect(await orders()).to.deep.equal([name]);
        expect(await findCounting(session, param('cents').isLessThan(1n, true))).to.equal('b0,b1 of 2');
      } finally {
        await knex.destroy();
      }
    });
  }
});

describe('an index that is misspelt in the configuration', () => {
  it('stops the start', async () => {
    const { message } = await failure(openSession(targetOn(undefined, 'EMPTY', { indexes: 'Book/isbn' })));
    expect(message).to.include('The property indexes of RealmHandler is not valid: "Book/isbn" is no index.');
  });
});
