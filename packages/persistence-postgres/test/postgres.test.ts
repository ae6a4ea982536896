import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import fc from 'fast-check';
import { anyElement, contentOf } from '../../../test-support/arbitraries.js';
import { expectFormatSample } from '../../../test-support/format-sample.js';
import { failure } from '../../../test-support/helpers.js';
import { newDatabase, query } from '../../../test-support/postgres.js';
import { book, definitionWith } from '../../../test-support/runtime.js';
import { start, write } from './support.js';

const tablesIn = async (url: string) =>
  (
    await query(
      url,
      "SELECT schemaname || '.' || tablename AS name FROM pg_tables WHERE schemaname !~ '^(pg_|information)' ORDER BY 1",
    )
  ).map(({ name }) => name);

describe('the PostgreSQL store', () => {
  it('gives back any element unchanged, and holds values that plain SQL can read', async () => {
    const url = await newDatabase();
    await using runtime = await start({ 'db.url': url });
    const elements = [
      ...new Map(
        fc.sample(anyElement, { seed: 5, numRuns: 200 }).map((element) => [element.locator, element]),
      ).values(),
    ];
    await write(runtime, (tx) => [...elements, book('a', 4)].forEach((element) => tx.add(element)));
    await runtime.restart();
    expect((await write(runtime, (tx) => tx.getAll(elements))).map(contentOf)).to.deep.equal(elements.map(contentOf));
    const rows = await query(
      url,
      "SELECT name, content -> 'bags' -> 'parameters' ->> 'quantity' AS quantity FROM strolch_elements WHERE type = 'Book'",
    );
    expect(rows).to.deep.equal([{ name: 'Book a', quantity: '4' }]);
    expect((await tablesIn(url)).filter((name) => !name.startsWith('public.strolch_'))).to.deep.equal([]);
  });

  it('reports a row that was damaged by hand, and goes on reading the others', async () => {
    const url = await newDatabase();
    await using runtime = await start({ 'db.url': url }, {}, { dataStoreMode: 'TRANSACTIONAL' });
    await write(runtime, (tx) => ['a', 'b', 'c'].forEach((id) => tx.add(book(id, 1))));
    const scanned = () =>
      write(runtime, async (tx) => {
        const ids: string[] = [];
        for await (const { id } of tx.stream('Resource', 'Book')) ids.push(id);
        return ids;
      });
    await query(url, "UPDATE strolch_elements SET layout = 'oops' WHERE id = 'b'");
    expect(await failure(scanned())).to.include({ code: 'STORE_FAILED' });
    await query(url, "DELETE FROM strolch_elements WHERE id = 'b'");
    expect(await scanned()).to.deep.equal(['a', 'c']);
  });

  it("takes Java's settings, from the file or from the environment", async () => {
    const url = await newDatabase();
    await query(url, 'CREATE SCHEMA shop');
    const { host, pathname } = new URL(url);
    const jdbc = `jdbc:postgresql://${host}${pathname}?currentSchema=shop`;
    await using first = await start({
      'db.url': jdbc,
      'db.username': 'strolch',
      'db.password': 'p@ss/word',
      'db.pool.maximumPoolSize': 2,
      allowSchemaDrop: true,
    });
    await write(first, (tx) => tx.add(book('a')));
    await using second = await start(
      { 'db.useEnv': true, 'db.url': 'ignored' },
      { variables: { DB_URL: jdbc, DB_USERNAME: 'strolch' } },
    );
    expect(await write(second, (tx) => tx.getCount('Resource'))).to.equal(1);
    expect(await tablesIn(url))
      .to.include('shop.strolch_elements')
      .and.not.include('public.strolch_elements');
  });

  it('serves some realms while others have another store or mode', async () => {
    const url = await newDatabase();
    const realms = {
      realms: 'defaultRealm, b, c',
      dataStoreMode: 'CACHED',
      persistenceHandler: 'Server',
      'dataStoreMode.b': 'TRANSACTIONAL',
      'persistenceHandler.b': 'Server',
      'dataStoreMode.c': 'CACHED',
      'persistenceHandler.c': 'File',
    };
    const server = { name: 'Server', impl: PostgresPersistenceHandler, properties: { 'db.url': url, 'db.url.b': url } };
    await using runtime = await RuntimeMock.start(
      definitionWith(realms, server, { name: 'File', impl: SqlitePersistenceHandler }),
    );
    for (const [index, realm] of ['defaultRealm', 'b', 'c'].entries())
      await write(runtime, (tx) => tx.add(book('a', index)), realm);
    await runtime.restart();
    const quantities = ['defaultRealm', 'b', 'c'].map((realm) =>
      write(runtime, async (tx) => (await tx.getResourceBy('Book', 'a')).get('quantity'), realm),
    );
    expect(await Promise.all(quantities)).to.deep.equal([0, 1, 2]);
    expect(await query(url, "SELECT realm FROM strolch_elements WHERE type = 'Book' ORDER BY 1")).to.deep.equal([
      { realm: 'b' },
      { realm: 'defaultRealm' },
    ]);
  });

  it('says what is wrong with a database, without its password', async () => {
    const [empty, latin, java] = [
      await newDatabase(),
      await newDatabase("TEMPLATE template0 ENCODING 'LATIN1'"),
      await newDatabase(),
    ];
    await query(java, 'CREATE TABLE db_version (id serial); CREATE TABLE resources (id text)');
    for (const [properties, message] of [
      [{ 'db.url': 'mysql://u:secret@localhost/x' }, 'The property db.url of PersistenceHandler is no PostgreSQL URL.'],
      [{ 'db.url': `${empty}_not` }, '_not" does not exist'],
      [{ 'db.url': empty, allowSchemaCreation: false }, 'Set allowSchemaCreation to true.'],
      [{ 'db.url': latin }, 'is LATIN1, which cannot hold all text'],
      [{ 'db.url': java }, 'Import them with: strolch import'],
      [{ 'db.url': java }, 'Import them with: strolch import'],
    ] as const) {
      expect((await failure(start(properties))).message)
        .to.include(message)
        .and.not.include('secret');
    }
    expect(await tablesIn(empty)).to.deep.equal([]);
  });

  it('opens a store of format 2', async () => {
    const url = await newDatabase();
    await query(url, readFileSync(join(import.meta.dirname, 'format-2.sql'), 'utf8'));
    const properties = { 'db.url': url, allowSchemaMigration: false };
    await using runtime = await start(properties, {}, { enableVersioning: true, enableAuditTrail: true });
    await expectFormatSample(runtime);
  });

  it('opens a store of format 1, and refuses a newer one untouched', async () => {
    const url = await newDatabase();
    await query(url, readFileSync(join(import.meta.dirname, 'format-1.sql'), 'utf8'));
    const runtime = await start({ 'db.url': url }, {}, { enableVersioning: true, enableAuditTrail: true });
    await expectFormatSample(runtime).finally(() => runtime.destroy());

    await query(url, 'UPDATE strolch_format SET version = 99');
    const content = () => query(url, 'SELECT * FROM strolch_format, strolch_realms ORDER BY realm');
    const before = await content();
    expect((await failure(start({ 'db.url': url }))).message).to.include('has the format version 99');
    expect(await content()).to.deep.equal(before);
  });
});
