import { allOf, anyOf, date, id, name, param, relationParam, RootElementSearch, state } from '@strolch/agent';
import { Duration, Order, Resource, STATES } from '@strolch/model';
import { expect } from 'chai';
import fc from 'fast-check';
import { breadth } from '../test-support/breadth.js';
import { STORES, targetOn } from './stores.js';
import { openSession } from './workloads/session.js';

const text = fc.constantFrom(
  '',
  'a',
  'A',
  'ab',
  '1',
  '01',
  '-0',
  'true',
  'P7D',
  'NaN',
  'Planned',
  '\0',
  '1970-01-01T00:00:00.002Z',
);
const integer = fc.integer({ min: -1, max: 3 });
const float = fc.oneof(integer, fc.constantFrom(-0, 0.1 + 0.2, 1e21, NaN, Infinity));
const time = integer.map((millis) => new Date(millis));
const duration = fc.constantFrom(Duration.ZERO, Duration.of({ weeks: 1 }));
const VALUES = {
  String: text,
  Integer: integer,
  Float: float,
  Long: integer.map(BigInt),
  Boolean: fc.boolean(),
  Date: time,
  Duration: duration,
  IntegerList: fc.array(integer, { maxLength: 2 }),
  StringList: fc.subarray(['a', '1']),
};
const parameter = (key: string) =>
  fc.option(
    fc.oneof(
      ...Object.entries(VALUES).map(([type, value]) =>
        fc.record({ id: fc.constant(key), type: fc.constant(type), value }),
      ),
    ),
  );
const element = fc.record({
  isOrder: fc.boolean(),
  name: fc.constantFrom('a', 'A', 'b'),
  type: fc.constantFrom('T', 'U'),
  state: fc.constantFrom(...STATES),
  date: time,
  x: parameter('x'),
  y: parameter('y'),
  to: fc.nat(40),
});

function build({ isOrder, x, y, to, ...init }, index: number) {
  const built = new (isOrder ? Order : Resource)({
    ...init,
    id: `${index}`,
    bags: [{ id: 'parameters', parameters: [x, y].filter(Boolean) }],
  } as any);
  return built.setRelation('to', { objectType: 'Resource', type: 'T', id: `${to}` });
}

const operand = fc.oneof(text, float, integer.map(BigInt), fc.boolean(), time, duration);
const EXPRESSIONS = {
  x: param('x'),
  y: param('y'),
  id: id(),
  name: name(),
  state: state(),
  date: date(),
  related: relationParam('to', 'x'),
};
const comparison = fc.tuple(
  fc.constantFrom('x', 'x', ...Object.keys(EXPRESSIONS)),
  fc.oneof(
    fc.tuple(
      fc.constantFrom(
        'isEqualTo',
        'isNotEqualTo',
        'contains',
        'listContains',
        'isGreaterThan',
        'isLessThan',
        'isEmpty',
      ),
      operand,
    ),
    fc.tuple(fc.constant('isIn'), fc.array(operand, { maxLength: 4 })),
    fc.tuple(fc.constant('inRange'), fc.record({ from: operand, to: operand }, { requiredKeys: [] })),
  ),
);
const query = fc.record({
  all: fc.array(comparison, { minLength: 1, maxLength: 2 }),
  any: fc.oneof(fc.constant(false), fc.boolean()),
  types: fc.subarray(['T', 'U']),
});

/** The empty text is also the empty list, which PostgreSQL's JSON orders apart from other lists. */
const EXAMPLES: any = [[{ all: [['x', ['isEqualTo', '']]], any: false, types: [] }]];

/** A negation hides its comparisons from indexes and columns, so with `visitAll` every element is tested. */
function run(tx, { all, any, types }, visitAll = false) {
  const condition = (any ? anyOf : allOf)(
    ...all.map(([expression, [method, argument]]) => EXPRESSIONS[expression][method](argument)),
  );
  return new RootElementSearch()
    .types(...types)
    .where(visitAll ? condition.not().not() : condition)
    .search(tx)
    .orderByParam('y')
    .map(({ locator }) => locator)
    .toList();
}

describe('a search', () => {
  const indexes = ['Resource', 'Order'].flatMap((kind) => ['T/x', 'T/y', 'U/x'].map((path) => `${kind}/${path}`));
  const subjects = [
    ...Object.keys(STORES).map((store) => [store, 'TRANSACTIONAL', {}] as const),
    ['SQLite', 'CACHED', { indexes }] as const,
    ...Object.keys(STORES).map((store) => [store, 'TRANSACTIONAL', { indexes }] as const),
  ];
  for (const [store, mode, realm] of subjects) {
    it(`finds the same on ${store}, ${mode}${'indexes' in realm ? ', indexed' : ''}, as in a plain cache, in an open snapshot and with its own writes`, async () => {
      await using cached = await openSession(targetOn(await STORES.SQLite(), 'CACHED'));
      await using other = await openSession(targetOn(await STORES[store](), mode, realm));
      const [first, second, own] = [1, 2, 3].map((seed) => fc.sample(element, { seed, numRuns: 150 }));
      const transactions = await Promise.all(
        [cached, other].map(async ({ write, realm, user }) => {
          await write((tx) => first.forEach((init, index) => tx.add(build(init, index))));
          await write((tx) => {
            second.slice(50, 90).forEach((init, index) => tx.addOrUpdate(build(init, 10 + 2 * index)));
            first.slice(0, 10).forEach((init, index) => tx.remove(build(init, index)));
          });
          const open = realm.openTx(user);
          own.slice(0, 20).forEach((init, index) => open.addOrUpdate(build(init, 3 * index)));
          await open.flush();
          await write((tx) => second.slice(0, 50).forEach((init, index) => tx.addOrUpdate(build(init, 4 * index))));
          return open;
        }),
      );

      let matched = 0;
      const agree = async (asked) => {
        const expected = await run(transactions[0], asked);
        expect(await run(transactions[1], asked)).to.deep.equal(expected);
        matched += Math.sign(expected.length);
      };
      await fc
        .assert(fc.asyncProperty(query, agree), { seed: 7, numRuns: 100, examples: EXAMPLES })
        .finally(() => Promise.all(transactions.map((tx) => tx.rollback())));
      expect(matched).to.be.above(20);
    });
  }

  for (const realmProperties of [{}, { indexes }]) {
    it(`finds in a large cache${'indexes' in realmProperties ? ' with indexes' : ''} what a visit of all elements finds, while they change`, async () => {
      await using session = await openSession(targetOn(undefined, 'EMPTY', realmProperties));
      const { read, write, realm, user } = session;
      const initial = fc.sample(element, { seed: 4, numRuns: 2000 });
      await write((tx) => initial.forEach((init, index) => tx.add(build(init, index))));
      const edits = fc.array(fc.tuple(element, fc.nat(2100), fc.boolean()), { minLength: 10, maxLength: 30 });
      const edit = async (tx, list) => {
        for (const [init, index, remove] of list) {
          const built = build(init, index);
          if (remove && (await tx.has(built))) tx.remove(built);
          else tx.addOrUpdate(built);
        }
      };

      let matched = 0;
      const agree = async (asked, own, others) => {
        const open = realm.openTx(user);
        try {
          await edit(open, own);
          await write((tx) => edit(tx, others));
          expect(await run(open, asked)).to.deep.equal(await run(open, asked, true));
        } finally {
          await open.rollback();
        }
        const [found, expected] = await read((tx) => Promise.all([run(tx, asked), run(tx, asked, true)]));
        expect(found).to.deep.equal(expected);
        matched += Math.sign(expected.length);
      };
      await fc.assert(fc.asyncProperty(query, edits, edits, agree), { seed: 8, numRuns: breadth(120, 300) });
      expect(matched).to.be.above(breadth(30, 100));
    });
  }
});
