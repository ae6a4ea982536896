import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OrderSearch, RealmHandler, relationParam, ResourceSearch } from '@strolch/agent';
import { defineTemplate, Duration, field } from '@strolch/model';
import { defineService, Type } from '@strolch/service';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';
import { startNode } from '../../../test-support/processes.js';

const RUNTIME = join(import.meta.dirname, 'runtime');

describe('RuntimeMock', () => {
  it('finds what the model includes from outside the runtime, as a test runtime of Java does', async () => {
    const model = (content: string) => `<StrolchModel>${content}</StrolchModel>`;
    const ball = (id: string) => `<Resource Id="${id}" Name="Bällchen" Type="Ball"/>`;
    const app = folderWith({
      'R&D ü/test/data/model.xml': model(`<IncludeFile file='sub/own.xml'/><IncludeFile file="../../main/ä.xml"/>`),
      'R&D ü/test/data/sub/own.xml': Buffer.from(
        `\uFEFF${model(`${ball('own')}<IncludeFile file="..\\..\\..\\main\\c.xml"/>`)}`,
        'utf16le',
      ),
      'R&D ü/main/ä.xml': model(`${ball('a')}<IncludeFile file="b.xml"/>`),
      'R&D ü/main/b.xml': model(ball('b')),
      'R&D ü/main/c.xml': model(ball('c')),
    });
    await using runtime = await RuntimeMock.start({
      root: join(app, 'R&D ü/test'),
      privileges: { users: [{ username: 'ida', password: 'ida', roles: ['Any'] }], roles: { Any: {} } },
      components: [{ impl: RealmHandler, properties: { dataStoreMode: 'TRANSIENT', dataStoreFile: 'model.xml' } }],
    });
    expect(await runtime.read(await runtime.login('ida'), (tx) => tx.getCount('Resource', 'Ball'))).to.equal(4);
  });

  it('needs nothing but templates to run a service under their rules', async () => {
    const Crate = defineTemplate('Resource', 'Crate', { weight: field.integer({ min: 1 }) });
    const addCrate = defineService({
      name: 'AddCrate',
      argument: Type.Object({ weight: Type.Integer() }),
      run: (values, { transaction }) => transaction((tx) => tx.create(Crate, values)),
    });
    await using runtime = await RuntimeMock.start({ templates: [Crate] });
    await runtime.runAsAgent(async (agent) => {
      expect((await runtime.doServiceAssertResult(agent, addCrate, { weight: 2 })).get('weight')).to.equal(2);
      expect((await runtime.doServiceAssertResultFailed(agent, addCrate, { weight: 0 })).message).to.include(
        'rule min',
      );
    });
  });

  it("loads a runtime's module of templates from the original folder, where its packages are", async () => {
    const configuration = readFileSync(join(RUNTIME, 'config/StrolchConfiguration.xml'), 'utf8');
    const folder = folderWith({
      'templates.js': `import { defineTemplate, field } from '@strolch/model';
        export const Crate = defineTemplate('Resource', 'Crate', { weight: field.integer({ default: 3 }) });`,
      'package.json': '{ "type": "module" }',
    });
    cpSync(RUNTIME, folder, { recursive: true });
    symlinkSync(join(import.meta.dirname, '../../../node_modules'), join(folder, 'node_modules'), 'junction');
    writeFileSync(
      join(folder, 'config/StrolchConfiguration.xml'),
      configuration.replace('<dataStoreMode>', '<templates>./templates.js</templates>$&'),
    );
    await using runtime = await RuntimeMock.start(folder);
    const crate = await runtime.read(await runtime.login('test'), (tx) => tx.getResourceTemplate('Crate', true));
    expect(crate.get('weight')).to.equal(3);
  });

  it('runs a shop that is made from templates, related, committed and searched', async () => {
    await using runtime = await RuntimeMock.start(RUNTIME);
    const clerk = await runtime.login('test');
    const orderId = await runtime.transaction(clerk, async (tx) => {
      const product = await tx.getResourceTemplate('Product', true);
      product.name = 'Tea';
      const articles = await Promise.all(
        [4.5, 8].map(async (price) =>
          (await tx.getResourceTemplate('Article', true)).setDouble('price', price).setRelation('product', product),
        ),
      );
      for (const article of articles) product.addRelation('articles', article);
      const customers = await Promise.all(
        ['Bern', 'Basel'].map(async (city) =>
          (await tx.getResourceTemplate('Customer', true)).setString('address', 'city', city),
        ),
      );
      const orders = await Promise.all(
        [0, 0, 1].map(async (index) =>
          (await tx.getOrderTemplate('Sale', true))
            .setRelation('customer', customers[index])
            .setRelations('articles', articles),
        ),
      );
      orders[1].state = 'Closed';
      [product, ...articles, ...customers, ...orders].forEach((element) => tx.add(element));
      return orders[0].id;
    });

    await runtime.read(clerk, async (tx) => {
      const open = new OrderSearch()
        .types('Sale')
        .stateIsIn('Created', 'Execution')
        .where(relationParam('customer', 'address', 'city').isEqualTo('Bern'));
      const order = await open.search(tx).toSingleton(true);
      expect(order.id).to.equal(orderId);
      expect((await tx.getResourceByRelation(order, 'customer', true)).getString('address', 'city')).to.equal('Bern');
      const articles = await tx.getResourcesByRelation(order, 'articles');
      expect(articles.map((article) => article.getDouble('price'))).to.deep.equal([4.5, 8]);
      expect((await tx.getResourceByRelation(articles[1], 'product', true)).name).to.equal('Tea');
      expect(await new ResourceSearch().types('Template').search(tx).count()).to.equal(3);
      expect((await failure(tx.getOrderByRelation(order, 'customer'))).message).to.include(
        'Resource-Ref, not Order-Ref',
      );
      expect([tx.hasPrivilege('Get', order), tx.hasPrivilege('Remove', order)]).to.deep.equal([true, false]);
    });
  });

  it('runs services, and asserts their outcome', async () => {
    await using runtime = await RuntimeMock.start(RUNTIME);
    const clerk = await runtime.login('test');
    const double = defineService({ name: 'test.Double', argument: Type.Number(), run: (value) => 2 * value });
    expect(await runtime.doServiceAssertResult(clerk, double, 2)).to.equal(4);
    expect(await runtime.doServiceAssertResultFailed(clerk, double, NaN)).to.include({ code: 'INVALID_INPUT' });
    expect((await failure(runtime.doServiceAssertResultFailed(clerk, double, 2))).message).to.include(
      'should have failed',
    );
    await runtime.logout(clerk);
    expect(await failure(runtime.doServiceAssertResult(clerk, double, 2))).to.include({ code: 'NOT_AUTHENTICATED' });
  });

  it('starts when a test runner has turned the packages into CommonJS', async () => {
    const script = `require('@strolch/testbase').RuntimeMock.start(process.argv[1]).then((runtime) => runtime.destroy())`;
    const child = startNode(['--require', 'tsx/cjs', '--eval', script, RUNTIME], {}, import.meta.dirname);
    expect([await child.ended, child.printed.stderr]).to.deep.equal([0, '']);
  });

  it('works on a copy, and removes it', async () => {
    const runtime = await RuntimeMock.start(RUNTIME);
    await runtime.login('test');
    expect(readdirSync(runtime.root).sort()).to.deep.equal(['config', 'data', 'temp']);
    await runtime.destroy();
    expect([existsSync(runtime.root), readdirSync(RUNTIME).sort()]).to.deep.equal([false, ['config', 'data']]);
  });

  it('advances a manual clock from timer to timer', async () => {
    const clock = new ManualClock(0);
    await using runtime = await RuntimeMock.start(RUNTIME, { clock });
    const clerk = await runtime.login('test');
    const fired: number[] = [];
    const note = () => void fired.push(clock.now());
    clock.schedule(2000, note);
    clock.schedule(500, () => void clock.schedule(clock.now() + 200, note));
    clock.schedule(900, note)();
    await runtime.advance(Duration.of({ minutes: 31 }));
    expect(fired).to.deep.equal([700, 2000]);
    expect(await failure(runtime.read(clerk, () => 1))).to.include({ code: 'NOT_AUTHENTICATED' });
  });
});
