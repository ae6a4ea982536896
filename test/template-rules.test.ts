import { findReferrers, param, ResourceSearch } from '@strolch/agent';
import { AlreadyExistsError, RuleError, UsageError, ValidationError } from '@strolch/errors';
import { Day, Decimal, defineTemplate, field, fromTemplate, Resource, toFlatJson } from '@strolch/model';
import { expect } from 'chai';
import { MODES, STORES, targetOn } from './stores.js';
import { dawdle, openSession, randomFrom, times, type Session } from './workloads/session.js';

const Customer = defineTemplate('Resource', 'Customer', {
  login: field.string({ unique: { ignoreCase: true } }),
  since: field.day({ fixed: true, min: '2000-01-01' }),
  parent: field.toOne(() => Customer, { onRemove: 'cascade' }),
});
const Article = defineTemplate('Resource', 'Article', {
  sku: field.string({ required: true, unique: true, pattern: '^[A-Z]+\\d*$', maxLength: 8 }),
  price: field.decimal({ min: 0, uom: 'CHF' }),
  cost: field.decimal({ min: 0, hidden: true }),
  stock: field.integer({ min: 0, max: 1000, default: 0 }),
  unit: field.choice(['piece', 'kg']),
  shelf: field.integer({ unique: { with: ['maker'] } }),
  maker: field.toOne(Customer, { onRemove: 'clear' }),
  fans: field.toMany(Customer, { onRemove: 'clear' }),
});
const Sale = defineTemplate(
  'Order',
  'Sale',
  {
    number: field.sequence('SO-{year}-###'),
    customer: field.toOne(Customer),
    lines: field.rows(
      {
        article: field.toOne(Article),
        extra: field.toOne(Article, { onRemove: 'cascade' }),
        gift: field.toOne(Article, { onRemove: 'clear' }),
        quantity: field.integer({ min: 1, default: 1 }),
        price: field.decimal({ required: true }),
      },
      { maxLength: 3 },
    ),
    total: field.decimal({ default: 0 }),
  },
  {
    beforeCommit(sale, before) {
      if (before?.state === 'Closed') throw new RuleError('It is closed.');
      sale.set('total', Decimal.sum(sale.get('lines').map(({ price, quantity }) => price.times(quantity))));
    },
  },
);
const SHOP = [Sale];
const YEAR = new Date().getFullYear();

const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail('It passed.'),
    (error) => error,
  );
const brokenBy = (error) => error.violations.map(({ field, rule }) => `${field} ${rule}`);
const key = ({ objectType, type }, id: string) => ({ objectType, type, id });

const targets = [
  ['memory', async () => targetOn(undefined, 'EMPTY')] as const,
  ...Object.entries(STORES).flatMap(([store, handler]) =>
    MODES.map((mode) => [`${store}, ${mode}`, async () => targetOn(await handler(), mode)] as const),
  ),
];

for (const [name, newTarget] of targets) {
  describe(`the rules of templates (${name})`, () => {
    let shop: Session;
    before(async () => void (shop = await openSession(await newTarget(), SHOP)));
    after(() => shop.agent.destroy());
    beforeEach(() =>
      shop.write(async (tx) => {
        for (const { objectType, type } of [
          Customer,
          Article,
          Sale,
          { objectType: 'Resource', type: 'StrolchSequence' },
        ])
          for await (const element of tx.stream(objectType, type)) tx.remove(element);
      }),
    );
    const create = (definition, values) => shop.write((tx) => tx.create(definition, values));
    const change = (definition, id, values) =>
      shop.write(async (tx) => {
        const element = await tx.get(definition, id);
        for (const [name, value] of Object.entries(values)) element.set(name, value);
        tx.update(element);
      });
    const remove = (definition, id) => shop.write((tx) => tx.remove(key(definition, id)));
    const jsonOf = (definition, id): Promise<any> => shop.read(async (tx) => toFlatJson(await tx.get(definition, id)));

    it('name each element, field, rule and value at fault, and store nothing', async () => {
      const error = await failureOf(
        shop.write(async (tx) => {
          await tx.create(Customer, { id: 'ida' });
          await tx.create(Article, {
            id: 'a',
            sku: 'tea',
            price: -1,
            cost: -7,
            stock: 1001,
            unit: 'l',
            fans: ['ida', 'max'],
          });
          await tx.create(Article, { id: 'b', sku: ' ' });
          await tx.create(Sale, {
            lines: [{ price: 1 }, { price: 1, quantity: 0, article: 'c' }, { price: 1 }, { price: 1 }],
          });
        }),
      );
      expect(error).to.be.instanceOf(ValidationError);
      expect(brokenBy(error)).to.have.members([
        ...['sku pattern', 'price min', 'cost min', 'stock max', 'unit choices', 'fans target', 'sku required'],
        ...['lines[1].quantity min', 'lines[1].article target', 'lines maxLength'],
      ]);
      expect(error.message).to.include(
        'Resource/Article/a: price, which is "-1.00", breaks the rule min. It must be at least 0.',
      );
      expect(JSON.stringify([error.message, error.violations])).not.to.include('-7');
      expect(await shop.read((tx) => tx.getCount('Resource', 'Customer', 'Article'))).to.equal(0);
    });

    it('hold for updates and for elements that are made by hand', async () => {
      await create(Article, { id: 'a', sku: 'A' });
      await create(Customer, { id: 'ida' });
      await change(Customer, 'ida', { since: '2020-02-29' });
      expect(brokenBy(await failureOf(change(Article, 'a', { stock: -1 })))).to.deep.equal(['stock min']);
      expect(brokenBy(await failureOf(change(Customer, 'ida', { since: null })))).to.deep.equal(['since fixed']);

      const byHand = () =>
        new Resource({ id: 'b', name: 'B', type: 'Article' }).setString('price', '2.5').setString('note', 'kept');
      const add = (element) => shop.write((tx) => tx.add(element));
      expect(brokenBy(await failureOf(add(byHand().setString('stock', 'many'))))).to.deep.equal([
        'stock type',
        'sku required',
      ]);
      const inEuros = byHand().setString('sku', 'B');
      inEuros.getParameter('price', true).describe({ uom: 'EUR' });
      expect(brokenBy(await failureOf(add(inEuros)))).to.deep.equal(['price type']);
      await add(byHand().setString('sku', 'B'));
      expect(await jsonOf(Article, 'b')).to.deep.include({
        price: '2.50',
        stock: 0,
        unit: null,
        fans: [],
        note: 'kept',
      });
    });

    it('keep values unique, but for those that are unset', async () => {
      await create(Customer, { id: 'ida', login: 'Straße-Ä' });
      for (const login of [null, null, '', '']) await create(Customer, { login });
      expect(await failureOf(create(Customer, { login: 'STRASSE-a\u0308' }))).to.be.instanceOf(AlreadyExistsError);
      await create(Article, { id: 'a', sku: 'A', shelf: 1, maker: 'ida' });
      await create(Article, { id: 'b', sku: 'B', shelf: 1 });
      await create(Article, { id: 'c', sku: 'C', shelf: 1 });
      const error = await failureOf(change(Article, 'b', { sku: 'A', maker: 'ida' }));
      expect(brokenBy(error)).to.deep.equal(['sku unique', 'shelf unique']);
      expect(error.message).to.include('Resource/Article/a has it already with the same maker.');
    });

    it('are judged on what a transaction leaves', async () => {
      await shop.write(async (tx) => {
        await tx.create(Article, { id: 'a', sku: 'A', maker: 'ida' });
        await tx.create(Article, { id: 'b', sku: 'A' }).then((b) => tx.flush().then(() => b.set('sku', 'B')));
        await tx.create(Customer, { id: 'ida' });
      });
      await shop.write(async (tx) => {
        tx.update((await tx.get(Article, 'a')).set('sku', 'B'));
        tx.update((await tx.get(Article, 'b')).set('sku', 'A'));
      });
      await shop.write(async (tx) => {
        await tx.create(Article, { id: 'c', sku: 'A' });
        tx.remove(key(Article, 'b'));
      });
      expect([(await jsonOf(Article, 'a')).sku, (await jsonOf(Article, 'c')).sku]).to.deep.equal(['B', 'A']);
    });

    it('refuse, clear or cascade a removal, in lists and rows too', async () => {
      await shop.write(async (tx) => {
        for (const [id, parent] of [['top'], ['mid', 'top'], ['low', 'mid'], ['other']])
          await tx.create(Customer, { id, parent });
        for (const id of ['A', 'B', 'C'])
          await tx.create(Article, { id, sku: id, maker: 'mid', fans: ['low', 'other'] });
        await tx.create(Sale, {
          id: 's',
          customer: 'low',
          lines: [
            { extra: 'B', price: 5 },
            { article: 'A', gift: 'C', price: 2 },
          ],
        });
      });
      const referrers = await shop.read((tx) => findReferrers(tx, key(Article, 'A')));
      expect(referrers.map(({ element, relation }) => [element.id, relation])).to.deep.equal([['s', 'lines.article']]);
      const refused = await failureOf(remove(Customer, 'top'));
      expect(refused)
        .to.be.instanceOf(RuleError)
        .with.property('message')
        .that.includes('Customer low cannot be removed');
      expect(brokenBy(await failureOf(remove(Article, 'A')))).to.deep.equal(['lines[1].article onRemove']);

      await shop.write(async (tx) => {
        for (const gone of [key(Customer, 'top'), key(Article, 'B'), key(Article, 'C')]) tx.remove(gone);
        tx.update((await tx.get(Sale, 's')).set('customer', 'other'));
      });
      expect(await shop.read((tx) => tx.getCount('Resource', 'Customer'))).to.equal(1);
      expect(await jsonOf(Article, 'A')).to.deep.include({ maker: null, fans: ['other'] });
      const lines = [{ article: 'A', extra: null, gift: null, quantity: 1, price: '2.00' }];
      expect(await jsonOf(Sale, 's')).to.deep.include({ lines, total: '2.00' });
    });

    it("run a template's function with the former state", async () => {
      const sale = await create(Sale, { id: 's', state: 'Closed', total: 99, lines: [{ price: '0.10', quantity: 3 }] });
      expect(String(sale.get('total'))).to.equal('0.30');
      expect(await failureOf(change(Sale, 's', { lines: [] }))).to.have.property('message', 'It is closed.');
      expect(brokenBy(await failureOf(create(Sale, { lines: [{}] })))).to.deep.equal(['lines[0].price required']);
    });

    it('let one of 40 racing creates have a SKU', async () => {
      const outcomes = await Promise.allSettled(times(40, () => create(Article, { sku: 'A' })));
      const refused = outcomes.filter((outcome: any) => outcome.reason instanceof AlreadyExistsError);
      expect([refused.length, await shop.read((tx) => tx.getCount('Resource', 'Article'))]).to.deep.equal([39, 1]);
    });

    it('leave no relation without its target, whoever comes first', async () => {
      const random = randomFrom(3);
      await shop.write((tx) => Promise.all(times(10, (n) => tx.create(Article, { id: `${n}`, sku: `A${n}` }))));
      const late = (work) => dawdle(random(4)).then(work);
      await Promise.allSettled(
        times(10, (n) => [
          late(() => create(Sale, { id: `${n}`, lines: [{ article: `${n}`, price: 1 }] })),
          late(() => remove(Article, `${n}`)),
        ]).flat(),
      );
      for (let n = 0; n < 10; n++)
        await shop.read(async (tx) =>
          expect(await tx.has(key(Sale, `${n}`))).to.equal(await tx.has(key(Article, `${n}`))),
        );
    });

    it('give numbers without gaps or repeats, under rollbacks and retries', async () => {
      const attempt = (n: number) => {
        const madeOutside = fromTemplate(Sale.template);
        return shop.write(async (tx) => {
          const dropped = await tx.create(Sale, {});
          if (n % 2 === 0) tx.add(madeOutside);
          else await tx.create(Sale, {});
          tx.remove(dropped);
          if (n % 4 === 3) throw new Error('Rolled back.');
        });
      };
      await Promise.allSettled(times(16, attempt));
      const numbers: string[] = [];
      await shop.read(async (tx) => {
        for await (const sale of tx.stream('Order', 'Sale')) numbers.push(sale.get('number'));
      });
      expect(numbers.sort()).to.deep.equal(times(12, (n) => `SO-${YEAR}-${String(n + 1).padStart(3, '0')}`));
    });

    it('go on after an imported number, and count each year by itself', async () => {
      const imported = (number: string) => fromTemplate(Sale.template).set('number', number);
      await shop.write((tx) =>
        [`SO-${YEAR}-999`, 'SO-1999-5000', 'old 7'].forEach((number) => tx.add(imported(number))),
      );
      await remove({ objectType: 'Resource', type: 'StrolchSequence' }, `Order/Sale/number/${YEAR}`);
      const { id } = await create(Sale, {});
      expect((await jsonOf(Sale, id)).number).to.equal(`SO-${YEAR}-1000`);
      expect(brokenBy(await failureOf(change(Sale, id, { number: 'mine' })))).to.deep.equal(['number fixed']);
      expect(brokenBy(await failureOf(create(Sale, { number: 'mine', totl: 1 })))).to.deep.equal([
        'number type',
        'totl type',
      ]);
    });

    it('search and order a Decimal as a number, and leave out what is unset', async () => {
      const huge = '12345678901234567890.0';
      await shop.write(async (tx) => {
        for (const [id, price] of Object.entries({ A: `${huge}2`, B: '9.5', C: null, D: 10, E: `${huge}1`, F: 0 }))
          await tx.create(Article, { id, sku: id, price });
        for (const [id, since] of Object.entries({ x: '2020-01-02', y: null }))
          await tx.create(Customer, { id, since });
      });
      const found = (condition, type = 'Article') =>
        shop.read(async (tx) =>
          (await new ResourceSearch().types(type).where(condition).search(tx).orderByParam('price').toList())
            .map(({ id }) => id)
            .join(''),
        );
      const price = param('price');
      expect(await found(price.isGreaterThan(9))).to.equal('BDEA');
      expect(await found(price.isLessThan(`${huge}2`))).to.equal('FBDE');
      expect(await found(price.isIn([Decimal.of('9.500'), '10', `${huge}1`]))).to.equal('BDE');
      expect([await found(price.isEqualTo(0)), await found(price.isMissing())]).to.deep.equal(['F', 'C']);
      expect(await found(param('since').isLessThan(Day.of('2021-01-01')), 'Customer')).to.equal('x');
    });
  });
}

describe('the rules of templates', () => {
  const inMemory = (...templates) => openSession(targetOn(undefined, 'EMPTY', { enableVersioning: true }), templates);

  it('hold across agents', async () => {
    const handler = await STORES.PostgreSQL();
    await using first = await openSession(targetOn(handler, 'CACHED'), SHOP);
    await using second = await openSession(targetOn(handler, 'TRANSACTIONAL'), SHOP);
    const onBoth = (work) => Promise.allSettled(times(40, (n) => [first, second][n % 2].write(work)));
    const passed = (outcomes) => outcomes.filter(({ status }) => status === 'fulfilled').map(({ value }) => value);
    expect(passed(await onBoth((tx) => tx.create(Article, { sku: 'A' })))).to.have.length(1);
    const numbers = passed(await onBoth(async (tx) => (await tx.create(Sale, {})).get('number')));
    expect(numbers.sort()).to.deep.equal(times(40, (n) => `SO-${YEAR}-${String(n + 1).padStart(3, '0')}`));
  });

  it('hold for a revert, and for a transaction without retry', async () => {
    await using shop = await inMemory(Article);
    await shop.write((tx) => tx.create(Article, { id: 'a', sku: 'A' }));
    await shop.write(async (tx) => {
      tx.update((await tx.get(Article, 'a')).set('sku', 'B'));
      await tx.create(Article, { sku: 'A' });
    });
    expect(await failureOf(shop.write((tx) => tx.revertToVersion(key(Article, 'a'), 0)))).to.be.instanceOf(
      AlreadyExistsError,
    );
    await using tx = shop.realm.openTx(shop.user);
    tx.update((await tx.get(Article, 'a')).set('stock', -1));
    expect(await failureOf(tx.commit())).to.be.instanceOf(ValidationError);
  });

  it('hold for what a function writes, and end functions that never come to rest', async () => {
    const Move = defineTemplate(
      'Order',
      'Move',
      { article: field.toOne(Article, { required: true }), by: field.integer({ default: 0 }) },
      {
        async beforeCommit(move, before, tx) {
          const article = await tx.getResourceByRelation(move, 'article', true);
          tx.update(article.set('stock', article.get('stock') + move.get('by') - (before?.get('by') ?? 0)));
        },
      },
    );
    const Rabbit = defineTemplate(
      'Resource',
      'Rabbit',
      {},
      { beforeCommit: async (_, __, tx) => void (await tx.create(Rabbit, {})) },
    );
    await using shop = await inMemory(Move, Rabbit);
    await shop.write((tx) =>
      Promise.all([tx.create(Move, { article: 'a', by: 5 }), tx.create(Article, { id: 'a', sku: 'A' })]),
    );
    const error = await failureOf(shop.write((tx) => tx.create(Move, { article: 'a', by: -6 })));
    expect(error.violations).to.deep.equal([
      { locator: 'Resource/Article/a', field: 'stock', rule: 'min', value: '-1', message: 'It must be at least 0.' },
    ]);
    expect(await failureOf(shop.write((tx) => tx.create(Rabbit, {})))).to.be.instanceOf(UsageError);
  });

  it('keep a function from putting back a relation whose target is removed', async () => {
    const Tag = defineTemplate(
      'Resource',
      'Tag',
      { on: field.toOne(Customer, { onRemove: 'clear' }) },
      { beforeCommit: (tag, before) => void tag.set('on', tag.get('on') ?? before?.get('on') ?? null) },
    );
    await using shop = await inMemory(Tag);
    await shop.write((tx) => Promise.all([tx.create(Customer, { id: 'c' }), tx.create(Tag, { on: 'c' })]));
    expect(brokenBy(await failureOf(shop.write((tx) => tx.remove(key(Customer, 'c')))))).to.deep.equal(['on target']);
  });

  it('take 0 and -0 for the same value', async () => {
    const Mark = defineTemplate('Resource', 'Mark', { at: field.float({ unique: true }) });
    for (const [first, second] of [
      [0, -0],
      [-0, 0],
    ]) {
      await using shop = await inMemory(Mark);
      await shop.write((tx) => tx.create(Mark, { at: first }));
      expect(brokenBy(await failureOf(shop.write((tx) => tx.create(Mark, { at: second }))))).to.eql(['at unique']);
    }
  });

  it('tell a date in 1970 from one that is unset', async () => {
    const Event = defineTemplate('Resource', 'Event', { at: field.date() });
    await using shop = await inMemory(Event);
    await shop.write((tx) => Promise.all([tx.create(Event, { id: 'epoch', at: new Date(0) }), tx.create(Event, {})]));
    const found = await shop.read((tx) =>
      new ResourceSearch().types('Event').where(param('at').isBefore(new Date())).search(tx).toList(),
    );
    expect(found.map(({ id }) => id)).to.deep.equal(['epoch']);
  });

  it('hold after any run of racing transactions', async () => {
    await using shop = await openSession(targetOn(await STORES.SQLite(), 'TRANSACTIONAL'), SHOP);
    const random = randomFrom(7);
    const [some, maybe] = [() => `${random(5)}`, (value) => (random(3) === 0 ? null : value)];
    const VALUES = new Map<any, () => object>([
      [Customer, () => ({ login: maybe(['a', 'A', 'b', 'c'][random(4)]), parent: random(3) === 0 ? some() : null })],
      [
        Article,
        () => ({
          sku: `A${random(8)}`,
          stock: random(9) - 1,
          shelf: random(2),
          maker: maybe(some()),
          fans: times(random(2), some),
        }),
      ],
      [
        Sale,
        () => ({
          lines: times(random(3), () => ({ [['article', 'extra', 'gift'][random(3)]]: some(), price: random(9) })),
        }),
      ],
    ]);
    const step = () => {
      const [definition, make] = [...VALUES][random(3)];
      const [id, values, removes] = [some(), make(), definition !== Sale && random(4) === 0];
      return async (tx) => {
        const element = await tx.get(definition, id, false);
        if (!element) await tx.create(definition, { id, ...values });
        else if (removes) tx.remove(element);
        else tx.update(Object.entries(values).reduce((changed, [name, value]) => changed.set(name, value), element));
      };
    };
    let commits = 0;
    for (let round = 0; round < 60; round++) {
      const run = (steps) =>
        shop.write((tx) => steps.reduce((done, next) => done.then(() => next(tx)), Promise.resolve()));
      for (const outcome of await Promise.allSettled(times(4, () => run(times(1 + random(2), step))))) {
        if (outcome.status === 'fulfilled') commits++;
        else expect(outcome.reason, outcome.reason.stack).to.have.property('violations');
      }
      const [customers, articles, sales]: any[][] = await Promise.all(
        [Customer, Article, Sale].map(({ objectType, type }) =>
          shop.read(async (tx) =>
            (await tx.getAll(times(5, (id) => ({ objectType, type, id: `${id}` }))))
              .filter(Boolean)
              .map((one) => toFlatJson(one)),
          ),
        ),
      );
      const distinct = (values) => expect(new Set(values.filter(Boolean)).size).to.equal(values.filter(Boolean).length);
      const within = (all, ids) =>
        expect(all.map(({ id }) => id)).to.include.members([...new Set(ids.filter(Boolean))]);
      distinct(customers.map(({ login }) => login?.toLowerCase()));
      distinct(articles.map(({ sku }) => sku));
      distinct(articles.map(({ shelf, maker }) => maker && `${shelf}/${maker}`));
      within(customers, [
        ...customers.map(({ parent }) => parent),
        ...articles.flatMap(({ maker, fans }) => [maker, ...fans]),
      ]);
      within(
        articles,
        sales.flatMap(({ lines }) => lines.flatMap(({ article, extra, gift }) => [article, extra, gift])),
      );
      for (const { stock } of articles) expect(stock).to.be.at.least(0);
      for (const { lines, total } of sales)
        expect(Number(total)).to.equal(lines.reduce((sum, { price }) => sum + Number(price), 0));
      expect(sales.map(({ number }) => Number(number.slice(-3))).sort()).to.deep.equal(
        times(sales.length, (n) => n + 1),
      );
    }
    expect(commits).to.be.within(60, 200);
  });

  it('are not kept silently for a template that the agent was not given', async () => {
    await using shop = await inMemory(Customer);
    expect(await failureOf(shop.write((tx) => tx.create(Article, { sku: 'A' }))))
      .to.be.instanceOf(UsageError)
      .with.property('message')
      .that.includes('is not among the templates');
  });
});
