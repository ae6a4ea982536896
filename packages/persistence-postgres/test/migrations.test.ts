import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Resource, toModelXml } from '@strolch/model';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { MigrationsHandler } from '@strolch/service';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { failure, signal } from '../../../test-support/helpers.js';
import { newDatabase } from '../../../test-support/postgres.js';
import { book, bookKey, definitionWith } from '../../../test-support/runtime.js';

const FOLDER = 'data/migrations/data/defaultRealm';

/** `models` are the migration files, by their names. */
function start(models = {}, properties = {}, { url = undefined, ...options }: any = {}) {
  const files = Object.entries<any>(models).map(([name, xml]) => [`${FOLDER}/${name}`, toXmlText(xml)]);
  const definition = definitionWith(
    { dataStoreMode: url ? 'CACHED' : 'EMPTY', enableVersioning: true },
    { impl: 'li.strolch.migrations.MigrationsHandler', properties },
    ...(url ? [{ impl: PostgresPersistenceHandler, properties: { 'db.url': url } }] : []),
  );
  return RuntimeMock.start({ ...definition, root: folderWith(Object.fromEntries(files)) }, options);
}

const toXmlText = (model) => (typeof model === 'string' ? model : toModelXml([model].flat()));
const pastOf = (runtime) =>
  runtime.runAsAgent((agent) =>
    runtime.read(agent, async (tx) => (await tx.getVersions(bookKey('a'))).map((version) => version.get('quantity'))),
  );
const adding = (version, amount) => ({
  version,
  async migrate(tx) {
    const element = await tx.getResourceBy('Book', 'a', true);
    tx.update(element.set('quantity', element.get('quantity') + amount));
  },
});

describe('migrations', () => {
  it('run by version at the start, files and code together, and not again after a restart', async () => {
    const models = { '1.10.0.xml': book('a', 30), '1.9.xml': book('a', 20), '0.1.0.xml': book('a', 10) };
    await using runtime = await start(
      { ...models, '1.10.0.a.xml': book('a', 40), 'README.md': 'Not one.' },
      { runMigrationsOnStart: true, codeMigrations: 'steps' },
      { url: await newDatabase(), register: { steps: [adding('1.9.0', 2), adding('1', 1)] } },
    );
    await runtime.restart();
    expect(await pastOf(runtime)).to.deep.equal([10, 11, 20, 22, 30, 40]);
    const handler = runtime.getComponent(MigrationsHandler);
    expect(await handler.getCurrentVersions()).to.deep.equal({ data: '1.10.0.a', code: '1.9.0' });
  });

  it('count the two kinds apart, also when a file brings the record of another realm', async () => {
    const foreign = new Resource({ id: 'migrations', name: 'M', type: 'Migrations' });
    await using runtime = await start({
      '2.0.0.xml': [book('a', 10), foreign.setString('currentCodeVersion', '9.0.0')],
    });
    const handler = runtime.getComponent(MigrationsHandler);
    const pending = [{ realm: 'defaultRealm', kind: 'data', version: '2.0.0' }];
    expect([await handler.getPendingMigrations(), await pastOf(runtime)]).to.deep.equal([pending, []]);
    expect(await handler.runMigrations()).to.deep.equal(pending);
    await handler.runCodeMigrations([adding('1.0.0', 1)]);
    expect(await pastOf(runtime)).to.deep.equal([10, 11]);
  });

  it('leave nothing of one that fails, and go on from there once it is mended', async () => {
    await using runtime = await start({ '1.xml': book('a', 10) }, { runMigrationsOnStart: true });
    const handler = runtime.getComponent(MigrationsHandler);
    const failing = { version: '2', migrate: (tx) => (tx.update(book('a', -1)), tx.update(book('missing'))) };
    expect((await failure(handler.runCodeMigrations([adding('1', 1), failing, adding('3', 3)]))).code).to.equal(
      'NOT_FOUND',
    );
    expect([await pastOf(runtime), (await handler.getCurrentVersions()).code]).to.deep.equal([[10, 11], '1.0.0']);
    await handler.runCodeMigrations([adding('1', 1), adding('2', 2), adding('3', 3)]);
    expect(await pastOf(runtime)).to.deep.equal([10, 11, 13, 16]);
  });

  it('commit once when two agents run them at the same moment', async () => {
    const url = await newDatabase();
    const both = [0, 1].map(() => start({ '1.xml': book('a', 10) }, { runMigrationsOnStart: true }, { url }));
    const [agents, entered] = [await Promise.all(both), [signal(), signal()]];
    await using first = agents[0];
    await using second = agents[1];
    const ran = await Promise.all(
      [first, second].map((runtime, index) => {
        const migrate = async (tx) => {
          entered[index].send();
          await Promise.all(entered);
          await adding('1', 1).migrate(tx);
        };
        return runtime.getComponent(MigrationsHandler).runCodeMigrations([{ version: '1', migrate }]);
      }),
    );
    expect(ran.flat()).to.have.length(1);
    for (const runtime of agents) {
      await runtime.getRealm().sync();
      expect(await pastOf(runtime)).to.deep.equal([10, 11]);
    }
  });

  it('are polled for, also after a faulty file', async () => {
    const properties = { pollMigrations: true, pollWait: 2 };
    await using runtime = await start({ '1.xml': '<StrolchModel>' }, properties, { clock: new ManualClock() });
    await runtime.advance(120_000);
    writeFileSync(join(runtime.root, FOLDER, '1.xml'), toXmlText(book('a', 10)));
    await runtime.advance(119_000);
    expect(await pastOf(runtime)).to.deep.equal([]);
    await runtime.advance(1000);
    expect(await pastOf(runtime)).to.deep.equal([10]);
  });

  it('stop the start if one is faulty or could never run', async () => {
    for (const [models, message] of [
      [{ 'v1.xml': book('a') }, 'v1.xml: "v1" is not a version'],
      [{ '1.xml': book('a'), '1.0.0.xml': book('b') }, 'both have the version 1.0.0'],
      [{ '0.xml': book('a') }, 'needs a version above 0.0.0'],
      [{ '1.xml': toXmlText(book('a', 7)).replace('"7"', '"x"') }, '1.xml:5:7'],
    ])
      expect((await failure(start(models, { runMigrationsOnStart: true }))).message).to.include(message);
  });
});
