import { existsSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Resource, toXml } from '@strolch/model';
import { XmlPersistenceHandler } from '@strolch/persistence-xml';
import { XmlStore } from '@strolch/persistence-xml/internal';
import { RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { expectFormatSample } from '../../../test-support/format-sample.js';
import { eventually, failure } from '../../../test-support/helpers.js';
import { book, definitionWith } from '../../../test-support/runtime.js';
import {
  commit,
  copyOf,
  everythingIn,
  filesIn,
  item,
  openStore,
  quantities,
  quantitiesIn,
  WHEN_QUIET,
} from './support.js';

describe('the files of the XML store', () => {
  it('follow the commits by themselves, one readable file for each element', async () => {
    const root = folderWith();
    const store = await openStore(root, WHEN_QUIET, [item('a', 1), item('x', 1, 'Other Type')]);
    await commit(store, { 'Größe 1': 2, a: 3 });
    await commit(store, { x: null }, 'Other Type');
    await eventually(() => readFileSync(join(root, '.strolch/state.json'), 'utf8').includes('"sequence":3'));
    await store.close();
    expect(filesIn(root)).to.deep.equal({
      'Resource/Book/Größe 1.xml': toXml(item('Größe 1', 2, 'Book', 2)),
      'Resource/Book/a.xml': toXml(item('a', 3, 'Book', 2)),
    });
    expect(existsSync(join(root, 'Resource/Other Type'))).to.equal(false);
    expect(Object.keys(filesIn(root, true)).filter((path) => path.includes('journal'))).to.deep.equal([]);
  });

  it('have names that are safe on any file system, whatever the id and type', async () => {
    const labels = [
      ...[
        '../x',
        '..',
        '.',
        'a/b',
        'a\\b',
        '/etc/x',
        'CON',
        'nul.txt',
        'LPT1',
        'a:b',
        'a?',
        'a*',
        'dot.',
        ' ',
        'a ',
        '.tmp_a',
      ],
      ...['abc', 'ABC', 'Abc', '\u00e9', 'e\u0301', 'ß', 'SS', 'ẞ', 'a\nb', '<&">', '😀', 'Thumbs.db', '__proto__x'],
      ...['x'.repeat(200), `${'x'.repeat(199)}y`, '語'.repeat(100)],
    ];
    const ids = Object.fromEntries([...labels, 'x'.repeat(300), 'x'.repeat(500)].map((id, index) => [id, index]));
    const parent = folderWith();
    const root = join(parent, 'store');
    const store = await openStore(root, {}, [item('ABC', -1), item('a', -1, 'ABC')]);
    await commit(store, ids);
    for (const [index, type] of labels.entries()) await commit(store, { a: index }, type);
    await store.close();

    const paths = Object.keys(filesIn(parent));
    expect(new Set(paths.map((path) => path.normalize().toUpperCase())).size).to.equal(2 * labels.length + 2);
    for (const path of paths) {
      expect(path).to.match(/^store\/Resource\/[^/]+\/[^/]+\.xml$/);
      for (const name of path.split('/')) {
        expect(name).not.to.match(/[\\:*?"<>|\n]|^\.|\.$|^(con|nul|lpt1)(\.|$)/i);
        expect(Buffer.byteLength(name)).to.be.below(256);
      }
    }
    const reopened = await openStore(root);
    expect(await quantities(reopened)).to.deep.equal(ids);
    for (const [index, type] of labels.entries()) expect(await quantities(reopened, type)).to.deep.equal({ a: index });
    await reopened.close();
  });

  it('count by what they hold, wherever they lie and however they were saved', async () => {
    const xml = (id, quantity) => toXml(item(id, quantity));
    const root = folderWith({
      'Resource/Book/a.xml': xml('misplaced', 1),
      'Resource/Book/with/slash.xml': xml('with/slash', 2),
      'Resource/Book/utf16.XML': Buffer.from(`\uFEFF${xml('ü', 3).replaceAll('\n', '\r\n')}`, 'utf16le'),
      'Resource/Book/latin.xml': Buffer.from(xml('é', 4).replace('UTF-8', 'ISO-8859-1'), 'latin1'),
      'Order/Book/padded.xml': xml(' padded ', 5),
      'Resource/Book/.tmp_a.xml': 'half',
      'Resource/Book/.tmp_lost.xml': xml('lost', 6),
      'Resource/Book/a.xml~': xml('misplaced', 7),
      'Resource/Book/.DS_Store': '',
    });
    const warnings = [];
    const store = await openStore(root, { onWarning: (message) => warnings.push(message) });
    expect(warnings.sort()).to.have.length(2);
    expect(warnings[0]).to.include('.tmp_lost.xml is left from an interrupted write, and may be the only copy');
    expect(warnings[1]).to.include('a.xml~ is ignored');
    await commit(store, { a: 8, 'with/slash': null, ü: 9 });
    await store.close();
    expect(await quantitiesIn(root)).to.deep.equal({ misplaced: 1, ü: 9, é: 4, ' padded ': 5, a: 8 });
  });

  it("bring Java's audits in the order of their ids, and name one that is damaged", async () => {
    const audit = (id, date) => `<Audit Id="${id}"><Date>${date}</Date><AccessType>READ</AccessType></Audit>`;
    const root = folderWith({
      'Audit/Order/10.xml': audit(10, '2024-05-01T12:00:00.000+02:00'),
      'Audit/Resource/9.xml': audit(9, '-'),
      'Audit/Resource/11.xml': audit(11, '01/02/2024'),
    });
    const warnings = [];
    const store = await openStore(root, { onWarning: (message) => warnings.push(message) });
    const { audits } = await store.audits({}, Infinity).finally(() => store.close());
    expect(audits.map(({ id, date }) => [id, date])).to.deep.equal([
      ['10', new Date('2024-05-01T10:00Z')],
      ['9', new Date(0)],
    ]);
    expect(warnings.join()).to.match(/11\.xml:1:16: "01\/02\/2024" is not a date.* left out/);
  });

  it('give an element without a version the same one at every start', async () => {
    const root = folderWith({ 'Resource/Book/a.xml': toXml(book('a')) });
    utimesSync(join(root, 'Resource/Book/a.xml'), 1e9, 1e9);
    expect((await everythingIn(root)).elements[0].version).to.include({ version: 0, createdTime: 1e12 });
  });

  it('are named when they are damaged, doubled or edited behind the agent', async () => {
    const doubled = folderWith({ 'Resource/Book/a.xml': toXml(item('a')), 'Resource/Book/b.xml': toXml(item('a')) });
    expect((await failure(XmlStore.open(doubled))).message).to.match(/\.xml and .*\.xml both hold Resource\/Book\/a/);
    const empty = folderWith({ 'Resource/Book/a.xml': '' });
    expect((await failure(XmlStore.open(empty))).message).to.include('a.xml:1:1: The document is empty');

    const root = folderWith();
    const store = await openStore(root, {}, [item('a')]);
    writeFileSync(join(root, 'Resource/Book/a.xml'), toXml(item('b')));
    expect((await failure(quantities(store))).message).to.include('no longer holds Resource/Book/a');
    await store.close();
  });

  it('never get an element that is too large to be read back', async () => {
    const root = folderWith();
    const after = item('huge')
      .getClone(true)
      .setText('text', 'x'.repeat(2 ** 25))
      .freeze() as Resource;
    const change = { objectType: 'Resource', type: 'Book', id: 'huge', before: undefined, after } as const;
    const store = await openStore(root);
    const batch = { sequence: 2, id: '2', commits: [{ changes: [change], audits: [], silent: false }] };
    expect((await failure(store.commit(batch, false))).message).to.include('Resource/Book/huge is too large');
    await store.close();
    expect(await quantitiesIn(root)).to.deep.equal({});
  });

  it('of a newer format are refused untouched', async () => {
    const root = folderWith({ '.strolch/state.json': '{"format":2}', 'Resource/Book/a.xml': 'new' });
    const before = filesIn(root, true);
    for (const attempt of [() => XmlStore.open(root), () => everythingIn(root)])
      expect((await failure(attempt)).message).to.include('has the format version 2');
    expect(filesIn(root, true)).to.deep.equal(before);
  });
});

describe('XmlPersistenceHandler', () => {
  const start = (properties, options = {}, realm = {}) =>
    RuntimeMock.start(
      definitionWith({ dataStoreMode: 'CACHED', ...realm }, { impl: XmlPersistenceHandler, properties }),
      options,
    );

  it('keeps a realm in dbStorePath, in the variable for it, or else in dbStore', async () => {
    for (const [properties, path] of [
      [{}, 'dbStore/defaultRealm'],
      [{ dbStorePath: 'my\\store/' }, 'my/store'],
      [{ 'db.useEnv': true }, 'named'],
    ]) {
      await using runtime = await start(properties, { variables: { DBSTOREPATH: 'named' } });
      await runtime.runAsAgent((agent) => runtime.transaction(agent, (tx) => tx.add(book('a'))));
      await runtime.agent.stop();
      expect(filesIn(runtime.root)).to.have.keys(`data/${path}/Resource/Book/a.xml`);
    }
  });

  it('always opens a store of format 1, with its content in the files or in the journal', async () => {
    for (const fixture of ['stopped', 'killed']) {
      const dbStorePath = copyOf(join(import.meta.dirname, 'format-1', fixture));
      await using runtime = await start({ dbStorePath }, {}, { enableVersioning: true, enableAuditTrail: true });
      await expectFormatSample(runtime);
    }
  });

  it('refuses a second agent, also through a link, until the first has stopped', async () => {
    const [root, link] = [folderWith(), join(folderWith(), 'link')];
    symlinkSync(root, link);
    const first = await start({ dbStorePath: root });
    for (const dbStorePath of [root, link])
      expect((await failure(start({ dbStorePath }))).message).to.include('is in use by another agent');
    await first.destroy();
    await (await start({ dbStorePath: link })).destroy();
  });
});
