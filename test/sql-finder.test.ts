import { join } from 'node:path';
import { inspect } from 'node:util';
import { Decimal, Duration, Order, STATES } from '@strolch/model';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { connect, readTarget } from '@strolch/persistence-postgres/internal';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { Database } from '@strolch/persistence-sqlite/internal';
import { comesAfter, FirstElements, matcherOf, placeOf, sortKeysOf } from '@strolch/query/internal';
import { expect } from 'chai';
import { eventually } from '../test-support/helpers.js';
import { query } from '../test-support/postgres.js';
import { STORES, targetOn } from './stores.js';
import { openSession, randomFrom, times } from './workloads/session.js';

const SALE = { objectType: 'Order', type: "Sa'le?" } as const;
const HANDLERS = { SQLite: SqlitePersistenceHandler, PostgreSQL: PostgresPersistenceHandler };

const sourceOf = (id: string): any =>
  ['id', 'name', 'state', 'date', 'updated', 'texts'].includes(id)
    ? { kind: id }
    : { kind: 'parameter', bagId: 'parameters', id };
const compare = (id: string, test) => ({ kind: 'compare', source: sourceOf(id), test });
const equal = (id: string, operand) => compare(id, { kind: 'equal', operand, ignoreCase: false });
const holds = (id: string, text: string) => compare(id, { kind: 'holds', text });
const all = (...parts) => ({ kind: 'all', parts });
const by = (...names: string[]) =>
  names.map((name) => ({ source: sourceOf(name.replace('-', '')), reversed: name.startsWith('-') }));
const ordered = (types: Record<string, string>) => ({
  ...SALE,
  name: Object.keys(types).join('+'),
  parts: Object.entries(types).map(([id, type]) => ({ source: sourceOf(id), type, hidden: false })),
});
const TEXT_INDEX = { ...SALE, name: '~' };
const newEffort = () => ({ indexes: new Set<string>(), examined: 0 });
const idsOf = (elements) => elements?.map(({ id }) => id);

/** An agent, and the finder of its store. */
async function open(database: string, target) {
  let finder;
  class Handler extends HANDLERS[database] {
    async openStore(realm: string, ...rest) {
      const store = await super.openStore(realm, ...rest);
      if (rest.length === 0 || !rest[0]?.startsWith('$')) finder ??= store.finder;
      return store;
    }
  }
  const session = await openSession({ ...target, handler: { ...target.handler, impl: Handler } });
  const ask = async (call: string, question) => {
    const effort = newEffort();
    const { value } = await finder[call]({ ...SALE, ...question }, effort);
    return { value: call === 'first' ? idsOf(value) : value, indexes: [...effort.indexes], examined: effort.examined };
  };
  return {
    ...session,
    finder,
    first: (condition, order, limit: number, after?) => ask('first', { condition, order, limit, after }),
    count: (condition) => ask('count', { condition }),
    async scan(condition, limit = 1000) {
      const [found, effort] = [[] as any[], newEffort()];
      for (let page; !page || page.length === limit; found.push(...page))
        page = (await finder.scan({ ...SALE, after: found.at(-1)?.id, limit, filters: [] }, condition, effort)).value;
      return { found, indexes: [...effort.indexes] };
    },
  };
}

const TEXTS = [
  '',
  ' ',
  'a',
  'A',
  'ab',
  'Abc',
  'abcd',
  'x abc y',
  'Äbc',
  'A\u0308bc',
  'Straße',
  'STRASSE',
  'é',
  'z',
  '10',
]
  .concat(['true', '%_', 'a"bc\\', "it's?", 'a\nb', '\uffff', '😀abc', '\0', 'abc\0', '\ud83d', '日本語', '2027-01-02'])
  .concat(['{"escaped":"\\"\\\\u0000\\""}', 'x'.repeat(700)]);
const FLOATS = [0, -0, 1, -1, 1.5, 0.1 + 0.2, 0.3, 5e-324, 1.7976931348623157e308, 2 ** 63, NaN, Infinity, -Infinity];
const LONGS = [0n, 1n, -1n, 9n, 10n, 2n ** 53n, 2n ** 53n + 1n, -(2n ** 63n), 2n ** 63n - 1n];
const VALUES = {
  String: TEXTS,
  Integer: [0, 1, -1, 9, 10],
  Float: FLOATS,
  Long: LONGS,
  Boolean: [true, false],
  Date: [0, 1, -5, 1798761600000].map((time) => new Date(time)),
  Day: ['1970-01-01', '2027-01-02', '2027-12-31'],
  Decimal: ['0', '0.30', '1.50', '10', '12345678901234567890.12'].map((text) => Decimal.of(text)),
  Duration: ['PT0S', 'PT1H', 'P1D'].map((text) => Duration.parse(text)),
  StringList: [[], ['a'], ['10', 'Äbc'], ['\0', 'abcd']],
  IntegerList: [[], [1], [0, 10]],
  LongList: [[], [10n, 2n ** 53n + 1n]],
  FloatList: [[], [1.5, NaN]],
};
const TYPES = Object.keys(VALUES);
const ODD_NAME = 'o"d?d';
const FIELDS = [...TYPES, 'String', 'String', ODD_NAME, 'none', 'id', 'name', 'state', 'date', 'updated'];
const IDS = ['a', 'A', 'b', 'é', '10', 'abc'];
const ODD_IDS = ['\ufffd', '😀', '\ufffd'.repeat(495)];

function generators(seed: number) {
  const random = randomFrom(seed);
  const pick = (values) => values[random(values.length)];
  const literalOf = (value) =>
    Array.isArray(value)
      ? literalOf(value[0] ?? 1)
      : value instanceof Date
        ? { date: value.getTime() }
        : value instanceof Duration
          ? { duration: String(value) }
          : value instanceof Decimal
            ? String(value)
            : value;

  function testOf(field: string) {
    const usual =
      VALUES[field] ?? { state: STATES, date: VALUES.Date, updated: VALUES.Date, id: ['a0', 'é3', 'A7'] }[field];
    const operand = () => literalOf(pick(random(5) === 0 ? VALUES[pick(TYPES)] : (usual ?? TEXTS)));
    const bound = () => (random(3) === 0 ? undefined : { operand: operand(), inclusive: random(2) === 0 });
    const ignoreCase = random(3) === 0;
    const operands = times(random(4), operand);
    return pick([
      { kind: pick(['missing', 'empty', 'blank']) },
      { kind: pick(['holds', 'holds', 'startsWith', 'endsWith']), text: pick(TEXTS), ignoreCase },
      { kind: pick(['equal', 'equal', 'hasItem']), operand: operand(), ignoreCase },
      { kind: pick(['in', 'in', 'equalList', 'containsAll', 'containsAny']), operands, ignoreCase },
      { kind: 'between', from: bound(), to: bound(), ...(random(2) === 0 && { byItem: true }) },
    ]);
  }

  function condition(depth = random(3)) {
    if (depth > 0 && random(4) === 0) return { kind: 'not', part: condition(depth - 1) };
    if (depth > 0) return { kind: pick(['all', 'any']), parts: times(random(3), () => condition(depth - 1)) };
    if (random(10) === 0) return holds(pick(['texts', 'name', 'String']), pick(TEXTS));
    const field = pick(FIELDS);
    const { source, ...leaf } = compare(field, testOf(field));
    return { ...leaf, source: source.id && random(4) === 0 ? { ...source, visibleOnly: true } : source };
  }

  function sale(id: string) {
    const name = pick(['a', 'B', 'abc', 'Ärni', 'Zürcher', '😀', '\ufffd']);
    const order = new Order({ id, name, type: SALE.type, state: pick(STATES), date: pick(VALUES.Date) });
    const [shape, odd] = [random(8), pick(TYPES)];
    for (const field of [...TYPES, ODD_NAME]) {
      if (shape === 0 && field === odd) continue;
      const type = field === ODD_NAME ? 'String' : shape === 1 && field === odd ? pick(TYPES) : field;
      const value = shape === 2 && random(2) === 0 ? undefined : pick(VALUES[type]);
      order.addParameter({ id: field, type, value, hidden: shape === 3, ...(shape === 2 && { optional: true }) });
    }
    return order;
  }

  const order = () => by(...times(1 + random(2), () => pick(['', '-']) + pick(FIELDS)));
  return { random, pick, condition, sale, order };
}

const numbered = (number: number, name = `Sale ${number}`) =>
  new Order({ id: `s${1000 + number}`, name, type: SALE.type })
    .setString('customer', `c${number % 10}`)
    .setDouble('total', number / 10);
const BY_CUSTOMER = ordered({ customer: 'String', total: 'Float' });

for (const database of Object.keys(HANDLERS)) {
  describe(`the finder of ${database}`, () => {
    const newTarget = async () => targetOn(await STORES[database](), 'TRANSACTIONAL');
    const withSales = async (count: number, target?) => {
      const agent = await open(database, target ?? (await newTarget()));
      await agent.write((tx) => times(count, (number) => tx.add(numbered(number))));
      return agent;
    };

    it('agrees with the matcher and the sort, with and without indexes', async () => {
      const seed = Number(process.env.SEED ?? 1);
      const { random, pick, condition: newCondition, sale, order: newOrder } = generators(seed);
      await using agent = await open(database, await newTarget());
      await agent.write((tx) => times(60, (at) => tx.add(sale(IDS[at % IDS.length] + at))));
      let [asked, answered] = [0, 0];

      async function check(cases: number, orders: string[][] = []) {
        const { found: elements } = await agent.scan(all());
        for (let at = 0; at < cases; at++) {
          const fixed = orders.length > 0 && random(3) === 0 ? [equal('Integer', pick(VALUES.Integer))] : [];
          const condition = all(...fixed, newCondition());
          const order = orders.length > 0 && random(4) > 0 ? by(...pick(orders)) : newOrder();
          const [keys, limit, isMatch] = [sortKeysOf(order), pick([1, 3, 10]), matcherOf(condition as any)];
          const after = random(2) === 0 ? undefined : placeOf(pick(elements), keys);
          const [matches, expected] = [elements.filter(isMatch), new FirstElements(keys, limit)];
          expected.add(matches.filter((element) => !after || comesAfter(element, after, keys)));
          const message = inspect({ seed, condition, order, limit, after }, { depth: 9 });

          const answers = [await agent.first(condition, order, limit, after), await agent.count(condition)];
          for (const [which, wanted] of [idsOf(expected.sorted()), matches.length].entries()) {
            asked++;
            if (answers[which].value === undefined) continue;
            answered++;
            expect(answers[which].value, message).to.deep.equal(wanted);
          }
          const { found } = await agent.scan(condition, 40);
          expect(idsOf(found.filter(isMatch)), message).to.deep.equal(idsOf(matches));
        }
      }

      const cases = Number(process.env.CASES ?? 50);
      await check(cases);
      await agent.write((tx) => ODD_IDS.forEach((id) => tx.add(sale(id))));
      await check(cases / 5);
      const singles = ['String', 'Float', 'Long', 'Date', 'Decimal'];
      await agent.finder.setIndexes([
        ...singles.map((type) => ordered({ [type]: type })),
        ordered({ Integer: 'Integer', name: 'String' }),
        ordered({ state: 'State' }),
        TEXT_INDEX,
      ]);
      const orders = [...singles, 'name', 'state', 'id'].flatMap((name) => [[name], [`-${name}`], [name, '-Float']]);
      for (let round = 0; round < 5; round++) {
        await check(cases / 5, orders);
        await agent.write(async (tx) => {
          tx.remove(await tx.getOrderBy(SALE.type, `a${6 * round}`, true));
          for (const id of [`A${6 * round + 1}`, `b${6 * round + 2}`]) tx.update(sale(id));
          tx.add(sale(`new${round}`));
        });
      }
      expect(answered / asked).to.be.above(0.8);
    });

    it('reads only the answer without an index', async () => {
      await using agent = await withSales(300);
      const c3 = equal('customer', 'c3');
      expect(await agent.first(c3, by('-total'), 2)).to.deep.equal({
        value: ['s1293', 's1283'],
        indexes: [],
        examined: 2,
      });
      expect(await agent.first(all(), by('id'), 2)).to.deep.include({ value: ['s1000', 's1001'], examined: 2 });
      expect(await agent.count({ kind: 'not', part: c3 })).to.deep.include({ value: 270, examined: 0 });
      expect(idsOf((await agent.scan(holds('texts', 'LE 299'))).found)).to.deep.equal(['s1299']);
    });

    it('takes conditions that are beyond the limits of a statement', async () => {
      await using agent = await withSales(30);
      const operands = times(100_000, (at) => `s${2 * at}`);
      expect((await agent.count(compare('id', { kind: 'in', operands, ignoreCase: false }))).value).to.equal(15);
      const wide = { kind: 'any', parts: times(5000, (at) => equal('total', 5000 - at)) };
      let deep: any = equal('total', 1);
      for (let depth = 0; depth < 600; depth++) deep = { kind: 'not', part: all(equal('state', 'Created'), deep) };
      for (const [condition, ids] of [
        [wide, ['s1010', 's1020']],
        [deep, ['s1010']],
      ]) {
        // SQLite leaves so many comparisons to a scan, which lets others in.
        expect((await agent.first(condition, by('total'), 5)).value).to.deep.equal(
          database === 'SQLite' ? undefined : ids,
        );
        expect(idsOf((await agent.scan(condition)).found)).to.include.members(ids);
      }
    });

    it('uses its indexes, and keeps them up to date', async () => {
      await using agent = await withSales(450);
      await agent.finder.setIndexes([BY_CUSTOMER, TEXT_INDEX]);
      const [c3, indexes] = [equal('customer', 'c3'), [BY_CUSTOMER.name]];
      expect(await agent.first(c3, by('-total'), 2)).to.deep.equal({ value: ['s1443', 's1433'], indexes, examined: 2 });
      expect(await agent.count(c3)).to.deep.equal({ value: 45, indexes, examined: 0 });

      await agent.write(
        (tx) => (tx.remove(numbered(443)), tx.update(numbered(7, 'Motörhead').setString('customer', 'c3'))),
      );
      expect((await agent.first(c3, by('-total'), 1)).value).to.deep.equal(['s1433']);
      expect((await agent.count(c3)).value).to.equal(45);
      await eventually(async () => (await agent.count(c3)).examined === 0);
      expect((await agent.first(c3, by('total'), 2)).value).to.deep.equal(['s1003', 's1007']);
      const word = holds('texts', 'motorhead');
      expect(await agent.first(word, by('name'), 5)).to.deep.equal({ value: ['s1007'], indexes: ['~'], examined: 1 });
      const { found, indexes: used } = await agent.scan(word);
      expect([idsOf(found), used]).to.deep.equal([['s1007'], ['~']]);
    });

    it('goes without an index while too many elements have no place in it', async () => {
      await using agent = await withSales(1100);
      await agent.finder.setIndexes([ordered({ total: 'Integer' })]);
      expect(await agent.first(all(), by('-total'), 2)).to.deep.include({ value: ['s2099', 's2098'], indexes: [] });
      expect(await agent.count(equal('total', 7))).to.deep.include({ value: 1 });
    });

    it('pages by ids that a database orders otherwise', async () => {
      await using agent = await open(database, await newTarget());
      const ids = ['z', '😀', '😁', '\ue000', '\ufffd'];
      await agent.write((tx) => ids.forEach((id) => tx.add(new Order({ id, name: 'Same', type: SALE.type }))));
      for (const indexes of [[], [ordered({ name: 'String' })]]) {
        await agent.finder.setIndexes(indexes);
        for (const [key, expected] of Object.entries({ id: ids, '-id': ids.toReversed(), name: ids, '-name': ids })) {
          const page = await agent.read((tx) => tx.find(SALE).orderBy(key).first(2));
          expect(idsOf(page), key).to.deep.equal(expected.slice(0, 2));
        }
      }
    });

    it('follows what is written without its indexes, also across a restart', async () => {
      const target = await newTarget();
      const declaring = { ...target, realm: { ...target.realm, indexes: `Order/${SALE.type}/customer+total` } };
      await (await withSales(50, target)).agent.destroy();
      await (await open(database, declaring)).agent.destroy();

      const change = (text: string) => `UPDATE strolch_elements SET content = ${text} WHERE id = 's1004'`;
      if (database === 'SQLite') {
        const file = new Database(join(target.root, 'data/defaultRealm.sqlite'));
        file.exec(change(`replace(content, 'c4', 'c3')`)).close();
      } else await query(target.handler.properties['db.url'], change(`replace(content::text, 'c4', 'c3')::jsonb`));

      await using agent = await open(database, declaring);
      expect(await agent.first(equal('customer', 'c3'), by('total'), 2)).to.deep.equal({
        value: ['s1003', 's1004'],
        indexes: [`Order/${SALE.type}/customer+total`],
        examined: 2,
      });
    });

    if (database === 'SQLite')
      it('drops the indexes that are no longer wanted', async () => {
        const target = await newTarget();
        await using agent = await withSales(5, target);
        const file = new Database(join(target.root, 'data/defaultRealm.sqlite'), { readonly: true });
        const parts = file.prepare("SELECT count(*) FROM sqlite_schema WHERE name GLOB 'strolch_search_*'").pluck();
        await agent.finder.setIndexes([BY_CUSTOMER, TEXT_INDEX]);
        expect(parts.get()).to.be.above(0);
        await agent.write((tx) => tx.add(numbered(5)));
        await agent.finder.setIndexes([]);
        expect(parts.get()).to.equal(0);
        file.close();
        await agent.write((tx) => tx.add(numbered(6)));
        expect((await agent.count(all())).value).to.equal(7);
      });

    if (database === 'PostgreSQL') {
      it('sees at once what an agent without the index writes, also while that is built', async () => {
        const target = await newTarget();
        await using agent = await withSales(450, target);
        await using other = await open(database, { ...target, realm: { dataStoreMode: 'CACHED' } });
        let [isBuilt, moved] = [false, 0];
        const building = agent.finder.setIndexes([BY_CUSTOMER, TEXT_INDEX]).finally(() => (isBuilt = true));
        for (let afterwards = 0; afterwards < 5 && moved < 400; afterwards += Number(isBuilt)) {
          const [old, added] = [numbered(moved, 'Zebra'), numbered(450 + moved, 'Zebra')];
          await other.write(
            (tx) => (tx.update(old.setString('customer', 'new')), tx.add(added.setString('customer', 'new'))),
          );
          moved++;
          expect((await agent.count(equal('customer', 'new'))).value).to.equal(2 * moved);
        }
        await building;
        await eventually(async () => (await agent.count(equal('customer', 'new'))).examined === 0);
        expect(await agent.count(equal('customer', 'new'))).to.deep.include({
          value: 2 * moved,
          indexes: [BY_CUSTOMER.name],
        });
        expect(await agent.count(holds('name', 'zebra'))).to.deep.include({ value: 2 * moved, indexes: ['~'] });
      });

      it('answers without an index that is gone, and builds it again', async () => {
        const target = await newTarget();
        await using agent = await withSales(20, target);
        await agent.finder.setIndexes([BY_CUSTOMER]);
        const url = target.handler.properties['db.url'];
        const [{ name }] = await query(url, "SELECT proname AS name FROM pg_proc WHERE proname ~ '^strolch_search_'");
        await query(url, `DROP FUNCTION ${name} CASCADE; DROP TABLE ${name}, ${name}_pending`);
        expect(await agent.count(equal('customer', 'c3'))).to.deep.include({ value: 2, indexes: [] });
        await eventually(async () => (await agent.count(equal('customer', 'c3'))).indexes.length === 1);
        expect((await agent.count(equal('customer', 'c3'))).value).to.equal(2);
      });

      it('catches up without waiting for a writer, and leaves pending what that holds', async () => {
        const target = await newTarget();
        await using agent = await withSales(20, target);
        await agent.finder.setIndexes([BY_CUSTOMER]);
        const writer = await connect(readTarget(target.handler.properties['db.url'], {}));
        const move = (to: string) =>
          `UPDATE strolch_elements SET content = jsonb_set(content, '{bags,parameters,customer}', '"${to}"') WHERE id = 's1004'`;
        try {
          await writer.query(`${move('c5')}; COMMIT; BEGIN; ${move('c3')}`);
          await agent.finder.setIndexes([BY_CUSTOMER]);
          expect(await agent.count(equal('customer', 'c5'))).to.deep.include({ value: 3, examined: 1 });
          await writer.query('COMMIT');
        } finally {
          await writer.end();
        }
        await eventually(async () => (await agent.count(equal('customer', 'c3'))).examined === 0);
        expect((await agent.count(equal('customer', 'c3'))).value).to.equal(3);
      });
    }
  });
}
