import { allOf, anyOf, id, name, param, parseFilter, ResourceSearch, textSearch } from '@strolch/agent';
import { Decimal, defineTemplate, Duration, field, Resource } from '@strolch/model';
import { expect } from 'chai';
import fc from 'fast-check';
import { breadth } from '../test-support/breadth.js';
import { STORES, targetOn } from './stores.js';
import { openSession, times } from './workloads/session.js';

const Shop = defineTemplate('Resource', 'Shop', { city: field.string() });
const Item = defineTemplate('Resource', 'Item', {
  shop: field.toOne(Shop),
  label: field.string(),
  rank: field.integer(),
  price: field.decimal(),
  due: field.day(),
  lines: field.rows({ shop: field.toOne(Shop), count: field.integer({ default: 0 }) }),
});

// What is expected is worked out here from plain objects, without the product's code.
const PLAIN = {
  Ärni: 'arni',
  arni: 'arni',
  ARNI: 'arni',
  'Łódź Nord': 'lodz nord',
  lodz: 'lodz',
  Zug: 'zug',
  'Émile😀': 'emile😀',
  Eva: 'eva',
};
const PLACE = { arni: 0, ARNI: 0, Ärni: 1, 'Émile😀': 2, Eva: 3, lodz: 4, 'Łódź Nord': 5, Zug: 6 };
const CITIES = { s0: 'Zug', s1: 'Ärni', s2: 'Zug', s3: null };
const text = fc.constantFrom(...Object.keys(PLAIN));
const VALUES = {
  name: text,
  shop: fc.constantFrom(...Object.keys(CITIES)),
  label: text,
  rank: fc.integer({ min: -2, max: 5 }),
  price: fc.integer({ min: -3, max: 30 }).map((quarters) => quarters / 4),
  due: fc.constantFrom('2026-12-31', '2027-01-01', '2027-02-01'),
};
const item = fc.record({
  ...Object.fromEntries(
    Object.entries(VALUES).map(([key, value]) => [key, key === 'name' ? value : fc.option(value as any)]),
  ),
  lines: fc.array(fc.record({ shop: VALUES.shop, count: fc.nat(3) }), { maxLength: 2 }),
});

const OPERATORS = {
  '=': (a, b) => a === b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
const written = (value) => (typeof value === 'string' ? `'${value}'` : value);
const comparisonOf = (key: string) =>
  fc.oneof(
    ...[['='], Object.keys(OPERATORS)].map((operators) =>
      fc.tuple(fc.constantFrom(...operators), VALUES[key]).map(([operator, operand]) => ({
        text: `${key} ${operator} ${written(operand)}`,
        fits: (row) => row[key] !== null && OPERATORS[operator](row[key], operand),
      })),
    ),
    fc
      .array(VALUES[key], { maxLength: 3 })
      .map((list) => ({ text: `${key} in (${list.map(written).join()})`, fits: (row) => list.includes(row[key]) })),
    { weight: 1, arbitrary: fc.constant({ text: `${key} is empty`, fits: (row) => row[key] === null }) },
  );
const leaf = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom(...Object.keys(VALUES)).chain(comparisonOf) },
  fc.tuple(fc.constantFrom('name', 'label'), fc.constantFrom('rni', 'odz n', 'e', 'mile😀')).map(([key, part]) => ({
    text: `${key} ~ '${part.toUpperCase()}'`,
    fits: (row) => PLAIN[row[key]]?.includes(part) ?? false,
  })),
  fc.constantFrom(
    { text: `shop.city = 'Zug'`, fits: (row) => CITIES[row.shop] === 'Zug' },
    { text: `shop.city != 'Zug'`, fits: (row) => CITIES[row.shop] !== 'Zug' },
    {
      text: `lines has (shop.city ~ 'arn' and count > 1)`,
      fits: (row) => row.lines.some((line) => line.shop === 's1' && line.count > 1),
    },
    { text: `lines.count != 0`, fits: (row) => row.lines.some((line) => line.count !== 0) },
  ),
);
const term = fc.oneof(
  { weight: 6, arbitrary: leaf },
  leaf.map(({ text, fits }) => ({ text: `not ${text}`, fits: (row) => !fits(row) })),
  fc
    .tuple(leaf, leaf)
    .map(([a, b]) => ({ text: `(${a.text} or ${b.text})`, fits: (row) => a.fits(row) || b.fits(row) })),
);
const orderKey = fc.tuple(
  fc.constantFrom('', '-'),
  fc.constantFrom(...Object.keys(VALUES), 'rank', 'price', 'id', 'shop.city'),
);
const question = fc.record({
  terms: fc.array(term, { maxLength: 2 }),
  order: fc.array(orderKey, { minLength: 1, maxLength: 2 }),
  limit: fc.integer({ min: 1, max: 12 }),
});

function expected(rows: Map<string, any>, { terms, order }): any[] {
  const sortValue = (row, key) => {
    const value = key === 'shop.city' ? (CITIES[row.shop] ?? null) : row[key];
    return value === null ? null : ['name', 'label', 'shop.city'].includes(key) ? PLACE[value] : value;
  };
  const compare = (a, b) => (a === b ? 0 : a === null ? -1 : b === null ? 1 : a < b ? -1 : 1);
  const inOrder = (a, b) =>
    [...order, ['', 'id']]
      .map(([sign, key]) => (sign ? -1 : 1) * compare(sortValue(a, key), sortValue(b, key)))
      .find(Boolean) ?? 0;
  return Array.from(rows, ([id, row]) => ({ id, ...row }))
    .filter((row) => terms.every(({ fits }) => fits(row)))
    .sort(inOrder);
}

async function edit(tx, rows: Map<string, any>, seed: number, count: number): Promise<void> {
  const edits = fc.sample(fc.tuple(fc.nat(249), fc.option(item)), { seed, numRuns: count, unbiased: true });
  for (const [number, values] of new Map(edits)) {
    const id = `${['i', 'I', '😀', 'ｉ'][number % 4]}${number}`;
    const known = await tx.get(Item, id, false);
    if (!values) {
      if (rows.delete(id)) tx.remove(known);
      continue;
    }
    rows.set(id, values);
    const { name, ...fields } = values as any;
    if (!known) await tx.create(Item, { id, ...values });
    else
      tx.update(
        Object.entries(fields).reduce((it, [key, value]) => it.set(key, value), Object.assign(known, { name })),
      );
  }
}

const indexes = [
  'rank',
  'price',
  'name',
  'due',
  'id',
  'shop+price',
  'label+rank',
  'rank+price+name',
  'due+label',
  '~',
].map((on) => `Resource/Item/${on}`);
const SUBJECTS = [
  ...[{}, { indexes }].map((realm) => [undefined, 'EMPTY', realm] as const),
  ['SQLite', 'CACHED', { indexes }] as const,
  ...Object.keys(STORES).flatMap((store) => [{}, { indexes }].map((realm) => [store, 'TRANSACTIONAL', realm] as const)),
];
const titleOf = (store, mode, realm) => `${store ?? 'in memory'}, ${mode}${'indexes' in realm ? ', indexed' : ''}`;

describe('every plan for a filter', () => {
  for (const [store, mode, properties] of SUBJECTS) {
    it(`gives one answer, also in an old snapshot and with own writes: ${titleOf(store, mode, properties)}`, async () => {
      await using session = await openSession(targetOn(store && (await STORES[store]()), mode, properties), [Item]);
      const { write, realm, user } = session;
      const newest = new Map();
      await write(async (tx) => {
        for (const [id, city] of Object.entries(CITIES)) await tx.create(Shop, { id, city });
        await edit(tx, newest, 1, 500);
      });
      const [old, writing] = [realm.openTx(user), realm.openTx(user)];
      const [oldRows, ownRows] = [new Map(newest), new Map(newest)];
      await old.getCount('Resource');
      await edit(writing, ownRows, 2, 50);
      await writing.flush();
      await write((tx) => edit(tx, newest, 3, 60));
      const fresh = realm.openTx(user);
      const views = [
        [fresh, newest],
        [old, oldRows],
        [writing, ownRows],
      ] as const;

      let matched = 0;
      const used = new Set<string>();
      const agrees = async (asked, view: number) => {
        const [tx, rows] = views[view];
        const all = expected(rows, asked);
        const [ids, { limit }] = [all.map((row) => row.id), asked];
        const found = tx.find(Item, parseFilter(asked.terms.map((each) => each.text).join(' and ')));
        const ordered = found
          .orderBy(...(asked.order.map((key) => key.join('')) as [any]))
          .map((element) => element.id);
        const first = await ordered.toCursorPage(limit);
        const second = first.next ? (await ordered.toCursorPage(limit, first.next)).data : [];
        expect([...first.data, ...second]).to.deep.equal(ids.slice(0, 2 * limit));
        expect(await ordered.toPaging(1, limit)).to.deep.include({ data: ids.slice(1, limit + 1), size: ids.length });
        expect((await found.sum('price')).toNumber()).to.equal(all.reduce((sum, row) => sum + row.price, 0));
        for (const index of (await ordered.explain(limit)).indexes) used.add(index);
        matched += Number(ids.length > limit);
      };
      await fc
        .assert(fc.asyncProperty(question, fc.nat(2), agrees), {
          seed: 5,
          numRuns: breadth(store ? 60 : 250, 2000),
          endOnFailure: true,
        })
        .finally(() => Promise.all(views.map(([tx]) => tx.rollback())));
      expect(matched).to.be.above(20);
      if ('indexes' in properties) expect(indexes.filter((index) => used.has(index))).to.have.length.above(5);
    });
  }
});

describe('every plan for values of mixed types', () => {
  const odd = fc.constantFrom(
    '',
    'a',
    'A',
    'á',
    'a\0',
    'a\u0001',
    '1',
    'true',
    'abc'.repeat(250),
    `${'abc'.repeat(250)}d`,
    '\ud800',
  );
  const SAMPLES = {
    String: odd,
    Integer: fc.integer({ min: -1, max: 2 }),
    Float: fc.constantFrom(-0, 0, 1, -1.5, 0.1 + 0.2, NaN, -Infinity),
    Long: fc.constantFrom(-(2n ** 63n), -1n, 1n, 2n ** 53n, 2n ** 53n + 1n),
    Decimal: fc.constantFrom('1.00', '-1.50', '12345678901234567.01', '12345678901234567.02').map(Decimal.of),
    Boolean: fc.boolean(),
    Date: fc.constantFrom(-1, 0, 1).map((time) => new Date(time)),
    Duration: fc.constantFrom('PT0S', 'P1D', 'PT24H').map(Duration.parse),
    StringList: fc.subarray(['a', '1', 'abc']),
  };
  const types = Object.keys(SAMPLES);
  const valueOf = (type) => SAMPLES[type].map((value) => ({ type, value }));
  // Most values of a parameter have the type that it is named after.
  const parameterOf = (id) =>
    fc
      .oneof({ weight: 12, arbitrary: valueOf(id) }, fc.constantFrom(...types).chain(valueOf), fc.constant(undefined))
      .map((held: any) => held && { id, ...held, scale: held.type === 'Decimal' ? 2 : undefined });
  const build = (parameters, id: string, type = 'Mixed') =>
    new Resource({ id, name: id, type, bags: [{ id: 'parameters', parameters: parameters.filter(Boolean) }] });
  const operand = (key) =>
    fc.oneof({ weight: 3, arbitrary: SAMPLES[key === 'StringList' ? 'String' : key] }, odd, SAMPLES.Float);
  const comparison = fc
    .constantFrom(...types)
    .chain((key) =>
      fc
        .tuple(
          fc.constantFrom('isEqualTo', 'isEqualTo', 'isIn', 'isGreaterThan', 'isLessThan', 'isBlank', 'isMissing'),
          operand(key),
          fc.boolean(),
        )
        .map(([method, value, inclusive]) => param(key)[method](value, inclusive)),
    );
  const words = fc.constantFrom(
    textSearch('ABC'),
    param('String').holds('bcd'),
    param('String').containsIgnoreCase('ABCA'),
    anyOf(id().holds('m11'), name().holds('m12')),
  );
  const asking = fc.record({
    parts: fc.array(fc.oneof({ weight: 6, arbitrary: comparison }, words), { maxLength: 2 }),
    order: fc.array(fc.tuple(fc.constantFrom(...types), fc.boolean()), { maxLength: 2 }),
    limit: fc.integer({ min: 1, max: 30 }),
  });
  const indexes = [...types, 'Boolean+String', 'String+Long', 'Integer+Date+Float', '~'].map(
    (on) => `Resource/Mixed/${on}`,
  );

  for (const [store, mode] of SUBJECTS.filter(([, mode, realm]) => 'indexes' in realm && mode !== 'CACHED')) {
    it(`gives what a look at each element gives: ${titleOf(store, mode, { indexes })}`, async () => {
      await using session = await openSession(targetOn(store && (await STORES[store]()), mode, { indexes }));
      const template = build(
        types.map((id) => ({ id, type: id, scale: id === 'Decimal' ? 2 : undefined })),
        'Mixed',
        'Template',
      );
      const rows = fc.sample(fc.tuple(...types.map(parameterOf)), { seed: 6, numRuns: 220, unbiased: true });
      const elements = times(rows.length, (at) => build(rows[at], `m${at}`));
      await session.write((tx) => [template, ...elements].forEach((element) => tx.add(element)));
      await session.agent.stop();
      await session.agent.start();
      const user = await session.agent.privileges.authenticate('user', 'user');

      let byIndex = 0;
      const agrees = ({ parts, order, limit }) =>
        session.realm.read(user, async (tx) => {
          const search = new ResourceSearch().types('Mixed').where(allOf(...parts));
          const [planned, visited] = [search.search(tx), search.searchIn(tx, elements)].map((result) =>
            order
              .reduce((ordered, [key, reversed]) => ordered.orderByParam(key, reversed), result)
              .map((element) => element.id),
          );
          const ids = (await visited.toPaging(0, 0)).data;
          const first = await planned.toCursorPage(limit);
          const second = first.next ? (await planned.toCursorPage(limit, first.next)).data : [];
          expect([...first.data, ...second]).to.deep.equal(ids.slice(0, 2 * limit));
          expect(await planned.count()).to.equal(ids.length);
          byIndex += Math.sign((await planned.explain(limit)).indexes.length);
        });
      await fc.assert(fc.asyncProperty(asking, agrees), {
        seed: 9,
        numRuns: breadth(store ? 60 : 400, 3000),
        endOnFailure: true,
      });
      expect(byIndex).to.be.above(20);
    });
  }
});
