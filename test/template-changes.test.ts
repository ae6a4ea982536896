import { writeFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigurationError, ConflictError, RuleError, ValidationError } from '@strolch/errors';
import { defineTemplate, field, Resource, toFlatJson, toModelXml } from '@strolch/model';
import { expect } from 'chai';
import { STORES, targetOn } from './stores.js';
import { dawdle, openSession, resource, times } from './workloads/session.js';

const article = (fields, options = {}) => defineTemplate('Resource', 'Article', fields, options);
const FIRST = article({
  sku: field.string(),
  price: field.integer(),
  expires: field.string(),
  fax: field.string(),
  offers: field.rows({ amount: field.integer(), note: field.string() }),
});
const SECOND_FIELDS = {
  sku: field.string({ unique: { ignoreCase: true } }),
  price: field.decimal({ min: 0 }),
  bestBefore: field.day({ renamedFrom: 'expires' }),
  stock: field.integer({ default: 7 }),
  number: field.sequence('#'),
  quotes: field.rows({ price: field.decimal({ renamedFrom: 'amount' }) }, { renamedFrom: 'offers' }),
};
const SECOND = article(SECOND_FIELDS);
const TEA = { id: 'tea', sku: 'T', price: 4, expires: '2027-03-01', fax: '12', offers: [{ amount: 3, note: 'x' }] };

const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail('It passed.'),
    (error) => error,
  );
const jsonIn = (session, id = 'tea'): Promise<any> =>
  session.read(async (tx) => toFlatJson(await tx.getResourceBy('Article', id, true)));
const ruled = (rules) =>
  new Resource({
    id: 'Box',
    name: 'Box',
    type: 'Template',
    bags: [{ id: 'parameters', parameters: [{ id: 'size', type: 'Integer', rules }] }],
  });

for (const [store, mode] of [
  ['SQLite', 'CACHED'],
  ['XML', 'CACHED'],
  ['PostgreSQL', 'TRANSACTIONAL'],
] as const) {
  describe(`a changed definition (${store}, ${mode})`, () => {
    async function storeWith(...values) {
      const target = targetOn(await STORES[store](), mode);
      await using session = await openSession(target, [FIRST]);
      await session.write((tx) => Promise.all(values.map((one) => tx.create(FIRST, one))));
      return target;
    }

    it('adds, renames and converts at the start, and keeps what is no longer defined until it is dropped', async () => {
      const target = await storeWith(TEA, { id: 'blank' });
      let sequence: number;
      {
        await using session = await openSession(target, [SECOND]);
        const tea = await jsonIn(session);
        expect(tea).to.deep.include({
          price: '4.00',
          bestBefore: '2027-03-01',
          stock: 7,
          fax: '12',
          quotes: [{ price: '3.00', note: 'x' }],
        });
        expect(tea).not.to.have.any.keys('expires', 'offers');
        const blank = await jsonIn(session, 'blank');
        expect(blank).to.deep.include({ price: null, bestBefore: null, quotes: [] });
        expect([tea.number, blank.number]).to.have.members(['1', '2']);
        expect((await failureOf(session.write((tx) => tx.create(SECOND, { sku: 't' })))).violations[0].rule).to.equal(
          'unique',
        );
        ({ sequence } = session.realm);
      }
      {
        await using again = await openSession(target, [article(SECOND_FIELDS)]);
        expect(again.realm.sequence).to.equal(sequence);
      }
      await using session = await openSession(target, [article(SECOND_FIELDS, { drop: ['fax'] })]);
      expect(await jsonIn(session)).not.to.have.property('fax');
    });

    it('stops the start and changes nothing if stored data does not fit', async () => {
      const target = await storeWith(TEA, { id: 'bad', sku: 't', price: -1 }, { id: 'worse', expires: 'soon' });
      const error = await failureOf(openSession(target, [SECOND, defineTemplate('Resource', 'New', {})]));
      expect(error).to.be.instanceOf(ConfigurationError);
      expect(error.message).to.match(
        /Resource\/Article\/worse: bestBefore, which is "soon".*Nothing was changed. Correct these/,
      );
      const stricter = await failureOf(openSession(target, [article({ ...SECOND_FIELDS, bestBefore: field.day() })]));
      expect(stricter.violations.map(({ rule }) => rule)).to.deep.equal(['min', 'unique']);

      await using session = await openSession(target);
      expect(await jsonIn(session))
        .to.deep.include(TEA)
        .and.nested.include({ 'version.version': 0 });
      expect(await session.read((tx) => tx.getCount('Resource', 'Template'))).to.equal(1);
    });
  });
}

describe('a changed template', () => {
  it('is neither undone nor robbed of its values by an older agent', async () => {
    const target = targetOn(await STORES.PostgreSQL(), 'CACHED');
    await using old = await openSession(target, [FIRST]);
    await old.write((tx) => tx.create(FIRST, TEA));
    {
      await using newer = await openSession(target, [SECOND]);
      await newer.write(async (tx) => tx.update((await tx.get(SECOND, 'tea')).set('stock', 9)));
    }
    await old.write((tx) => tx.create(FIRST, { ...TEA, id: 'mate', sku: 'M' }));
    expect(await failureOf(old.write((tx) => tx.create(FIRST, { price: -1 })))).to.be.instanceOf(ValidationError);

    await using restarted = await openSession(target, [FIRST]);
    await restarted.write(async (tx) => tx.update((await tx.get(FIRST, 'tea')).set('sku', 'U')));
    expect(await jsonIn(restarted)).to.include({ sku: 'U', stock: 9, bestBefore: '2027-03-01' });
    expect(await jsonIn(restarted, 'mate')).to.deep.include({
      stock: 7,
      bestBefore: '2027-03-01',
      number: '2',
      quotes: [{ price: '3.00', note: 'x' }],
    });

    await using onPurpose = await openSession(target, [article(FIRST.fields, { revision: 1 })]);
    await onPurpose.write((tx) => tx.create(FIRST, { price: -1 }));
    expect(await jsonIn(onPurpose)).to.include({ price: 4, stock: 9 });
  });

  it('keeps the columns that an older agent does not know, when that sets the rows', async () => {
    const target = targetOn(await STORES.PostgreSQL(), 'TRANSACTIONAL');
    const older = article({ offers: field.rows({ amount: field.integer() }) });
    const newer = article({ offers: field.rows({ amount: field.integer(), lot: field.string() }) });
    await using old = await openSession(target, [older]);
    await using current = await openSession(target, [newer]);
    const offers = [1, 2, 3].map((amount) => ({ amount, lot: `L${amount}` }));
    await current.write((tx) => tx.create(newer, { id: 'tea', offers }));
    const afterSetting = async (session, rows) => {
      await session.write(async (tx) => tx.update((await tx.getResourceBy('Article', 'tea')).set('offers', rows)));
      return (await jsonIn(session)).offers.map(({ amount, lot }) => `${amount} ${lot}`).join();
    };
    const anew = [3, 20, 1, 4].map((amount) => ({ amount }));
    expect(await afterSetting(old, anew)).to.equal('3 L3,20 L2,1 L1,4 null');
    expect(await afterSetting(old, [{ amount: 3, lot: 'X' }, { amount: 1 }])).to.equal('3 X,1 L1');
    expect(await afterSetting(current, [{ amount: 3 }])).to.equal('3 null');
  });

  /** Starts on one store with each of the definitions in turn, runs its work, and gives what the last one gives. */
  async function inTurn(...steps: [definition: any, work: (tx, definition) => unknown][]) {
    const target = targetOn(await STORES.SQLite(), 'CACHED');
    let result;
    for (const [definition, work] of steps) {
      await using session = await openSession(target, [definition]);
      result = await session.write((tx) => work(tx, definition));
    }
    return result;
  }
  const creating = (values) => (tx, definition) => tx.create(definition, values);
  const setting = (id, value) => async (tx, definition) => tx.update((await tx.get(definition, 'tea')).set(id, value));
  const getting = (tx, definition) => tx.get(definition, 'tea');

  it('gives no number twice when its sequence is renamed', async () => {
    const former = article({ no: field.sequence('#') });
    const next = await inTurn(
      [former, creating({ id: 'tea' })],
      [former, async (tx) => tx.remove(await getting(tx, former))],
      [article({ number: field.sequence('#', { renamedFrom: 'no' }) }), creating({})],
    );
    expect(next.get('number')).to.equal('2');
  });

  it('counts on after numbers that were written while the field was no sequence', async () => {
    const counted = article({ no: field.sequence('#') });
    const next = await inTurn(
      [counted, creating({})],
      [article({ no: field.string() }), creating({ no: '2' })],
      [counted, creating({})],
    );
    expect(next.get('no')).to.equal('3');
  });

  it('sets aside a value under a former id, which then never replaces the present one', async () => {
    const former = article({ qty: field.integer() });
    const renamed = article({ stock: field.integer({ default: 0, renamedFrom: 'qty' }) }, { beforeCommit() {} });
    const tea = await inTurn(
      [renamed, creating({ id: 'tea', stock: 5 })],
      [former, setting('qty', 3)],
      [renamed, setting('stock', 0)],
      [renamed, getting],
    );
    expect([tea.get('stock'), tea.get('qty-former')]).to.deep.equal([0, 3]);
  });

  it('turns a parameter into rows, or back, only where it is empty', async () => {
    const [plain, rows] = [article({ x: field.stringList() }), article({ x: field.rows({ c: field.string() }) })];
    for (const [from, x, to] of [
      [plain, ['a'], rows],
      [rows, [{ c: 'a' }], plain],
    ]) {
      const error = await failureOf(inTurn([from, creating({ id: 'tea', x })], [to, getting]));
      expect(error.violations.map(({ field, rule }) => `${field} ${rule}`)).to.deep.equal(['x type']);
      const tea = await inTurn(
        [from, creating({ id: 'tea' })],
        [to, setting('x', [])],
        [from, setting('x', x)],
        [from, getting],
      );
      expect(toFlatJson(tea).x).to.deep.equal(x);
    }
  });

  it('takes bags that were made by hand for its rows, with all that they hold', async () => {
    await using session = await openSession(targetOn(undefined, 'EMPTY'), [FIRST]);
    const tea = resource('Article', 'tea');
    for (const n of [10, 2])
      tea
        .addParameterBag({ id: `offer${n}`, type: 'offers' })
        .setInteger('amount', n)
        .setString('by', 'ida');
    tea.addParameterBag({ id: 'offers' }).setInteger('amount', 1);
    await session.write((tx) => tx.add(tea));
    await session.write(async (tx) => tx.update((await tx.get(FIRST, 'tea')).set('offers', tea.get('offers'))));
    expect((await jsonIn(session)).offers.map(({ amount, by }) => amount + by)).to.deep.equal(['1', '2ida', '10ida']);
  });

  it('cannot be changed or removed by a transaction if it is defined in code', async () => {
    await using session = await openSession(targetOn(undefined, 'EMPTY'), [SECOND]);
    expect(await failureOf(session.write((tx) => tx.update(FIRST.template.getClone())))).to.be.instanceOf(RuleError);
    expect(await failureOf(session.write((tx) => tx.remove(SECOND.template)))).to.be.instanceOf(RuleError);
    await session.write((tx) => tx.update(SECOND.template.getClone()));
  });

  it('brings its elements in line in the same commit, and is refused if its rules cannot hold', async () => {
    await using session = await openSession(targetOn(undefined, 'EMPTY'));
    await session.write((tx) => tx.add(resource('Box', 'a').setString('size', '3')));
    expect((await failureOf(session.write((tx) => tx.add(ruled({ min: '4' }))))).violations[0]).to.include({
      locator: 'Resource/Box/a',
      rule: 'min',
    });
    expect(await failureOf(session.write((tx) => tx.add(ruled({ min: 'x' }))))).to.be.instanceOf(ValidationError);
    await session.write((tx) => tx.add(ruled({ min: '3' })));
    expect(await session.read(async (tx) => (await tx.getResourceBy('Box', 'a')).get('size'))).to.equal(3);
    await session.write((tx) => [tx.update(ruled(undefined)), tx.add(resource('Box', 'b').setString('size', 'any'))]);
  });

  for (const mode of ['CACHED', 'TRANSACTIONAL']) {
    it(`lets no commit pass under the former rules, on any agent (${mode})`, async () => {
      const target = targetOn(await STORES.PostgreSQL(), mode);
      await using first = await openSession(target);
      await using second = await openSession(target);
      for (let round = 0; round < 12; round++) {
        const adding = dawdle(round >> 1).then(() =>
          [first, second][round % 2].write((tx) => tx.add(resource('Box', 'a').setInteger('size', -1))),
        );
        const outcomes = await Promise.allSettled([
          dawdle(2).then(() => first.write((tx) => tx.add(ruled({ min: '0' })))),
          adding,
        ]);
        expect(outcomes.map(({ status }) => status)).to.have.members(['fulfilled', 'rejected']);
        await first.write((tx) => tx.remove(outcomes[0].status === 'fulfilled' ? ruled({}) : resource('Box', 'a')));
      }
    });
  }

  it('does not disturb other transactions if it has no rules', async () => {
    await using session = await openSession(targetOn(undefined, 'EMPTY'));
    await using tx = session.realm.openTx(session.user);
    tx.add(resource('Box', 'a'));
    await tx.flush();
    await session.write((other) => other.add(ruled(undefined)));
    await tx.commit().catch((error) => expect(error).not.to.be.instanceOf(ConflictError));
    expect(await session.read((other) => other.getCount('Resource', 'Box'))).to.equal(1);
  });
});

describe('the first content of a realm', () => {
  it('tells a function that it is imported', async () => {
    const actions: string[] = [];
    const target = targetOn(await STORES.SQLite(), 'CACHED', { dataStoreFile: 'model.xml' });
    mkdirSync(join(target.root, 'data'), { recursive: true });
    writeFileSync(join(target.root, 'data/model.xml'), toModelXml([resource('Article', 'tea')]));
    await using session = await openSession(target, [
      article({}, { beforeCommit: (_, __, tx) => actions.push(tx.action) }),
    ]);
    expect([(await jsonIn(session)).id, actions]).to.deep.equal(['tea', ['strolch import']]);
  });

  for (const [name, handler, mode] of [
    ['TRANSIENT', async () => undefined, 'TRANSIENT'],
    ...Object.entries(STORES).map(([store, made]) => [store, made, 'CACHED']),
  ] as any) {
    it(`keeps the rules of a template late in its file, or nothing is stored (${name})`, async () => {
      const target = targetOn(await handler(), mode, { dataStoreFile: 'Model.xml' });
      mkdirSync(join(target.root, 'data'));
      const write = (size: number) => {
        const others = times(1500, (n) => resource('Other', `${n}`.padEnd(name === 'XML' ? 1 : 100, '.'))).slice(
          name === 'XML' ? 1490 : 0,
        );
        writeFileSync(
          join(target.root, 'data/Model.xml'),
          toModelXml([
            resource('Box', 'a').setInteger('size', size),
            resource('Article', 'tea'),
            ...others,
            ruled({ min: '0' }),
          ]),
        );
      };
      write(-1);
      expect(await failureOf(openSession(target)))
        .to.be.instanceOf(ConfigurationError)
        .with.property('message')
        .that.includes('Resource/Box/a: size');
      write(1);
      await using session = await openSession(target, [SECOND]);
      expect(await jsonIn(session))
        .to.include({ stock: 7, number: '1' })
        .and.nested.include({ 'version.version': 0 });
    });
  }
});
