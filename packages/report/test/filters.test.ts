import { Duration } from '@strolch/model';
import { ManualClock } from '@strolch/testbase';
import { expect } from 'chai';
import { failure, useTimeZone } from '../../../test-support/helpers.js';
import { lookup, order, resource, to, useWorld, type Definition } from './support.js';

const item = (id: string, date: string, state: string, parameters: object, relations = {}) =>
  order('Item', id, date, { parameters, relations: { owner: to('Owner', ''), ...relations } }, state);

const ELEMENTS = () => [
  resource('Owner', 'o', { most: 2 }),
  item(
    'a',
    '2024-02-28T12:00+01:00',
    'Created',
    {
      n: 1,
      m: 1,
      x: 1.5,
      word: 'Apple pie',
      ok: true,
      tags: ['red', 'sweet'],
      wait: Duration.parse('P1D'),
      big: 2n ** 60n,
      due: new Date('2024-01-01T00:00Z'),
    },
    { owner: to('Owner', 'o') },
  ),
  item('b', '2024-02-29T12:00+01:00', 'Executed', {
    n: 2,
    m: 1,
    x: -0.5,
    word: 'apple',
    ok: false,
    tags: ['green'],
    wait: Duration.parse('PT25H'),
    big: 2n ** 60n + 1n,
    due: new Date('2024-06-01T00:00Z'),
  }),
  item('c', '2024-03-31T23:59:59.999+02:00', 'Closed', {
    n: 10,
    m: 11,
    word: '',
    sizes: { type: 'IntegerList', value: [12, 3] },
  }),
  item('d', '2024-04-01T00:00+02:00', 'Error', {}),
];

const CASES: [string, string, string, string][] = [
  ['Equals', '2', 'n', 'b'],
  ['Equals', '!2', 'n', 'ac'],
  ['Equals', '-0.50', 'x', 'b'],
  ['Equals', 'apple', 'word', 'b'],
  ['Equals', '!', 'word', 'ab'],
  ['Equals', 'TRUE', 'ok', 'a'],
  ['Equals', 'red; sweet', 'tags', 'a'],
  ['Equals', 'sweet, red', 'tags', ''],
  ['Equals', '1152921504606846977', 'big', 'b'],
  ['Equals', 'PT25H', 'wait', 'b'],
  ['Equals', 'EXECUTED', '$state', 'b'],
  ['Equals', 'Executed', '$state', ''],
  ['Equals', '2024-02-29T11:00:00Z', '$date', 'b'],
  ['GreaterThan', '2', 'n', 'c'],
  ['GreaterThan', '!2', 'n', 'ab'],
  ['LessThan', '!2', 'n', 'bc'],
  ['LessThan', '010', 'n', 'ab'],
  ['GreaterThan', '1152921504606846976', 'big', 'b'],
  ['GreaterThan', 'false', 'ok', 'a'],
  ['GreaterThan', 'PT24H', 'wait', 'b'],
  ['GreaterThan', 'B', 'word', 'b'],
  ['GreaterThan', 'CREATED', '$state', 'bd'],
  ['LessThan', 'c', '$id', 'ab'],
  ['GreaterThan', 'now()', 'due', 'b'],
  // Three months before 31 May is the last day of February.
  ['Equals', 'now(-P3M)', '$date', 'b'],
  ['LessThan', 'now(P-1Y9M)', '$date', 'a'],
  ['GreaterThan', 'now(-P8W5D)', '$date', 'cd'],
  ['Contains', 'e ', 'word', 'a'],
  ['Contains', 'pple', 'word', 'ab'],
  ['Contains', '!Apple', 'word', 'bc'],
  ['Contains', 'ee, blue', 'tags', 'ab'],
  ['Contains', '1', 'sizes', ''],
  ['Contains', '3, 4', 'sizes', 'c'],
  ['Contains', '1', 'n', 'a'],
  ['ContainsIgnoreCase', 'APPLE', 'word', 'ab'],
  ['ContainsIgnoreCase', 'EE, blue', 'tags', 'ab'],
  ['ContainsIgnoreCase', '1', 'n', 'a'],
  ['IsEmpty', '', 'word', 'c'],
  ['IsEmpty', '!', 'ok', 'a'],
  ['IsEmpty', '!', 'n', 'abc'],
  ['IsIn', '1 , 10,,', 'n', 'ac'],
  ['IsIn', '!CREATED,CLOSED', '$state', 'bd'],
  ['IsIn', 'CREATED,CLOSED', '$state', 'ac'],
  ['IsIn', 'green, blue', 'tags', 'b'],
  ['IsIn', '2024-02-28T11:00Z, now(-P3M)', '$date', 'ab'],
  ['Equals', '', '$search:owner:Bags/parameters/none', 'abcd'],
  ['GreaterThan', '1', '$search:owner:Bags/parameters/most', 'a'],
];

const REALMS = {
  memory: {},
  SQLite: { dataStoreMode: 'TRANSACTIONAL' },
  PostgreSQL: { dataStoreMode: 'TRANSACTIONAL', postgres: true },
};

for (const [store, realm] of Object.entries(REALMS)) {
  describe(`filters, in ${store}`, () => {
    useTimeZone('Europe/Zurich');
    const world = useWorld(ELEMENTS, realm, { clock: new ManualClock(new Date('2024-05-31T12:00+02:00')) });
    const passing = async (more: Partial<Definition>, narrow?) =>
      (await world.rows({ base: 'Order/Item', joins: { Owner: 'Owner Item' }, ...more }, narrow)).sort().join('');

    for (const [key, operand, field, ids] of CASES) {
      it(`${field} ${key} ${operand}`, async () => {
        expect(await passing({ filters: [[key, operand, `Item ${field}`]] })).to.equal(ids);
      });
    }

    it('compares two fields, and converts nothing', async () => {
      const compared = (key: string, ...fields: string[]) => passing({ filters: [['ValueRef', key, ...fields]] });
      expect(await compared('GreaterThan', 'Item n', 'Item m')).to.equal('b');
      expect(await compared('!GreaterThan', 'Item n', 'Item m')).to.equal('ac');
      expect(await compared('LessThan', 'Item n', 'Owner most')).to.equal('a');
      expect(await compared('LessThan', 'Item $date', 'Item due')).to.equal('b');
      expect(await compared('Contains', 'Item $id', 'Item word')).to.equal('c');
      expect(await compared('!Equals', 'Item n', 'Item big')).to.equal('ab');
      const error = await failure(compared('LessThan', 'Item n', 'Item x'));
      expect(error.message).to.match(/bag "filter0", parameter "policy".*Integer.*Float/);
    });

    it('drops missing values even under negation, unless told otherwise', async () => {
      const filters: Definition['filters'] = [
        ['Equals', '!2', 'Owner most'],
        ['Equals', '1', 'Item m'],
      ];
      expect(await passing({ filters })).to.equal('');
      expect(await passing({ filters, settings: { filterMissingValuesAsTrue: true } })).to.equal('bd');
    });

    it('takes any of the ids of one type, and all types', async () => {
      expect(await passing({}, (report) => report.filter('Item', 'a', 'x').filter('Item', ['c']))).to.equal('ac');
      expect(await passing({}, (report) => report.filter('Item', 'a', 'b').filter('Owner', 'o'))).to.equal('a');
      expect(await passing({}, (report) => report.filter('Owner', ''))).to.equal('');
      expect(await passing({}, (report) => report.filter('Owner'))).to.equal('abcd');
    });

    it('takes any text as an id, over a named relation too', async () => {
      const joins = { Owner: 'Owner Item:Bags/relations/owner' };
      expect(await passing({ joins }, (report) => report.filter('Owner', 'o', '\0', '\ud800', "'"))).to.equal('a');
      expect(await passing({ joins }, (report) => report.filter('Owner', '\0'))).to.equal('');
      expect(await passing({ joins }, (report) => report.filter('Item', 'a', '\0'))).to.equal('a');
    });

    it('takes all of a day, also of one on which the clocks change', async () => {
      const within = (range, selector = 'Item $date', filters = []) =>
        passing({ settings: { dateRangeSel: lookup(selector) }, filters }, (report) => report.dateRange(range));
      expect(await within({ from: '2024-02-29', to: '2024-03-31' })).to.equal('bc');
      expect(await within({ from: '2024-02-28', fromInclusive: false, to: '2024-04-01', toInclusive: false })).to.equal(
        'bc',
      );
      expect(await within({ to: '2024-02-29T11:59:59' })).to.equal('a');
      expect(await within({ to: new Date('2024-02-29T00:00Z'), wholeDays: true })).to.equal('ab');
      expect(await within({}, 'Item due')).to.equal('abcd');
      expect(await within({ from: '2024-02-01' }, 'Item due', [['LessThan', '3', 'Item n']])).to.equal('b');
      expect((await failure(within({ from: '2024-02-01' }, 'Item due'))).message).to.match(/has no parameter "due"/);
      expect((await failure(within({ to: '2024-02-30' }))).field).to.equal('to');
    });
  });
}
