import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../../test-support/files.js';

const manifest = (...subpaths: string[]) =>
  JSON.stringify({
    name: '@s/a',
    version: '1.0.0',
    type: 'module',
    exports: Object.fromEntries(
      subpaths.map((name) => [name === 'index' ? '.' : `./${name}`, { types: `./dist/${name}.d.ts` }]),
    ),
  });

function api(root: string, ...flags: string[]) {
  const script = join(import.meta.dirname, '../api.js');
  const { status, stderr } = spawnSync(process.execPath, [script, root, ...flags], { encoding: 'utf8' });
  return { status, faults: stderr.split('\n').filter(Boolean) };
}

describe('the API reports', () => {
  it('pass while nothing changes, and fail on a changed export and on an entry point that comes or goes', () => {
    const root = folderWith({
      'packages/a/package.json': manifest('index', 'old'),
      'packages/a/dist/index.d.ts': 'export declare function count(type: string): number;',
      'packages/a/dist/old.d.ts': 'export declare const OLD: number;',
      'packages/a/dist/new.d.ts': 'export declare const NEW: number;',
    });
    expect(api(root)).to.deep.equal({ status: 0, faults: [] });
    expect(readFileSync(join(root, 'packages/a/api/old.api.md'), 'utf8')).to.include('export const OLD: number;');
    expect(api(root, '--check')).to.deep.equal({ status: 0, faults: [] });

    writeFileSync(join(root, 'packages/a/dist/index.d.ts'), 'export declare function count(type: string): bigint;');
    writeFileSync(join(root, 'packages/a/package.json'), manifest('index', 'new'));
    expect(api(root, '--check')).to.deep.equal({
      status: 1,
      faults: [
        '@s/a differs from packages/a/api/index.api.md. If that is meant, run `npm run api`.',
        '  - export function count(type: string): number;',
        '  + export function count(type: string): bigint;',
        '@s/a/new has no report. `npm run api` writes packages/a/api/new.api.md.',
        'The entry point of packages/a/api/old.api.md is gone.',
      ],
    });
  });

  it('refuse a signature with a type that an application cannot import', () => {
    const root = folderWith({
      'node_modules/lib/package.json': '{"name":"lib","version":"1.0.0","types":"index.d.ts"}',
      'node_modules/lib/index.d.ts': 'export interface Foreign {}',
      'packages/a/package.json': manifest('index', 'internal'),
      'packages/a/dist/types.d.ts': 'export interface Open {} export interface Hidden {} export interface Inner {}',
      'packages/a/dist/internal.d.ts': "export type { Inner } from './types.js';",
      'packages/a/dist/index.d.ts': `
        import type { Foreign } from 'lib';
        import type { Hidden, Inner, Open } from './types.js';
        export type { Open };
        export declare function run(open: Open, hidden: Hidden, inner: Inner, foreign: Foreign): void;`,
    });
    expect(api(root)).to.deep.equal({
      status: 1,
      faults: [
        '@s/a mentions Hidden, which is not exported.',
        '@s/a mentions Inner, which is not exported.',
        '@s/a mentions types of lib, which is no dependency.',
      ],
    });
  });

  it('show what is added to the types of another module, and the classes that are only types', () => {
    const root = folderWith({
      'packages/a/package.json': manifest('index'),
      'packages/a/dist/classes.d.ts': 'export declare class Made {} export declare class Given {}',
      'packages/a/dist/index.d.ts': `
        export { Made, type Given } from './classes.js';
        declare module 'node:http' { interface IncomingMessage { user: string } }`,
    });
    expect(api(root).status).to.equal(0);
    expect(readFileSync(join(root, 'packages/a/api/index.api.md'), 'utf8'))
      .to.include('user: string;')
      .and.include('// Exported only as types: Given\n');
  });

  it('refuse any, however it gets into an export', () => {
    const root = folderWith({
      'packages/a/package.json': manifest('index'),
      'packages/a/dist/index.d.ts': `
        export declare const plain: any;
        export declare function nested(options: { rows: Map<string, any> }): void;
        export declare const aliased: ReturnType<typeof JSON.parse>;
        export declare function untyped(value): void;
        export declare class Box {
          private secret;
          stripped(): Gone;
          items(): Iterable<unknown>;
        }`,
    });
    const { status, faults } = api(root);
    expect(status).to.equal(1);
    expect(faults).to.have.members([
      '@s/a: plain holds any, in any.',
      '@s/a: nested.rows holds any, in any.',
      '@s/a: aliased holds any, in ReturnType<typeof JSON.parse>.',
      '@s/a: untyped holds any, in value.',
      '@s/a: Box.stripped holds any, in Gone.',
    ]);
  });
});
