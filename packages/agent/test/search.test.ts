import {
  anyOf,
  date,
  extract,
  id,
  name,
  OrderSearch,
  pageOf,
  param,
  paramNull,
  paramOnBagType,
  predicate,
  relation,
} from '@strolch/agent';
import {
  relationName,
  relationNull,
  relationParam,
  ResourceSearch,
  RootElementSearch,
  state,
  textQuery,
} from '@strolch/agent';
import { Duration, Order, Resource } from '@strolch/model';
import { expect } from 'chai';
import fc from 'fast-check';
import { failure } from '../../../test-support/helpers.js';
import { book, definitionWith, PRIVILEGES } from '../../../test-support/runtime.js';
import { destroyAgents, start } from './support.js';

afterEach(destroyAgents);

const day = (number: number) => new Date(Date.UTC(2024, 0, number));

function fruit() {
  const make = (key: string, label: string) => new Resource({ id: key, name: label, type: 'Fruit' });
  const farm = new Resource({ id: 'farm', name: 'Hill Farm', type: 'Farm' }).setString('country', 'CH');
  const apple = make('a', 'Red Apple')
    .setInteger('count', 5)
    .setLong('code', 2n ** 60n)
    .setDouble('price', 1.5)
    .setBoolean('ripe', true);
  apple
    .setDate('picked', day(1))
    .setDuration('keeps', Duration.parse('P2W'))
    .setStringList('tags', ['Sweet', 'crisp'])
    .setRelation('farm', farm);
  const pear = make('b', 'pear (Über)')
    .setInteger('count', 0)
    .setBoolean('ripe', false)
    .setDate('picked', day(3))
    .setStringList('tags', []);
  pear.addParameterBag({ id: 'box1', type: 'Box' }).setString('label', 'x1');
  pear.addParameterBag({ id: 'box2', type: 'Box' }).setString('label', 'y2');
  const plum = make('c', 'Plum').setString('count', '5').setIntegerList('sizes', [1, 20]);
  const order = new Order({ id: 'o', name: 'Order', type: 'Fruit', date: day(2), state: 'Planned' });
  return [farm, apple, pear, plum, order];
}

describe('a search', () => {
  const cases: [string, () => any][] = [
    ['a', () => id().isEqualTo('a')],
    ['bco', () => id().isNotEqualTo('a')],
    ['c', () => name().isEqualToIgnoreCase('PLUM')],
    ['abo', () => name().isNotEqualToIgnoreCase('PLUM')],
    ['c', () => name().startsWith('P')],
    ['bc', () => name().startsWithIgnoreCase('P')],
    ['a', () => name().endsWith('ple').and(name().endsWithIgnoreCase('PLE'))],
    ['a', () => name().containsIgnoreCase(['app', 'red'])],
    ['', () => name().containsIgnoreCase(['app', 'pear'])],
    ['ab', () => name().containsIgnoreCaseMatchAny(['app', 'pear'])],
    ['b', () => name().containsIgnoreCase('(üBER)')],
    ['', () => name().containsIgnoreCase('.*')],
    ['', () => name().contains('apple')],
    ['abco', () => name().contains([])],
    ['a', () => param('count').isEqualTo(5)],
    ['ac', () => param('count').isEqualTo('5')],
    ['', () => param('count').isEqualTo('many')],
    ['bco', () => param('count').isNotEqualTo(5)],
    ['o', () => param('count').isEqualTo(null)],
    ['bo', () => param('count').isEmpty()],
    ['ab', () => param('count').isIn([0, 5n])],
    ['a', () => param('code').isEqualTo('1152921504606846976').and(param('code').isGreaterThan(1.5))],
    ['a', () => param('price').inRange({ from: 1, to: 1.5 })],
    ['', () => param('price').inRange({ from: 1, to: 1.5, toInclusive: false })],
    ['b', () => param('ripe').contains('FALSE')],
    [
      'a',
      () =>
        param('keeps')
          .isEqualTo('P14D')
          .and(param('keeps').isLessThan(Duration.of({ months: 1 }))),
    ],
    ['a', () => param('picked').isBefore(day(3))],
    ['ab', () => param('picked').isBefore(day(3), true)],
    ['b', () => param('picked').isAfter(day(1))],
    ['a', () => param('tags').isEqualTo(['Sweet', 'crisp'])],
    ['', () => param('tags').isEqualTo(['crisp', 'Sweet'])],
    ['b', () => param('tags').isEqualTo([])],
    ['co', () => param('tags').isEmpty()],
    ['a', () => param('tags').contains(['ris', 'zzz'])],
    ['a', () => param('tags').isInIgnoreCase(['sweet', 'sour'])],
    ['c', () => anyOf(param('sizes').listContains(20), param('sizes').contains(2), param('count').listContains(0))],
    ['co', () => paramNull('ripe')],
    ['b', () => paramOnBagType('Box', 'label').isEqualTo(['x1', 'y2'])],
    ['a', () => relation('farm').isEqualTo('farm')],
    ['bco', () => relationNull('farm')],
    ['a', () => relationName('farm').startsWith('Hill').and(relationParam('farm', 'country').isEqualTo('CH'))],
    [
      'o',
      () =>
        state()
          .isEqualTo('PLANNED')
          .and(date().inRange({ from: day(2) })),
    ],
    ['c', () => extract((element) => element.name.length).isEqualTo(4)],
    ['ao', () => predicate((element) => element.objectType === 'Order').or(id().isEqualTo('a'))],
    ['a', () => textQuery(' apple  RED ')],
    ['ac', () => textQuery('| apple plum')],
    ['ac', () => textQuery('or apple plum')],
    ['o', () => textQuery('order')],
    ['bc', () => textQuery('p !apple')],
    ['ac', () => textQuery('parameters:count:5')],
    ['b', () => textQuery('?:label:Y2')],
    ['o', () => textQuery('$state:planned')],
    ['abco', () => textQuery('')],
  ];
  for (const [expected, condition] of cases) {
    it(`finds "${expected}" by ${condition.toString().slice(4)}`, async () => {
      const { add, read } = await start();
      await add(...fruit());
      const found = await read((tx) =>
        new RootElementSearch().types('Fruit').where(condition()).search(tx).orderById().toList(),
      );
      expect(found.map((element) => element.id).join('')).to.equal(expected);
    });
  }

  it('orders, and gives its result in each form', async () => {
    const { add, read, write, quantityOf } = await start();
    await add(...fruit(), book('x'));
    await read(async (tx) => {
      const all = new ResourceSearch().types('Fruit').search(tx);
      const ids = async (result) => (await result.toList()).map((element) => element.id).join('');
      expect(await ids(all.orderByName())).to.equal('bca');
      expect(await ids(all.orderById(true))).to.equal('cba');
      expect(await ids(all.orderByParam('picked'))).to.equal('cab');
      expect(await ids(all.orderByParam('parameters', 'tags', true))).to.equal('abc');
      expect(await ids(all.orderById(true).orderBy((element) => element.hasParameter('ripe')))).to.equal('cba');
      expect(
        await all
          .map((element) => element.id)
          .filter((key) => key !== 'b')
          .toSet(),
      ).to.deep.equal(new Set('ac'));
      expect([...(await all.orderById().toMapOfLists((element) => element.hasParameter('ripe'))).keys()]).to.deep.equal(
        [true, false],
      );
      expect((await all.toMap((element) => element.id)).get('c').name).to.equal('Plum');
      expect([await all.count(), await all.isEmpty(), await all.filter(() => false).toSingleton()]).to.deep.equal([
        3,
        false,
        undefined,
      ]);
      expect((await failure(all.toSingleton())).message).to.include('has 3');
      expect(await ids(new OrderSearch().types().withState('Planned').search(tx).orderByDate())).to.equal('o');
    });
    await write((tx) =>
      new ResourceSearch()
        .types('Book')
        .search(tx)
        .cloneIfReadOnly()
        .forEach((found) => tx.update(found.setInteger('quantity', 9))),
    );
    expect(await quantityOf('x')).to.equal(9);
  });

  it('gives the same page as sorting everything', async () => {
    const { add, read } = await start();
    const books = fc
      .sample(fc.string({ unit: fc.constantFrom(...'aAbBü'), minLength: 1, maxLength: 3 }), { seed: 1, numRuns: 5000 })
      .map((title, index) => book(`b${index}`, 0, title));
    await add(...books);
    const key = (element) => `${element.name.toLowerCase()}\0${element.id}`;
    const sorted = books.toSorted((a, b) => (key(a) < key(b) ? -1 : 1)).map((element) => element.id);
    const samePage = async (offset, limit) => {
      const page = await read((tx) =>
        new ResourceSearch()
          .types('Book')
          .search(tx)
          .orderByName()
          .map((found) => found.id)
          .toPaging(offset, limit),
      );
      expect(page).to.deep.equal(pageOf(sorted, offset, limit));
    };
    await fc.assert(fc.asyncProperty(fc.integer({ min: -1, max: 5100 }), fc.integer({ min: 0, max: 300 }), samePage), {
      seed: 2,
      numRuns: 30,
    });
  });

  for (const [size, offset, limit, expected] of [
    [9, 4, 4, { offset: 4, limit: 4, previousOffset: 0, nextOffset: 8, lastOffset: 8, data: [4, 5, 6, 7] }],
    [4, 9, 2, { offset: 4, limit: 2, previousOffset: 2, nextOffset: 2, lastOffset: 2, data: [] }],
    [2, 1, 0, { offset: 0, limit: 2, previousOffset: 0, nextOffset: 0, lastOffset: 0, data: [0, 1] }],
    [0, 0, 1, { offset: 0, limit: 1, previousOffset: 0, nextOffset: 0, lastOffset: 0, data: [] }],
  ] as const) {
    it(`pages ${size} matches from ${offset} by ${limit}`, () => {
      expect(pageOf([...Array(size).keys()], offset, limit)).to.deep.equal({ ...expected, size, dataSetSize: 0 });
    });
  }

  it('needs its name allowed, or "internal", under our name for the privilege or one of Java\'s', async () => {
    class Named extends ResourceSearch {
      override readonly name = 'app.Named';
    }
    const allowedWith = async (privileges) => {
      const { agent, realm } = await start({
        ...definitionWith(),
        privileges: { ...PRIVILEGES, roles: { ...PRIVILEGES.roles, Guest: privileges } },
      });
      const guest = await agent.privileges.authenticate('guest', 'guest');
      const searches = [new Named(), new Named().internal(), new ResourceSearch()];
      return Promise.all(
        searches.map((search) =>
          realm.read(guest, (tx) => search.types().search(tx).isEmpty()).catch((error) => error.code),
        ),
      );
    };
    const denied = 'ACCESS_DENIED';
    expect(await allowedWith({})).to.deep.equal([denied, denied, denied]);
    expect(await allowedWith({ Search: ['app.Named'] })).to.deep.equal([true, denied, denied]);
    expect(await allowedWith({ 'li.strolch.model.query.StrolchQuery': ['internal'] })).to.deep.equal([
      denied,
      true,
      denied,
    ]);
    expect(
      await allowedWith({ 'li.strolch.search.StrolchSearch': ['li.strolch.search.ResourceSearch'] }),
    ).to.deep.equal([denied, denied, true]);
  });

  it('must name its types, unless it is given the elements', async () => {
    const { read } = await start();
    expect((await failure(read((tx) => new ResourceSearch().search(tx)))).message).to.include('Call types()');
    const count = await read((tx) =>
      new ResourceSearch()
        .where(id().isEqualTo('a'))
        .searchIn(tx, [book('a'), book('b')])
        .count(),
    );
    expect(count).to.equal(1);
  });
});
