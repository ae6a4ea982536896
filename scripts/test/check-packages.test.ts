import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../../test-support/files.js';

function check(a: object, b: object, source: string) {
  const manifest = (name: string, rest: object) =>
    JSON.stringify({ name, version: '1.0.0', exports: { '.': './index.js' }, ...rest });
  const root = folderWith({
    'package.json': '{"devDependencies":{"chai":"6"}}',
    'packages/a/package.json': manifest('@s/a', a),
    'packages/a/src/index.ts': source,
    'packages/b/package.json': manifest('@s/b', b),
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
});
