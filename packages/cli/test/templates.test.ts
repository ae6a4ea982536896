import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { bag, component, configurationWith, contentOf, modelWith, NODE_MODULES, parameter } from './support.js';
import { resource, runtimeWith, strolch, whileRunning } from './support.js';

const STORE = component('Store', '@strolch/persistence-sqlite#SqlitePersistenceHandler');

const moduleWith = (fields: string, options = '{}') => `import { defineTemplate, field } from '@strolch/model';
  export const Article = defineTemplate('Resource', 'Article', { ${fields} }, ${options});`;

const FIRST = moduleWith('sku: field.string(), price: field.integer(), fax: field.string(), telex: field.string()');
const SECOND = moduleWith(
  `code: field.string({ renamedFrom: 'sku', unique: true }), price: field.decimal(), stock: field.integer({ default: 0 })`,
  `{ drop: ['telex'] }`,
);

const article = (id: string, sku: string) =>
  resource(id, 'Article', bag('parameters', parameter('sku', 'String', sku), parameter('price', 'Integer', '4')));

/** A runtime whose store is new. */
function shop(files: Record<string, string> = {}, realm: Record<string, string> = {}) {
  const configuration = configurationWith({ dataStoreMode: 'CACHED', templates: './templates.mjs', ...realm }, STORE);
  const cwd = runtimeWith({ 'config/StrolchConfiguration.xml': configuration, 'templates.mjs': FIRST, ...files });
  symlinkSync(NODE_MODULES, join(cwd, 'node_modules'), 'junction');
  return {
    cwd,
    run: (...args: string[]) => strolch(args, { cwd }),
    write: (name: string, text: string) => writeFileSync(join(cwd, name), text),
    store: () => readFileSync(join(cwd, 'data/defaultRealm.sqlite'), 'latin1'),
  };
}

describe('strolch with templates that have rules', () => {
  it('shows the plan of a change, leaves the store alone, and imports an older export along with the change', async () => {
    const { cwd, run, write, store } = shop({ 'in.xml': modelWith(article('tea', 'T'), article('rice', 'T')) });
    const before = contentOf(join(cwd, 'data'));
    expect((await run('diff', '.')).stdout)
      .to.include('nothing stored')
      .and.include('Resource/Template/Article is added');
    expect(contentOf(join(cwd, 'data'))).to.eql(before);
    expect((await run('import', '.', 'in.xml')).stderr).to.include('Imported 3 elements');

    write('templates.mjs', SECOND);
    const stored = store();
    const [failing, checked] = await Promise.all([
      run('diff', '.', '--json'),
      run('check', '.'),
      run('export', '.', '-o', 'old.xml'),
    ]);
    const [plan] = JSON.parse(failing.stdout);
    expect(failing.code).to.equal(1);
    expect(plan.violations.map(({ field, rule, value }) => [field, rule, value])).to.eql([['code', 'unique', 'T']]);
    expect(plan.changes[0].differences.filter(({ kind }) => kind !== 'changed').map(({ message }) => message)).to.eql([
      'code is renamed from sku.',
      'code gains the rule unique.',
      'price is converted from Integer to Decimal with 2 decimals.',
      'stock is added (Integer).',
      'telex is dropped, and its values are deleted.',
      'fax is no longer defined, and keeps its values.',
    ]);
    expect(checked.stdout).to.match(
      /^error: In the store of defaultRealm: .* code, which is "T", breaks the rule unique.*\n$/,
    );
    expect(store() === stored).to.equal(true);

    write('templates.mjs', SECOND.replace(', unique: true', ''));
    const [passing, types] = await Promise.all([run('diff', '.'), run('types', '.', '--store')]);
    expect([passing.code, types.code]).to.eql([0, 0]);
    expect(passing.stdout).to.include('Resource/Template/Article changes, which rewrites 2 elements.');

    write('templates.mjs', SECOND);
    expect((await run('import', '.', 'old.xml')).stderr).to.include('breaks the rule unique');
    write('old.xml', readFileSync(join(cwd, 'old.xml'), 'utf8').replace('Value="T"', 'Value="R"'));
    expect((await run('import', '.', 'old.xml')).stderr).to.include('replaced 3');
    const again = await run('import', '.', 'old.xml');
    expect(again.stderr)
      .to.include('Resource/Template/Article is left out, since it is defined in code')
      .and.include('replaced 2');
    await whileRunning([cwd], async () => {
      expect((await run('diff', '.')).stdout).to.equal('The realm defaultRealm stays as it is.\n');
    });
  });

  it('fills a new store under the rules, but restores a backup as it is', async () => {
    const twins = modelWith(article('tea', 'T'), article('rice', 'T'));
    const [old, strict] = [shop({ 'in.xml': twins }), shop({ 'in.xml': twins, 'templates.mjs': SECOND })];
    const [, refused] = await Promise.all([old.run('import', '.', 'in.xml'), strict.run('import', '.', 'in.xml')]);
    expect(refused.stderr).to.include('breaks the rule unique').and.include('Nothing was stored');
    await old.run('backup', '.', 'backup.sqlite');
    expect((await strict.run('import', '.', join(old.cwd, 'backup.sqlite'))).code).to.equal(0);
    const [original, restored] = await Promise.all([old.run('export', '.'), strict.run('export', '.')]);
    expect(restored.stdout).to.equal(original.stdout).and.include('Id="telex"');
  });

  it('names a faulty definition, and TypeScript that this Node cannot run', async () => {
    const faulty = shop({ 'templates.mjs': moduleWith('stock: field.integer({ min: 2, max: 1 })') });
    const typed = shop({ 'templates.ts': 'export enum Unit { Piece }' }, { templates: './templates.ts' });
    const [checked, diffed] = await Promise.all([faulty.run('check', '.'), typed.run('diff', '.')]);
    expect(checked.stdout).to.match(
      /^config.StrolchConfiguration.xml:\d+:\d+: error: .*Resource\/Article is faulty. stock: Its min/,
    );
    expect(diffed.stderr)
      .to.include('./templates.ts could not be loaded')
      .and.include('Compile it and name the .js file');
    expect(existsSync(join(typed.cwd, 'data/defaultRealm.sqlite'))).to.equal(false);
  });
});
