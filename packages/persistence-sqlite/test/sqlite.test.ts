import { copyFileSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toModelXml } from '@strolch/model';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { Database } from '@strolch/persistence-sqlite/internal';
import { defineService, ServiceHandler } from '@strolch/service';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import fc from 'fast-check';
import { anyElement, contentOf } from '../../../test-support/arbitraries.js';
import { folderWith } from '../../../test-support/files.js';
import { expectFormatSample } from '../../../test-support/format-sample.js';
import { eventually, failure, useTimeZone } from '../../../test-support/helpers.js';
import { book, bookKey, definitionWith } from '../../../test-support/runtime.js';

const newFile = () => join(folderWith(), 'store.sqlite');
const start = (dbFile: string, realm = {}) =>
  RuntimeMock.start(
    definitionWith(
      { dataStoreMode: 'CACHED', ...realm },
      { impl: SqlitePersistenceHandler, properties: { dbFile } },
      ServiceHandler,
    ),
  );
const write = (runtime, work) => runtime.runAsAgent((agent) => runtime.transaction(agent, work));
const quantities = (runtime) =>
  write(runtime, async (tx) => {
    const found = {};
    for await (const element of tx.stream('Resource')) found[element.id] = element.get('quantity');
    return found;
  });

function inspect<T>(file: string, work: (database: Database) => T): T {
  const database = new Database(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

describe('the SQLite store', () => {
  it('moves a steady load from its log into the file, and keeps every change of value and of shape', async () => {
    const file = newFile();
    await using runtime = await start(file);
    const ids = Array.from({ length: 600 }, (_, index) => `b${index}`);
    const change = (edit) =>
      write(runtime, async (tx) => {
        for (const id of ids) tx.update(edit(await tx.getResourceBy('Book', id)));
      });
    await write(runtime, (tx) => ids.forEach((id) => tx.add(book(id))));
    await change((one) => one.setString('shelf', 'a new parameter'));
    await eventually(() => readFileSync(file).includes('a new parameter'));
    await change((one) => Object.assign(one.setInteger('quantity', 7), { name: 'Renamed' }));

    const all = () => write(runtime, async (tx) => toModelXml(await tx.getAll(ids.map((id) => bookKey(id)))));
    const before = await all();
    await runtime.restart();
    expect(await all()).to.equal(before);
    await change((one) => one.setInteger('quantity', 8));
    await change((one) => one.setInteger('quantity', 9));
    await runtime.destroy();
    expect(existsSync(`${file}-wal`)).to.equal(false);
  });

  for (const zone of ['Asia/Kathmandu', 'America/Los_Angeles']) {
    describe(`in ${zone}`, () => {
      useTimeZone(zone);
      it('gives back any element unchanged after a restart', async () => {
        await using runtime = await start(newFile());
        const elements = [
          ...new Map(
            fc.sample(anyElement, { seed: zone.length, numRuns: 200 }).map((element) => [element.locator, element]),
          ).values(),
        ];
        await write(runtime, (tx) => elements.forEach((element) => tx.add(element)));
        await runtime.restart();
        expect((await write(runtime, (tx) => tx.getAll(elements))).map(contentOf)).to.deep.equal(
          elements.map(contentOf),
        );
      });
    });
  }

  for (const dataStoreMode of ['EMPTY', 'CACHED']) {
    it(`loses none of 64 × 50 concurrent increments without locks, in ${dataStoreMode}`, async () => {
      await using runtime = await start(newFile(), { dataStoreMode });
      await write(runtime, (tx) => tx.add(book('hot')));
      const addOne = defineService({
        name: 'test.AddOne',
        run: (_, context) =>
          context.transaction(async (tx) => {
            const hot = await tx.getResourceBy('Book', 'hot', true);
            tx.update(hot.setInteger('quantity', hot.getInteger('quantity') + 1));
          }),
      });
      const admin = await runtime.login('admin');
      const client = async () => {
        for (let i = 0; i < 50; i++) await runtime.doServiceAssertResult(admin, addOne);
      };
      await Promise.all(Array.from({ length: 64 }, client));
      expect(runtime.getRealm().statistics.retries).to.be.above(0);
      if (dataStoreMode === 'CACHED') await runtime.restart();
      expect(await quantities(runtime)).to.deep.equal({ hot: 3200 });
    });
  }

  it('loads the model file whole or not at all, and only into a new store', async () => {
    const [file, dataStoreFile] = [newFile(), join(folderWith(), 'model.xml')];
    const many = Array.from({ length: 3000 }, (_, index) => book(`b${index}`));
    writeFileSync(dataStoreFile, toModelXml([...many, book('last', 7)]).replace('"7"', '"x"'));
    expect((await failure(start(file, { dataStoreFile }))).message).to.include('"x" is not an Integer');

    writeFileSync(dataStoreFile, toModelXml([book('a', 1)]));
    await using runtime = await start(file, { dataStoreFile });
    expect(await quantities(runtime)).to.deep.equal({ a: 1 });
    await write(runtime, (tx) => tx.remove(bookKey('a')));
    await runtime.restart();
    expect(await quantities(runtime)).to.deep.equal({});
  });

  it('is in WAL mode, records its format, and can be read with plain SQL while it runs', async () => {
    const file = newFile();
    await using runtime = await start(file);
    await write(runtime, (tx) => tx.add(book('a', 4)));
    const queries = [
      'PRAGMA journal_mode',
      'SELECT version FROM strolch_format',
      'SELECT name FROM strolch_migrations',
      "SELECT content ->> '$.bags.parameters.quantity' FROM strolch_elements",
    ];
    expect(inspect(file, (database) => queries.map((query) => database.prepare(query).pluck().get()))).to.deep.equal([
      'wal',
      1,
      'format-1',
      4,
    ]);
  });

  it('refuses a second agent, also through a link, until the first has stopped', async () => {
    const [file, link] = [newFile(), newFile()];
    const first = await start(file);
    symlinkSync(file, link);
    for (const path of [file, link])
      expect((await failure(start(path))).message).to.include(`${file} is in use by another agent`);
    await first.destroy();
    await (await start(link)).destroy();
  });

  it('opens a store of format 1', async () => {
    const file = newFile();
    copyFileSync(join(import.meta.dirname, 'format-1.sqlite'), file);
    await using runtime = await start(file, { enableVersioning: true, enableAuditTrail: true });
    await expectFormatSample(runtime);
  });

  it('refuses a newer format and a file that is no database, and leaves them untouched', async () => {
    const [newer, text] = [newFile(), newFile()];
    await (await start(newer)).destroy();
    inspect(newer, (database) => database.exec('PRAGMA journal_mode = DELETE; UPDATE strolch_format SET version = 99'));
    writeFileSync(text, 'Dear reader, this is a letter and not a database.'.repeat(20));
    for (const [file, message] of [
      [newer, 'has the format version 99'],
      [text, 'file is not a database'],
    ]) {
      const before = readFileSync(file);
      expect(await failure(start(file)))
        .to.include({ code: 'STORE_FAILED' })
        .and.have.property('message')
        .that.includes(message);
      expect(readFileSync(file).equals(before)).to.equal(true);
    }
  });

  it('keeps nothing of a large commit that fails at its end', async () => {
    const file = newFile();
    await using runtime = await start(file);
    inspect(file, (database) =>
      database.exec(
        "CREATE TRIGGER refuse BEFORE INSERT ON strolch_elements WHEN new.id = 'b5999' BEGIN SELECT RAISE(ABORT, 'write error'); END",
      ),
    );
    const error = await failure(
      write(runtime, (tx) => Array.from({ length: 6000 }, (_, index) => tx.add(book(`b${index}`)))),
    );
    expect(error.message).to.include('nothing was applied: write error');
    await write(runtime, (tx) => tx.add(book('good', 3)));
    await runtime.restart();
    expect(await quantities(runtime)).to.deep.equal({ good: 3 });
  });

  it('lets nothing of a failed commit escape, and goes on', async () => {
    const file = newFile();
    await using runtime = await start(file);
    await write(runtime, (tx) => tx.add(book('a', 1)));
    inspect(file, (database) =>
      database.exec(
        "CREATE TRIGGER refuse BEFORE INSERT ON strolch_elements WHEN new.id = 'bad' BEGIN SELECT RAISE(ABORT, 'write error'); END",
      ),
    );
    const escaped: string[] = [];
    runtime.getRealm().observe('Resource', { add: () => escaped.push('observer') });
    const error = await failure(
      write(runtime, (tx) => {
        tx.update(book('a', 2));
        tx.add(book('bad'));
        tx.afterCommit(() => escaped.push('effect'));
      }),
    );
    await runtime.settle();
    expect([error.code, escaped, await quantities(runtime)]).to.deep.equal(['STORE_FAILED', [], { a: 1 }]);
    await write(runtime, (tx) => tx.add(book('good', 3)));
    await runtime.restart();
    expect(await quantities(runtime)).to.deep.equal({ a: 1, good: 3 });
  });
});
