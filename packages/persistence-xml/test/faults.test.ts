import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { mock } from 'node:test';
import { toXml } from '@strolch/model';
import { readXmlStore, XmlStore } from '@strolch/persistence-xml/internal';
import { expect } from 'chai';
import fc from 'fast-check';
import { folderWith } from '../../../test-support/files.js';
import { eventually, failure } from '../../../test-support/helpers.js';
import { startNode } from '../../../test-support/processes.js';
import { commit, copyOf, everythingIn, filesIn, item, JOURNAL_ONLY } from './support.js';
import { openStore, quantities, quantitiesIn, WHEN_QUIET } from './support.js';

const COUNTER = ['--import=tsx', join(import.meta.dirname, 'counter.ts')];
const ioError = () => Object.assign(new Error('EIO: i/o error'), { code: 'EIO', syscall: 'fdatasync' });

/** The files as a crash would leave them after three commits, and their journal. */
async function crashed() {
  const root = folderWith();
  const store = await openStore(root, JOURNAL_ONLY);
  for (const n of [1, 2, 3]) await commit(store, { a: n, b: n });
  const copy = copyOf(root);
  await store.close();
  const journal = join(copy, '.strolch/journal/2.lines');
  return { root: copy, journal, text: fs.readFileSync(journal, 'latin1').replaceAll('\0', '') };
}

describe('the XML store under faults', () => {
  afterEach(() => mock.restoreAll());

  it('keeps every acknowledged commit whole over kill -9, and lets the next process in at once', async () => {
    const root = folderWith();
    for (const commits of [3, 25, 60]) {
      const counter = startNode([...COUNTER, root]);
      await counter.waitFor(new RegExp(`^(\\d+\\n){${commits}}`));
      expect((await failure(XmlStore.open(root))).message).to.include('is in use by another agent');
      const { elements, history } = await everythingIn(root);
      expect(elements.map((element) => element.get('quantity'))).to.deep.equal(Array(5).fill(history.length / 5 + 1));
      await counter.kill();
      const acknowledged = Number(counter.printed.stdout.trim().split('\n').at(-1));
      const found = Object.values(await quantitiesIn(root));
      expect(found[0]).to.be.within(acknowledged, acknowledged + 1);
      expect(found).to.deep.equal(Array(5).fill(found[0]));
      expect((await everythingIn(root)).audits).to.have.length(5 * found[0]);
    }
  });

  it('recovers from a crash at any step of writing the files', async () => {
    const ids = fc.constantFrom('a', 'A', 'b', 'stray', 'x/y');
    const steps = fc.array(fc.dictionary(ids, fc.option(fc.nat(99), { freq: 2 })), { minLength: 4, size: 'small' });
    const crashes = fc.asyncProperty(steps, steps, async (first, second) => {
      const root = folderWith({ 'Resource/Book/b.xml': toXml(item('stray')) });
      const earlier = await openStore(root);
      for (const step of first) await commit(earlier, step);
      await earlier.close();
      const store = await openStore(root, JOURNAL_ONLY);
      for (const step of second) await commit(store, step);
      const summary = async (folder) => {
        const { elements, history, audits } = await everythingIn(folder);
        return [elements.map(toXml), history.map(toXml).sort(), audits];
      };
      const [expected, images] = [await summary(root), [copyOf(root)]];
      const { fdatasync } = fs;
      mock.method(fs, 'fdatasync', (descriptor, done) => {
        // A file can be renamed while it is copied, which no crash does.
        try {
          images.push(copyOf(root));
        } catch (error) {
          if (error.code !== 'ENOENT') throw error;
        }
        fdatasync(descriptor, done);
      });
      await store.close().finally(() => mock.restoreAll());
      const model = Object.entries(Object.assign({ stray: 0 }, ...first, ...second)).filter(([, n]) => n !== null);
      for (const image of [root, ...images]) {
        expect(await quantitiesIn(image)).to.deep.equal(Object.fromEntries(model));
        expect(await summary(image)).to.deep.equal(expected);
      }
    });
    await fc.assert(crashes, { seed: 3, numRuns: 6 });
  });

  it('drops a torn last line of the journal, and goes on after it', async () => {
    for (const tear of [(text) => text.slice(0, -1), (text) => `${text.slice(0, -90)}${'\0'.repeat(89)}\n`]) {
      const { root, journal, text } = await crashed();
      fs.writeFileSync(journal, tear(text), 'latin1');
      const store = await openStore(root, JOURNAL_ONLY);
      expect(await quantities(store)).to.deep.equal({ a: 2, b: 2 });
      await commit(store, { a: 9 });
      expect(await quantitiesIn(copyOf(root))).to.deep.equal({ a: 9, b: 2 });
      await store.close();
    }
  });

  it('refuses a journal or a log that is damaged further back', async () => {
    const { root, journal, text } = await crashed();
    fs.writeFileSync(journal, text.replace('Item', 'Atom'));
    expect((await failure(XmlStore.open(root))).message).to.include('2.lines is damaged at byte 0');
    fs.writeFileSync(journal, text.slice(text.indexOf('\n') + 1));
    expect((await failure(XmlStore.open(root))).message).to.include('lacks the batch 2');
    fs.writeFileSync(journal, text);
    await quantitiesIn(root);
    const audits = join(root, '.strolch/audits.lines');
    fs.writeFileSync(audits, fs.readFileSync(audits, 'utf8').replace('Ann', 'Bob'));
    expect((await failure(everythingIn(root))).message).to.include('audits.lines is damaged at byte 0');
  });

  it('refuses the commit that finds no room, and loses none before it', async function () {
    if (process.platform === 'win32') return this.skip();
    const root = folderWith();
    const command = ['-c', 'ulimit -f 64 && exec "$@"', 'sh', process.execPath, ...COUNTER, root, 'journal-only'];
    const env = { ...process.env, TSX_DISABLE_CACHE: '1' };
    const lines = spawnSync('sh', command, { encoding: 'utf8', env, timeout: 240_000 }).stdout.trim().split('\n');
    expect(lines.at(-1)).to.match(/^STORE_FAILED .*nothing was applied: EFBIG/);
    expect(Object.values(await quantitiesIn(root))).to.deep.equal(Array(5).fill(Number(lines.at(-2))));
  });

  it('takes back a commit whose sync failed, or says that it cannot tell', async () => {
    const root = folderWith();
    const store = await openStore(root, JOURNAL_ONLY);
    await commit(store, { a: 1 });
    for (const [times, code] of [
      [1, 'STORE_FAILED'],
      [2, 'COMMIT_UNKNOWN'],
    ] as const) {
      mock.method(fs, 'fdatasync', (_, done) => done(ioError()), { times });
      expect((await failure(commit(store, { a: 2, b: 2 }))).code).to.equal(code);
      mock.restoreAll();
      expect([await quantities(store), await quantitiesIn(copyOf(root))]).to.deep.equal([{ a: 1 }, { a: 1 }]);
    }
    await commit(store, { c: 3 });
    expect(await quantitiesIn(copyOf(root))).to.deep.equal({ a: 1, c: 3 });
    await store.close();
  });

  it('goes on while files cannot be written, refuses commits at its limit, and recovers by itself', async () => {
    const [root, warnings] = [folderWith(), []];
    const store = await openStore(root, { ...WHEN_QUIET, backlogBytes: 3000, onWarning: (w) => warnings.push(w) });
    fs.writeFileSync(join(root, 'Resource'), 'in the way');
    await commit(store, { a: 1 });
    await eventually(() => warnings.length > 0);
    expect(warnings[0]).to.include('could not be brought up to date').and.include('safe in the journal');
    await commit(store, { b: 2, c: 3, d: 4 });
    expect((await failure(commit(store, { e: 5 }))).message).to.include('nothing was applied: ENOTDIR');
    fs.rmSync(join(root, 'Resource'));
    await commit(store, { f: 6 });
    await store.close();
    expect(Object.keys(filesIn(root))).to.deep.equal([...'abcdf'].map((id) => `Resource/Book/${id}.xml`));
  });

  it('is filled whole or not at all', async () => {
    const root = folderWith({ 'Resource/Book/.gitkeep': '', '.strolch/filling/Order/Old/x.xml': toXml(item('x')) });
    const store = await XmlStore.open(root);
    function* broken() {
      yield { elements: [item('a')] };
      throw new Error('bad model');
    }
    expect((await failure(store.initialize(broken))).message).to.equal('bad model');
    expect(await store.initialize(() => [{ elements: [item('b', 2)] }])).to.equal(true);
    await store.close();
    expect(await quantitiesIn(root)).to.deep.equal({ b: 2 });

    const halfMoved = folderWith({
      '.strolch/state.json': '{"format":1,"sequence":1}',
      '.strolch/filling/Resource/Book/a.xml': toXml(item('a', 1)),
    });
    expect(await quantitiesIn(halfMoved)).to.deep.equal({ a: 1 });
  });

  it('shows a reader one moment, while commits go on and the agent stops', async () => {
    const root = folderWith();
    const store = await openStore(root, WHEN_QUIET, [item('a', 1), item('z', 1, 'Zine')]);
    const parts = readXmlStore(root);
    await parts.next();
    await commit(store, { z: 2 }, 'Zine');
    await store.close();
    const rest = [];
    for await (const part of parts) rest.push(...part.elements.map(toXml));
    expect(rest).to.deep.equal([toXml(item('z', 1, 'Zine'))]);
    expect(await quantitiesIn(root, 'Zine')).to.deep.equal({ z: 2 });
  });
});
