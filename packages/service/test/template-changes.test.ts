import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLogger, StrolchAgent } from '@strolch/agent';
import { defineTemplate, field, parseModelXml, toFullJson } from '@strolch/model';
import { alignWithTemplatesCommand, clearModelService, exportModelService } from '@strolch/service';
import { importModelService, MigrationsHandler, ServiceHandler } from '@strolch/service';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { newDatabase } from '../../../test-support/postgres.js';
import { definitionWith } from '../../../test-support/runtime.js';

const model = (...elements: string[]) => `<StrolchModel>${elements.join('\n')}</StrolchModel>`;
const value = (id: string, type: string, text: string, more = '') =>
  `<Parameter Id="${id}" Name="N" Type="${type}" Value="${text}" ${more}/>`;
const bag = (content: string) => `<ParameterBag Id="parameters" Name="P" Type="Parameters">${content}</ParameterBag>`;
const resource = (id: string, type: string, content = '', more = '') =>
  `<Resource Id="${id}" Name="N" Type="${type}">${bag(content)}${more}</Resource>`;
const route = (...steps: string[]) =>
  `<Activity Id="Route" Name="N" Type="Template" TimeOrdering="Series">
    ${steps.map((id) => `<Action Id="${id}" Name="N" Type="Use"/>`).join('')}</Activity>`;

const PAGES = value('pages', 'Integer', '0');
const OLD = [resource('Book', 'Template', PAGES), route('pick'), '<Order Id="Loan" Name="N" Type="Template"/>'];
const POLICY = '<Policies><Policy Type="Pricing" Value="key:Flat"/></Policies>';
const NEW = [
  resource('Book', 'Template', value('pages', 'Long', '0') + value('shelf', 'String', 'A'), POLICY),
  route('pick', 'pack'),
  OLD[2]!,
  resource('Shelf', 'Template'),
  resource('stock', 'Report'),
];
const SEA = resource('sea', 'Book', value('pages', 'Integer', '300'));
const Article = defineTemplate('Resource', 'Article', {
  sku: field.string({ unique: true, renamedFrom: 'code' }),
  stock: field.integer({ min: 0, default: 0 }),
});

async function start(root: string, { realm = {}, templates = [] as any[], url = '', options = {} } = {}) {
  const lines: { level: number; msg: string }[] = [];
  const logger = createLogger({ level: 'warn', stream: { write: (line) => lines.push(JSON.parse(line)) } });
  const agent = new StrolchAgent({ logger, hashIterationsForTests: 10, ...options });
  const definition = definitionWith(
    { dataStoreMode: 'CACHED', dataStoreFile: 'model.xml', ...realm },
    url
      ? { impl: '@strolch/persistence-postgres#PostgresPersistenceHandler', properties: { 'db.url': url } }
      : { impl: '@strolch/persistence-sqlite#SqlitePersistenceHandler' },
    ServiceHandler,
    { impl: MigrationsHandler, properties: { runMigrationsOnStart: true } },
  );
  await agent.setup('dev', { ...definition, root, templates });
  await agent.start();
  const write = (work: (tx) => unknown): Promise<any> =>
    agent.privileges.runAsAgent((user) => agent.getRealm().transaction(user, work));
  return {
    write,
    sequence: agent.getRealm().sequence,
    warnings: () => lines.map(({ msg }) => msg).join('\n'),
    get: (type: string, id: string, kind = 'Resource') => write((tx) => tx.getBy(kind, type, id)),
    call: (service, argument): Promise<any> =>
      agent.privileges.runAsAgent(async (user) =>
        (await agent.getComponent(ServiceHandler).doService(user, service, argument)).orThrow(),
      ),
    [Symbol.asyncDispose]: () => agent.destroy(),
  };
}

/** A runtime whose store was filled from `first`, and whose model file then became `then`. */
async function upgraded(first: string[], then: string[]) {
  const root = folderWith({ 'data/model.xml': model(...first) });
  await (await start(root))[Symbol.asyncDispose]();
  writeFileSync(join(root, 'data/model.xml'), model(...then));
  return root;
}

const failureOf = (attempt: Promise<unknown>): Promise<any> =>
  attempt.then(
    () => expect.fail('It passed'),
    (error) => error,
  );
const FOLLOW = { realm: { followModelFile: true } };

describe('the model file of a store that exists', () => {
  it('is only compared, unless it is followed', async () => {
    const root = await upgraded([...OLD, resource('Gone', 'Template'), SEA], NEW);
    {
      await using app = await start(root);
      expect(app.warnings().split('\n')).to.have.length(5);
      expect(app.warnings())
        .to.include('Resource/Template/Book differs from that of the model file in pages, shelf, policy Pricing.')
        .and.include('step pack is added')
        .and.include('Resource/Template/Shelf of the model file is missing')
        .and.include('Resource/Report/stock of the model file is missing')
        .and.include('Resource/Template/Gone is not in the model file');
      expect(await app.get('Template', 'Shelf')).to.equal(undefined);
    }
    let sequence: number;
    {
      await using app = await start(root, { ...FOLLOW, templates: [Article] });
      const sea = await app.get('Book', 'sea');
      expect([sea.get('pages'), sea.get('shelf'), sea.version.version]).to.eql([300n, 'A', 1]);
      expect((await app.get('Template', 'Book')).getPolicyDef('Pricing')).to.equal('key:Flat');
      expect((await app.get('Template', 'Route', 'Activity')).elements.map(({ id }) => id)).to.eql(['pick', 'pack']);
      expect((await app.get('Report', 'stock')).name).to.equal('N');
      sequence = app.sequence;
    }
    await using app = await start(root, { ...FOLLOW, templates: [Article] });
    expect(app.sequence).to.equal(sequence);
    await app[Symbol.asyncDispose]();
    await using without = await start(root, FOLLOW);
    expect(without.warnings()).to.include('Resource/Template/Article has no definition here');
  });

  it('is applied with the definitions or not at all, and gives way to them', async () => {
    const first = [
      resource('Book', 'Template', value('pages', 'String', '')),
      resource('sea', 'Book', value('pages', 'String', 'many')),
    ];
    const filed = resource('Article', 'Template', PAGES, POLICY);
    const root = await upgraded(first, [...NEW, filed]);
    const { violations } = await failureOf(start(root, { ...FOLLOW, templates: [Article] }));
    expect(violations).to.have.length(1);
    expect(violations[0]).to.include({ locator: 'Resource/Book/sea', field: 'pages', rule: 'type', value: 'many' });
    {
      await using app = await start(root);
      expect(await app.get('Template', 'Article')).to.equal(undefined);
      await app.write(async (tx) => tx.update((await tx.getResourceBy('Book', 'sea')).set('pages', '12')));
    }
    await using app = await start(root, { ...FOLLOW, templates: [Article] });
    const template = await app.get('Template', 'Article');
    expect([template.hasParameter('sku'), template.hasParameter('pages'), template.getPolicyDef('Pricing')]).to.eql([
      true,
      false,
      'key:Flat',
    ]);
  });

  it('stops a start by its absence or its faults only if it is followed', async () => {
    const root = await upgraded(OLD, ['<Resource']);
    for (const spoil of [() => undefined, () => rmSync(join(root, 'data/model.xml'))]) {
      spoil();
      expect((await failureOf(start(root, FOLLOW))).message).to.include('model.xml');
      await using app = await start(root);
      expect(app.warnings()).to.include('could not be compared with its model file');
    }
  });

  it('is not parsed again while it and its includes stay the same, if it is large', async () => {
    const root = folderWith({
      'data/model.xml': model(`<!-- ${'padding '.repeat(40_000)} -->`, '<IncludeFile file="more.xml"/>'),
      'data/more.xml': model(...OLD),
    });
    const warningsOfStart = async () => {
      await using app = await start(root);
      return app.warnings();
    };
    expect(await warningsOfStart()).to.equal('');
    expect(await warningsOfStart()).to.equal('');
    const memo = join(root, 'temp/model-templates.defaultRealm.json');
    writeFileSync(memo, readFileSync(memo, 'utf8').replaceAll('pages', 'remembered'));
    expect(await warningsOfStart()).to.include('remembered is added');
    writeFileSync(join(root, 'data/more.xml'), model(...NEW));
    expect(await warningsOfStart())
      .to.include('shelf is added')
      .and.not.include('remembered');
    writeFileSync(memo, '{"stamps": [');
    expect(await warningsOfStart()).to.include('shelf is added');
    expect(existsSync(join(await upgraded(OLD, OLD), 'temp', 'model-templates.defaultRealm.json'))).to.equal(false);
  });

  it('is not taken back by an older agent on a shared store', async () => {
    const url = await newDatabase();
    const [older, newer] = [OLD, NEW].map((elements) => folderWith({ 'data/model.xml': model(...elements) }));
    for (const root of [older!, newer!]) await (await start(root, { ...FOLLOW, url }))[Symbol.asyncDispose]();
    {
      await using app = await start(older!, { ...FOLLOW, url });
      expect(app.warnings()).to.include("Activity/Template/Route of the realm defaultRealm is newer than this agent's");
      expect((await app.get('Template', 'Book')).hasParameter('shelf')).to.equal(true);
    }
    writeFileSync(join(older!, 'data/model.xml'), model(...OLD).replace('Id="Book" Name="N"', 'Id="Book" Name="Back"'));
    await using app = await start(older!, { ...FOLLOW, url });
    expect((await app.get('Template', 'Book')).hasParameter('shelf')).to.equal(false);
  });
});

describe('migrations and imports under rules', () => {
  const OLD_ARTICLE = resource('Article', 'Template', value('code', 'String', ''));
  const tea = (stock = '1') =>
    resource('tea', 'Article', value('code', 'String', 'T') + value('stock', 'String', stock));
  const migrating = (...elements: string[]) =>
    folderWith({ 'data/model.xml': model(...NEW), 'data/migrations/data/defaultRealm/1.0.0.xml': model(...elements) });

  it('leaves a defined or followed template out of an old migration, and tells when another is replaced', async () => {
    await using following = await start(migrating(OLD[0]!, OLD_ARTICLE, tea()), { ...FOLLOW, templates: [Article] });
    expect(following.warnings())
      .to.include('1.0.0.xml: Resource/Template/Book is left out, since it follows the model file')
      .and.include('Resource/Template/Article is left out, since it is defined in code');
    expect((await following.get('Template', 'Book')).hasParameter('shelf')).to.equal(true);
    const stored = await following.get('Article', 'tea');
    expect([stored.get('sku'), stored.get('stock')]).to.eql(['T', 1]);

    await using plain = await start(migrating(OLD[0]!, NEW[1]!));
    expect(plain.warnings())
      .to.include('Book of the model file has been replaced')
      .and.include('shelf is no longer defined')
      .and.not.include('Route');
    expect((await plain.get('Template', 'Book')).hasParameter('shelf')).to.equal(false);
  });

  it('refuses a migration and an import that break a rule', async () => {
    expect((await failureOf(start(migrating(tea('-1')), { templates: [Article] }))).violations[0].rule).to.equal('min');
    await using app = await start(migrating(tea()), { templates: [Article] });
    const xml = model(resource('other', 'Shelf'), resource('rice', 'Article', value('sku', 'String', 'T')));
    expect((await failureOf(app.call(importModelService, { xml }))).violations[0].rule).to.equal('unique');
    expect(await app.get('Shelf', 'other')).to.equal(undefined);
  });

  it('clears a realm but for its defined templates, and takes its export and an older one back', async () => {
    await using app = await start(migrating(tea()), { templates: [Article] });
    const contentOfTea = async () => toFullJson(await app.get('Article', 'tea'), { without: ['version'] });
    const before = await contentOfTea();
    const { exported } = await app.call(exportModelService, { file: 'all.xml' });
    await app.call(clearModelService, { select: { Resource: true, Order: true, Activity: true } });
    expect([await app.get('Article', 'tea'), await app.get('Template', 'Book')]).to.eql([undefined, undefined]);
    expect(await app.call(importModelService, { file: 'all.xml' })).to.eql({
      added: exported - 1,
      updated: 1,
      skipped: 0,
      warnings: [],
    });
    expect(await contentOfTea()).to.eql(before);

    const { skipped, warnings } = await app.call(importModelService, { xml: model(OLD_ARTICLE, tea('5')) });
    expect([skipped, warnings.length, (await app.get('Article', 'tea')).get('stock')]).to.eql([1, 1, 5]);
    expect(warnings[0].message).to.include('sku is renamed from code');
  });

  it('aligns along with a template that gains rules, carrying renamed values over and setting others aside', async () => {
    const ruled = resource(
      'Article',
      'Template',
      value('sku', 'String', 'none', 'RenamedFrom="code"') + value('stock', 'Integer', '0', 'Min="0"'),
    );
    await using app = await start(folderWith({ 'data/model.xml': model(OLD_ARTICLE, tea('plenty')) }));
    const command = alignWithTemplatesCommand({ setAside: true });
    await app.write((tx) => {
      tx.update(parseModelXml(model(ruled))[0]);
      tx.addCommand(command);
    });
    expect(command.alignment!.repairs.map(({ id, outcome, newValue }) => [id, outcome, newValue])).to.eql([
      ['sku', 'added', 'T'],
      ['stock', 'setAside', '0'],
    ]);
    const stored = await app.get('Article', 'tea');
    expect([stored.get('sku'), stored.get('stockAsString'), stored.hasParameter('code')]).to.eql([
      'T',
      'plenty',
      false,
    ]);
  });
});
