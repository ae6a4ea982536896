import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { asType, Resource } from '@strolch/model';
import { expect } from 'chai';
import { startNode } from '../../../test-support/processes.js';
import { component, configurationWith, NODE_MODULES, runtimeWith, strolch } from './support.js';

const TYPINGS = join(import.meta.dirname, 'typings');
const TEMPLATES = join(TYPINGS, 'templates.xml');

describe('strolch types', () => {
  it('writes declarations under which right code compiles and wrong code does not', async () => {
    const compilerOptions = { module: 'NodeNext', target: 'ES2023', strict: true, skipLibCheck: true, noEmit: true };
    const folder = runtimeWith({
      'config/StrolchConfiguration.xml': configurationWith({ templates: './templates.js' }),
      'data/model.xml': readFileSync(TEMPLATES),
      'templates.js': `import { defineTemplate, field } from '@strolch/model';
        export const Voucher = defineTemplate('Resource', 'Voucher', {
          worth: field.decimal({ default: 10 }),
          author: field.toOne({ objectType: 'Resource', type: 'Book author' }),
        });`,
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, types: ['node'] } }),
    });
    symlinkSync(NODE_MODULES, join(folder, 'node_modules'), 'junction');
    copyFileSync(join(TYPINGS, 'usage.ts'), join(folder, 'usage.ts'));

    const { code, stderr } = await strolch(['types', folder, '--out', join(folder, 'src/model-types.ts')]);
    expect(code).to.equal(0);
    expect(stderr).to.include('Resource/Template/Book has "colour" in several bags').and.include('from 6 templates');
    const tsc = startNode([join(NODE_MODULES, 'typescript/bin/tsc'), '--project', folder]);
    expect([await tsc.ended, tsc.printed.stdout]).to.eql([0, '']);
  });

  it("reads a realm's model file before the app is built, and tells stale declarations from those with other line ends", async () => {
    const cwd = runtimeWith({
      'data/model.xml': readFileSync(TEMPLATES),
      'config/StrolchConfiguration.xml': configurationWith(
        {},
        component('Policies', '@strolch/agent#PolicyHandler'),
        component('Own', './not-built.js#Own'),
      ),
      'config/StrolchPolicies.xml':
        '<StrolchPolicies><PolicyType Type="P"><Policy Key="K" Class="./not-built.js#K"/></PolicyType></StrolchPolicies>',
    });
    const { stdout } = await strolch(['types', '.'], { cwd });
    expect(stdout).to.include('      /** Weight (kg) */\n      weight: number;\n');
    writeFileSync(join(cwd, 'current.ts'), stdout.replaceAll('\n', '\r\n'));
    writeFileSync(join(cwd, 'stale.ts'), stdout.replace('weight: number', 'weight: string'));

    const check = (file: string) => strolch(['types', 'data/model.xml', '--out', file, '--check'], { cwd });
    const [current, stale] = await Promise.all([check('current.ts'), check('stale.ts')]);
    expect([current.code, stale.code]).to.eql([0, 1]);
    expect(stale.stderr).to.include('stale.ts does not match the templates');
    expect(readFileSync(join(cwd, 'stale.ts'), 'utf8')).to.include('weight: string');
  });

  it('lets asType pass only an element of that type', () => {
    const book = new Resource({ id: 'b1', name: 'Sea', type: 'Book' });
    expect(asType(book, 'Book')).to.equal(book);
    expect(() => asType(book, 'Shelf')).to.throw('Resource/Book/b1 is not of the type Shelf.');
  });
});
