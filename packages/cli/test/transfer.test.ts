import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseModelXml, toModelXml } from '@strolch/model';
import { expect } from 'chai';
import fc from 'fast-check';
import { anyElement, contentOf } from '../../../test-support/arbitraries.js';
import { folderWith } from '../../../test-support/files.js';
import { failure } from '../../../test-support/helpers.js';
import { book, bookKey } from '../../../test-support/runtime.js';
import { allElements, fileWith, runImport, runtimeOn, STORES } from './stores-support.js';
import { strolch } from './support.js';

const quantities = async (tx) =>
  Object.fromEntries((await allElements(tx)).map((element) => [element.id, element.get('quantity')]));

describe('strolch import', () => {
  const withModel = {
    realm: { dataStoreFile: 'm.xml' },
    files: { 'data/m.xml': toModelXml([book('a', 1), book('b', 1)]) },
  };

  it('adds and replaces the elements of a model file, whether or not the store is new', async () => {
    const source = fileWith(Buffer.from(`\uFEFF${toModelXml([book('b', 2), book('c', 2)])}`, 'utf16le'));
    const [fresh, started] = [await runtimeOn('XML', withModel), await runtimeOn('SQLite', withModel)];
    await started.read(quantities);
    expect(await runImport(fresh.root, source)).to.include('Imported 3 elements');
    expect(await runImport(started.root, source)).to.include(
      'Added 1 element to the realm defaultRealm, and replaced 1',
    );
    for (const runtime of [fresh, started]) expect(await runtime.read(quantities)).to.deep.equal({ a: 1, b: 2, c: 2 });
  });

  for (const store of STORES) {
    it(`brings a store with rules into ${store} with its past`, async () => {
      const ruled = toModelXml([book('Book')])
        .replace('Type="Book"', 'Type="Template"')
        .replace('Value=', 'Min="0" Value=');
      const source = await runtimeOn('XML', { realm: { dataStoreFile: 'm.xml' }, files: { 'data/m.xml': ruled } });
      await source.withAgent(async (write) => {
        for (const quantity of [1, 2]) await write((tx) => tx.addOrUpdate(book('a', quantity)));
      });
      const runtime = await runtimeOn(store);
      expect(await runImport(runtime.root, source.root)).to.include('Imported 2 elements');
      const versions = await runtime.read((tx) => Promise.all([0, 1].map((at) => tx.getVersion(bookKey('a'), at))));
      expect(versions.map((version) => version.get('quantity'))).to.deep.equal([1, 2]);
    });

    it(`leaves a store on ${store} new if the source has a fault`, async () => {
      const runtime = await runtimeOn(store);
      const many = Array.from({ length: 40 }, (_, index) => book(`b${index}`, 0, 'x'.repeat(5000)));
      const faulty = fileWith(toModelXml([...many, book('last', 7)]).replace('"7"', '"x"'));
      expect((await failure(runImport(runtime.root, faulty))).message).to.match(/source:\d+:\d+: .*not an Integer/);
      expect(await runImport(runtime.root, fileWith(toModelXml([book('a', 1)])))).to.include('Imported 1 element');
      expect(await runtime.read(quantities)).to.deep.equal({ a: 1 });
    });
  }

  it('puts a store into a realm that has content only when asked to merge', async () => {
    const source = folderWith({ 'data/dbStore/Resource/Book/b.xml': toModelXml([book('b', 5)]) });
    const runtime = await runtimeOn('SQLite', withModel);
    await runtime.read(quantities);
    expect((await failure(runImport(runtime.root, source))).message).to.include('nothing was imported');
    expect(await runtime.read(quantities)).to.deep.equal({ a: 1, b: 1 });
    await runImport(runtime.root, source, { merge: true });
    expect(await runtime.read(quantities)).to.deep.equal({ a: 1, b: 5 });
  });

  it('says what to do with a source or a realm that it cannot use', async () => {
    const { root } = await runtimeOn('SQLite');
    const inMemory = await runtimeOn('SQLite', { realm: { dataStoreMode: 'EMPTY' } });
    for (const [runtime, source, message] of [
      [root, fileWith('PGDMP\u0001'), 'pg_restore'],
      [root, fileWith(Buffer.from([0x1f, 0x8b])), 'gunzip'],
      [root, folderWith(), 'There is no XML store'],
      [root, join(root, 'missing.sql'), 'does not exist'],
      [inMemory.root, fileWith('<StrolchModel/>'), 'is kept in memory'],
    ])
      expect((await failure(runImport(runtime, source))).message).to.include(message);
  });
});

describe('strolch export', () => {
  it('writes every element with its version while the agent runs, and import reads it back', async () => {
    const sample = fc.sample(anyElement, { seed: 4, numRuns: 30 });
    const runtime = await runtimeOn('XML');
    const [stored, { code, stdout }] = await runtime.withAgent(async (write) => {
      await write((tx) => new Map(sample.map((one) => [one.locator, one])).forEach((one) => tx.add(one)));
      return [await write(allElements), await strolch(['export', runtime.root])];
    });
    expect([code, parseModelXml(stdout).length]).to.deep.equal([0, stored.length]);
    const copy = await runtimeOn('SQLite');
    await runImport(copy.root, fileWith(stdout));
    expect((await copy.read(allElements)).map(contentOf)).to.deep.equal(stored.map(contentOf));
  });

  it('keeps the old file if it fails', async () => {
    const out = fileWith('old');
    const { code, stderr } = await strolch(['export', (await runtimeOn('XML')).root, '--out', out]);
    expect([code, readFileSync(out, 'utf8')]).to.deep.equal([1, 'old']);
    expect(stderr).to.include('There is no XML store');
  });
});

describe('strolch backup', () => {
  STORES.forEach((store, index) => {
    const target = STORES[(index + 1) % STORES.length];
    it(`copies one moment of ${store} under load, which is restored into ${target}`, async () => {
      const [runtime, folder] = [await runtimeOn(store), folderWith()];
      const file = join(folder, 'backup.sqlite');
      await runtime.withAgent(async (write) => {
        // Enough for the first and the last to be read in different pages.
        const ids = ['a', 'gone', ...Array.from({ length: 1000 }, (_, n) => `m${n}`), 'z'];
        await write((tx) => ids.forEach((id) => tx.add(book(id))));
        await write((tx) => tx.remove(bookKey('gone')));
        let result;
        void strolch(['backup', runtime.root, file]).then((ended) => (result = ended));
        for (let n = 1; !result; n++) {
          await write((tx) => ['a', 'z'].forEach((id) => tx.update(book(id, n))));
          await new Promise((resolve) => setTimeout(resolve, 5));
        }
        expect(result.stderr).to.match(/^Backed up 1,002 elements/);
      });

      const restored = await runtimeOn(target);
      await runImport(restored.root, file);
      await restored.read(async (tx) => {
        const found = await quantities(tx);
        expect([Object.keys(found).length, found.z]).to.deep.equal([1002, found.a]);
        expect(found.a).to.be.above(0);
        const versions = (await tx.getVersions(bookKey('z'))).map((element) => element.get('quantity'));
        expect(versions).to.deep.equal(Array.from({ length: found.a + 1 }, (_, n) => n));
        expect((await tx.getVersions(bookKey('gone'))).map(({ version }) => version.deleted)).to.deep.equal([
          false,
          true,
        ]);
        expect((await tx.getAudits({ limit: 0 })).size).to.equal(1004 + 2 * found.a);
      });
      expect(readdirSync(folder)).to.deep.equal(['backup.sqlite']);
    });
  });

  it('overwrites nothing, and leaves nothing if it fails', async () => {
    const [{ root }, folder] = [await runtimeOn('SQLite'), folderWith({ taken: 'old' })];
    const [taken, unstarted] = await Promise.all(
      ['taken', 'new'].map((name) => strolch(['backup', root, join(folder, name)])),
    );
    expect([taken.code, unstarted.code, readdirSync(folder)]).to.deep.equal([1, 1, ['taken']]);
    expect(taken.stderr).to.include('already exists');
    expect(unstarted.stderr).to.match(/^error: .*defaultRealm.sqlite.*\n$/);
  });
});
