import {
  createLogger,
  filter,
  param,
  parseFilter,
  referredBy,
  StrolchAgent,
  TemplateSearch,
  textSearch,
} from '@strolch/agent';
import { AccessDeniedError, UsageError, ValidationError } from '@strolch/errors';
import { Day, Resource } from '@strolch/model';
import { expect } from 'chai';
import { eventually } from '../test-support/helpers.js';
import { definitionWith } from '../test-support/runtime.js';
import { Article, Customer, Sale, SHOP } from '../test-support/shop-templates.js';
import { STORES, targetOn } from './stores.js';
import { dawdle, openSession, resource, times } from './workloads/session.js';

const BOOK = { objectType: 'Resource', type: 'Book' } as const;
const idsOf = async (found) => (await found.orderById().toList()).map(({ id }) => id);
const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail('It did not fail.'),
    (error) => error,
  );

async function start(properties = {}) {
  const warnings: any[] = [];
  const logger = Object.assign(createLogger({ level: 'silent' }), {
    warn: (...args) => warnings.push(args.at(-1)),
    child: () => logger,
  });
  const agent = new StrolchAgent({ logger, hashIterationsForTests: 10 });
  await agent.setup('dev', { ...definitionWith(properties), templates: SHOP });
  await agent.start();
  const [realm, admin] = [agent.getRealm(), await agent.privileges.authenticate('admin', 'admin')];
  const write = (work): Promise<any> => realm.transaction(admin, work);
  await write(async (tx) => {
    for (const [id, name, city] of [
      ['ida', 'Ida Müller', 'Bern'],
      ['emile', 'Émile', 'Genève'],
      ['arni', 'Ärni', 'Bern'],
      ['abt', 'Abt', null],
    ])
      await tx.create(Customer, { id, name, city, login: id });
    await tx.create(Article, {
      id: 'tea',
      sku: 'TE-1',
      price: '0.10',
      stock: 3,
      barcode: 2n ** 60n,
      bestBefore: '2027-03-01',
    });
    await tx.create(Article, { id: 'jam', sku: 'JA-1', price: '0.20', stock: 0, barcode: 1n, tags: ['sweet'] });
    const line = (article, quantity) => ({ article, quantity, price: '0.10' });
    await tx.create(Sale, { id: 's1', customer: 'ida', lines: [line('tea', 1), line('jam', 5)] });
    await tx.create(Sale, { id: 's2', customer: 'ida', state: 'Closed', lines: [line('tea', 7)] });
    await tx.create(Sale, { id: 's3', customer: 'emile', state: 'Closed' });
  });
  const read = (work): Promise<any> => realm.read(admin, work);
  return { agent, realm, admin, read, write, warnings, [Symbol.asyncDispose]: () => agent.destroy() };
}

describe('tx.find', () => {
  let shop: Awaited<ReturnType<typeof start>>;
  before(async () => void (shop = await start()));
  after(() => shop.agent.destroy());

  it('follows relations, rows and referrers, in text and in code', () =>
    shop.read(async (tx) => {
      const open = referredBy(Sale, 'customer', (sale) => sale.state.isEqualTo('Created'));
      const cases = [
        [Customer, `Sale.state = 'Created'`, () => open, ['ida']],
        [Customer, `Sale is empty`, () => referredBy(Sale, 'customer').not(), ['abt', 'arni']],
        [
          Customer,
          `name ~ 'muller' or city is empty`,
          (it) => it.name.holds('muller').or(it.city.isBlank()),
          ['abt', 'ida'],
        ],
        [Sale, `customer.city = 'Bern'`, (it) => it.customer.has((to) => to.city.isEqualTo('Bern')), ['s1', 's2']],
        [
          Sale,
          `lines.article = 'tea' and lines.quantity > 4`,
          (it) =>
            it.lines
              .has((line) => line.article.isEqualTo('tea'))
              .and(it.lines.has((line) => line.quantity.isGreaterThan(4))),
          ['s1', 's2'],
        ],
        [
          Sale,
          `lines has (article.stock > 0 and quantity > 4)`,
          (it) =>
            it.lines.has((line) =>
              line.article.has((to) => to.stock.isGreaterThan(0)).and(line.quantity.isGreaterThan(4)),
            ),
          ['s2'],
        ],
        [
          Article,
          `Sale.state = 'Closed'`,
          () => referredBy(Sale, 'lines.article', (sale) => sale.state.isIn(['Closed'])),
          ['tea'],
        ],
        [Article, `tags = 'sweet' and stock is not empty`, (it) => it.tags.listContains('sweet'), ['jam']],
      ] as const;
      for (const [template, text, code, ids] of cases)
        for (const where of [parseFilter(text), code])
          expect(await idsOf(tx.find(template, where)), text).to.deep.equal(ids);
    }));

  it('orders by several keys and along relations, as a phone book does', () =>
    shop.read(async (tx) => {
      const order = async (template, ...keys) =>
        (
          await tx
            .find(template)
            .orderBy(...keys)
            .toList()
        )
          .map(({ id }) => id)
          .join();
      expect(await order(Customer, 'name')).to.equal('abt,arni,emile,ida');
      expect(await order(Customer, '-city', '-name')).to.equal('emile,ida,arni,abt');
      expect(await order(Sale, 'customer.name', '-total')).to.equal('s3,s2,s1');
      expect(() => tx.find(Sale).orderBy('totl')).to.throw(ValidationError, 'Did you mean "total"?');
      expect(() => tx.find(Sale).orderBy('lines.quantity')).to.throw(ValidationError, 'single value');
    }));

  it('gives exact totals, also for groups', () =>
    shop.read(async (tx) => {
      const [articles, none] = [tx.find(Article), tx.find(Article, filter`stock > 9`)];
      expect([await articles.sum('price'), await none.sum('price')].map(String)).to.deep.equal(['0.30', '0.00']);
      expect([await articles.sum('barcode'), await articles.sum('stock')]).to.deep.equal([2n ** 60n + 1n, 3]);
      expect([await articles.min('bestBefore'), await articles.min('stock'), await none.max('price')]).to.deep.equal([
        Day.of('2027-03-01'),
        0,
        null,
      ]);
      expect([...(await tx.find(Customer).groupBy('city').count())]).to.deep.equal([
        [null, 1],
        ['Bern', 2],
        ['Genève', 1],
      ]);
      expect(String([...(await tx.find(Sale).groupBy('customer.city').sum('total'))])).to.equal(
        'Bern,1.30,Genève,0.00',
      );
      expect([...(await tx.find(Sale).groupBy('state').max('number'))]).to.deep.equal([
        ['Created', 'SO-00001'],
        ['Closed', 'SO-00003'],
      ]);
      expect((await failureOf(articles.sum('sku'))).message).to.include('no number');
    }));

  it('needs no privilege, unless it has a name', async () => {
    const guest = await shop.agent.privileges.authenticate('guest', 'guest');
    const mine = new TemplateSearch('shop.Mine', Customer, filter`login != $user`);
    expect(await shop.realm.read(guest, (tx) => tx.find(Customer).count())).to.equal(4);
    expect(await failureOf(shop.realm.read(guest, (tx) => mine.search(tx).count()))).to.be.instanceOf(
      AccessDeniedError,
    );
    expect(await shop.read((tx) => mine.search(tx).count())).to.equal(4);
  });

  it('refuses what is no filter', () =>
    shop.read((tx) => {
      for (const where of [`stock = 1`, { stock: 1 }, null, () => true, (it) => it.stok.isBlank()])
        expect(() => tx.find(Article, where)).to.throw(UsageError);
    }));

  it('refuses an operand that does not fit its field', () =>
    shop.read((tx) => {
      const wrong = [
        (it) => it.price.isGreaterThan('1,5'),
        (it) => it.bestBefore.isIn(['1.3.2028']),
        (it) => it.stock.isLessThan(undefined),
        (it) => it.sku.holds(undefined),
      ];
      for (const where of wrong)
        expect(() => tx.find(Article, where)).to.throw(ValidationError, 'cannot be compared with');
    }));

  it('runs a transaction again only if what it asked along a path has changed', async () => {
    const attemptsWhen = async (id: string, city: string) => {
      let attempts = 0;
      let interfere;
      const interfered = new Promise((resolve) => (interfere = resolve)).then(() =>
        shop.write(async (tx) => tx.update((await tx.get(Customer, id)).set('city', city))),
      );
      await shop.write(async (tx) => {
        attempts++;
        await tx
          .find(Sale, filter`customer.city = 'Zug'`)
          .orderBy('total')
          .first();
        interfere();
        await interfered;
        tx.addOrUpdate(resource('Note', 'n'));
      });
      return attempts;
    };
    expect([await attemptsWhen('abt', 'Chur'), await attemptsWhen('abt', 'Zug')]).to.deep.equal([1, 2]);
  });
});

describe('indexes', () => {
  const book = (at: number, id = `b${at}`) =>
    new Resource({ id, name: at === 77 ? 'Motörhead' : `Book ${at}`, type: 'Book' })
      .setInteger('shelf', at % 10)
      .setInteger('year', at);
  const declaration = (...on: string[]) =>
    resource('Index', 'books').setStringList(
      'on',
      on.map((part) => `Resource/Book/${part}`),
    );
  const newest = (tx) => tx.find(BOOK, filter`shelf = 3`).orderBy('-year');

  it('are named by a search that lacks them, are built while commits go on, and are then all that it reads', async () => {
    await using shop = await start({ slowSearchMs: 0 });
    await shop.write((tx) => times(6000, (at) => tx.add(book(at))));
    const explain = () =>
      shop.read((tx) => Promise.all([newest(tx).explain(1), tx.find(BOOK, textSearch('motorhead')).explain()]));
    expect((await explain()).map(({ advice }) => advice)).to.deep.equal([
      'Resource/Book/shelf+year',
      'Resource/Book/~',
    ]);
    await shop.read((tx) => Promise.all([newest(tx).first(), newest(tx).first()]));
    const logged = shop.warnings.filter((line) => line.includes('A search of Book'));
    expect(logged).to.have.length(1);
    expect(logged[0]).to.match(
      /looked at \d{3,} elements to find 1\. The index Resource\/Book\/shelf\+year would help\./,
    );

    await shop.write((tx) => tx.add(declaration('shelf+year', '~')));
    let changes = 0;
    for (; (await explain()).some(({ indexes }) => indexes.length === 0); await dawdle(1)) {
      const at = 10 * changes++;
      await shop.write(
        (tx) => (
          tx.remove(book(at + 3)),
          tx.update(book(at + 4).setInteger('shelf', 3)),
          tx.update(book(at + 13).setString('x', 'y'))
        ),
      );
    }
    expect(changes).to.be.above(0);
    expect(await explain()).to.deep.equal([
      { indexes: ['Resource/Book/shelf+year'], examined: 1, found: 1, advice: undefined },
      { indexes: ['Resource/Book/~'], examined: 1, found: 1, advice: undefined },
    ]);
    const [byIndex, byScan] = await shop.read((tx) =>
      Promise.all(
        [param('shelf').isEqualTo(3), param('shelf').isEqualTo(3).not().not()].map((where) =>
          tx
            .find(BOOK, where)
            .orderBy('year')
            .map(({ id }) => id)
            .toPaging(0, 600),
        ),
      ),
    );
    expect(byIndex).to.deep.equal(byScan).and.include({ size: 600 });
  });

  it('are advised only where they help, and no longer once they are there', async () => {
    await using shop = await start();
    await shop.write((tx) => times(3000, (at) => tx.add(book(at))));
    const cases = [
      ['year > 2990', 'name', 'year'],
      ['year > 10', 'name', 'name'],
      ['shelf = 1', '-year', 'shelf+year'],
      [`shelf = 7 and name ~ 'motor'`, 'name', '~'],
      ['year = 1 or year = 2', 'id', undefined],
    ];
    const explained = () =>
      shop.read((tx) =>
        Promise.all(cases.map(([text, key]) => tx.find(BOOK, parseFilter(text)).orderBy(key).explain(5))),
      );
    const advised = cases.flatMap(([, , on]) => on ?? []);
    expect((await explained()).map(({ advice }) => advice)).to.deep.equal(
      cases.map(([, , on]) => on && `Resource/Book/${on}`),
    );
    await shop.write((tx) => tx.add(declaration(...advised)));
    await eventually(async () => (await explained())[2].indexes.includes('Resource/Book/shelf+year'));
    for (const [at, { advice, examined }] of (await explained()).slice(0, 4).entries()) {
      expect(examined, cases[at][0]).to.be.below(30);
      expect(advice).to.not.equal(`Resource/Book/${cases[at][2]}`);
    }
  });

  it('bring a warning if they look misspelt', async () => {
    const slips = [
      'Order/Sale/totl',
      'Order/Sale/-total',
      'Order/Sale/customer.city',
      'Order/Sale/lines',
      'Order/Sael/total',
      'Resource/Sale/total',
    ];
    await using shop = await start({
      indexes: [...slips, 'Order/Sale/total', 'Order/Sale/relations/customer', 'Order/Sale/~', 'Order/Sale/remark'],
    });
    expect([
      ...new Set(shop.warnings.map((line) => /^The index (\S+) may be of no use/.exec(line)?.[1])),
    ]).to.have.members(slips);
  });

  it('wait for a type to tell its fields, and one that is faulty is left out', async () => {
    await using shop = await start({
      indexes: ['Resource/Book/shelf+year', 'Order/Sale/custmer+number', 'Order/Sale/customer+number'],
    });
    expect(shop.warnings[0]).to.include('Sale has no field "custmer". Did you mean "customer"?');
    await shop.write((tx) => times(50, (at) => tx.add(book(at))));
    await dawdle(20);
    const explained = await shop.read((tx) =>
      Promise.all(
        [newest(tx), tx.find(Sale, filter`customer = 'ida'`).orderBy('-number')].map((found) => found.explain(1)),
      ),
    );
    expect(explained.map(({ examined }) => examined)).to.deep.equal([1, 1]);
  });

  for (const indexes of [undefined, ['Resource/Book/shelf']]) {
    it(`let a cursor meet each element once while others come and go${indexes ? '' : ', as does a scan'}`, async () => {
      await using shop = await start(indexes && { indexes });
      await shop.write((tx) =>
        times(100, (at) => tx.add(book(at).setString('text', `${'lông '.repeat(at % 2 ? 30 : 400)}${at % 7}`))),
      );
      for (const key of ['-shelf', 'text']) {
        const seen: string[] = [];
        for (let [cursor, round] = [undefined, 0]; round === 0 || cursor; round++) {
          const page = await shop.read((tx) => tx.find(BOOK).orderBy(key).toCursorPage(7, cursor));
          seen.push(...page.data.map(({ id }) => id));
          cursor = page.next;
          expect(cursor ?? '').to.have.length.below(3000);
          await shop.write((tx) => {
            tx.addOrUpdate(book(3 * round, `a${round % 3}`));
            if (key === 'text' && round % 3 === 1) tx.remove(page.data.at(-1));
          });
        }
        expect(seen.filter((id) => id.startsWith('b'))).to.have.members(times(100, (at) => `b${at}`));
      }
      const { next } = await shop.read((tx) => tx.find(BOOK).toCursorPage(1));
      for (const cursor of [next, 'x', next.slice(0, -3), btoa('[1,2,3,4,5]')])
        expect(await failureOf(shop.read((tx) => tx.find(BOOK).orderBy('year').toCursorPage(1, cursor)))).to.include({
          field: 'cursor',
        });
    });
  }
});

describe('a TRANSACTIONAL realm', () => {
  it('gives whole answers from the portions in which SQLite looks at its rows', async () => {
    await using session = await openSession(targetOn(await STORES.SQLite(), 'TRANSACTIONAL'));
    const idOf = (at: number) => `b${10_000 + at}`;
    await session.write((tx) => times(3000, (at) => tx.add(resource('Book', idOf(at)).setInteger('year', at % 1100))));
    const many = parseFilter(times(11, (at) => `year = ${1089 + at}`).join(' or '));
    for (const where of [filter`year >= 1089`, many]) {
      await session.read(async (tx) => {
        const found = tx.find(BOOK, where);
        const firstBy = (key: string) =>
          found
            .orderBy(key)
            .map(({ id }) => id)
            .first(3);
        expect([await found.count(), (await found.toList()).length]).to.deep.equal([22, 22]);
        expect(await firstBy('-year')).to.deep.equal([1099, 2199, 1098].map(idOf));
        expect(await firstBy('id')).to.deep.equal([1089, 1090, 1091].map(idOf));
        expect(await firstBy('-id')).to.deep.equal([2199, 2198, 2197].map(idOf));
      });
    }
    const all = (tx) => tx.find(BOOK, filter`year >= 0`);
    expect(await session.read((tx) => all(tx).toSet())).to.have.length(3000);
  });

  it('stops at once after an index is declared', async function () {
    // Shorter than the pool's wait for a connection, which a store that closes too early would sit out.
    this.timeout(55_000);
    await using session = await openSession(targetOn(await STORES.PostgreSQL(), 'TRANSACTIONAL'));
    await session.write((tx) => {
      tx.add(resource('Book', 'b').setInteger('year', 1));
      tx.add(resource('Index', 'books').setStringList('on', ['Resource/Book/year', 'Resource/Book/~']));
    });
    await session.agent.stop();
    await session.agent.start();
    const user = await session.agent.privileges.authenticate('user', 'user');
    const { indexes } = await session.realm.read(user, (tx) => tx.find(BOOK).orderBy('year').explain(1));
    expect(indexes).to.deep.equal(['Resource/Book/year']);
  });
});
