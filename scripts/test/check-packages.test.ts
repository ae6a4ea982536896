import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../../test-support/files.js';

function check(a: object, b: object, source: string, files: Record<string, string> = {}) {
  const manifest = (name: string, rest: object) =>
    JSON.stringify({ name, version: '1.0.0', exports: { '.': './index.js' }, ...rest });
  const root = folderWith({
    'package.json': '{"devDependencies":{"chai":"6"}}',
    'packages/a/package.json': manifest('@s/a', a),
    'packages/a/src/index.ts': source,
    'packages/b/package.json': manifest('@s/b', b),
    ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`packages/a/${path}`, text])),
  });
  const script = join(import.meta.dirname, '../check-packages.js');
  const { status, stderr } = spawnSync(process.execPath, [script, root], { encoding: 'utf8' });
  return { status, faults: stderr.split('\n').filter(Boolean) };
}

describe('the package check', () => {
  it('passes declared imports', () => {
    const source = "import '@s/b'; import 'node:fs'; import './x.js';";
    expect(check({ dependencies: { '@s/b': '^1.0.0' } }, {}, source)).to.deep.equal({ status: 0, faults: [] });
  });

  it('fails on a cycle, a stale range, and imports that are undeclared, unexported or reach into another package', () => {
    const source = "import 'chai'; await import('pg'); import '@s/b/deep'; export * from '../../b/src/x.js';";
    const result = check({ dependencies: { '@s/b': '^2.0.0' } }, { devDependencies: { '@s/a': '^1.0.0' } }, source);
    expect(result).to.deep.equal({
      status: 1,
      faults: [
        'Cycle: @s/a → @s/b → @s/a.',
        '@s/a asks for @s/b ^2.0.0, not 1.0.0.',
        'packages/a/src/index.ts imports chai, which @s/a does not declare.',
        'packages/a/src/index.ts imports pg, which @s/a does not declare.',
        'packages/a/src/index.ts imports @s/b/deep, which @s/b does not export.',
        'packages/a/src/index.ts imports ../../b/src/x.js, which lies outside its package.',
      ],
    });
  });

  it('passes folders that import one way, and a circle of files within one folder', () => {
    const result = check({}, {}, "export * from './top/a.js'; export * from './low/c.js';", {
      'src/top/a.ts': "import './b.js'; import './inner/d.js'; import '../leaf.js';",
      'src/top/b.ts': "import './a.js';",
      'src/top/inner/d.ts': "import '../../low/c.js';",
      'src/low/c.ts': "import '../leaf.js'; // import '../top/a.js';\nconst text = \"import '../top/a.js'\";",
      'src/leaf.ts': '',
    });
    expect(result).to.deep.equal({ status: 0, faults: [] });
  });

  it('names a circle of folders and loose files, with an importing file for each step', () => {
    const result = check({}, {}, '', {
      'src/cart/a.ts': "import '../orders/b.js';",
      'src/cart/d.ts': '',
      'src/orders/b.ts': '',
      'src/orders/deep/c.ts': "import '../../stock.js';",
      'src/stock.ts': "import './cart/d.js';",
    });
    expect(result).to.deep.equal({
      status: 1,
      faults: [
        'Cycle in packages/a/src: cart/ → orders/ → stock.ts → cart/.',
        '  packages/a/src/cart/a.ts imports ../orders/b.js',
        '  packages/a/src/orders/deep/c.ts imports ../../stock.js',
        '  packages/a/src/stock.ts imports ./cart/d.js',
      ],
    });
  });

  const circles = (...args: Parameters<typeof check>) => check(...args).faults.filter((line) => !line.startsWith(' '));

  it('counts every form of import', () => {
    const forms = {
      type: "import type { T } from '../index.js';",
      named: "export { t } from '../index.js';",
      'named-type': "export type { T } from '../index.js';",
      star: "export * as all from '../index.js';",
      dynamic: 'const load = () => import(`../index.js`);',
      inline: "type U = import('../index.js').T;",
      required: "import all = require('../index.js');",
      augmented: "export {}; declare module '../index.js' {}",
      'after-backtick': "const tick = /`/; await import('../index.js');",
      'own-name': "import '@s/a';",
    };
    const names = Object.keys(forms).sort();
    const exports = { '.': { types: './dist/index.d.ts', default: './dist/index.js' } };
    const source = names.map((name) => `import './${name}/x.js';`).join('\n');
    const files = Object.fromEntries(Object.entries(forms).map(([name, text]) => [`src/${name}/x.ts`, text]));
    const found = circles({ exports }, {}, source, files).map((line) => /([\w-]+)\/ → index\.ts/.exec(line)?.[1]);
    expect(found).to.have.members(names);
  });

  it('finds circles between loose files, between nested folders, and between a folder and one inside it', () => {
    const found = circles({}, {}, "import './loose.js';", {
      'src/loose.ts': "import './index.js';",
      'src/a/one/deep/x.ts': "import '../../two/x.js';",
      'src/a/one/y.ts': '',
      'src/a/two/x.ts': "import '../one/y.js';",
      'src/b/x.ts': "import './inner/x.js';",
      'src/b/y.ts': '',
      'src/b/inner/x.ts': "import '../y.js';",
    });
    expect(found).to.deep.equal([
      'Cycle in packages/a/src: a/one/ → a/two/ → a/one/.',
      'Cycle in packages/a/src: b/inner/ → b/* → b/inner/.',
      'Cycle in packages/a/src: index.ts → loose.ts → index.ts.',
    ]);
  });

  it('checks a user interface, whose imports have no extension', () => {
    const found = circles({}, {}, '', {
      'ui/api/http.ts': "import '../parts'; import '../parts/style.css';",
      'ui/parts/index.tsx': "const p = <p>Don't type `</p>; export * from '../api/http';",
    });
    expect(found).to.deep.equal(['Cycle in packages/a/ui: api/ → parts/ → api/.']);
  });
});
