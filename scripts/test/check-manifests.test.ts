import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../../test-support/files.js';

const SCRIPTS = '"scripts":{"prepack":"node ../../scripts/build.js"}';
const SOUND = {
  LICENSE: 'terms',
  'package.json': '{"dependencies":{"pg":"^8.1.0"}}',
  'package-lock.json': '{"packages":{"node_modules/@s/a":{"resolved": "packages/a"}}}',
  'packages/a/LICENSE': 'terms',
  'packages/a/package.json': `{"name":"@s/a",${SCRIPTS},"dependencies":{"pg":"^8.1.0"}}`,
  'packages/b/LICENSE': 'terms',
  'packages/b/package.json': `{"name":"@s/b",${SCRIPTS},"peerDependencies":{"@s/a":"^1"},"devDependencies":{"@s/a":"^1"}}`,
  'packages/example/package.json': '{"name":"@s/example","private":true,"dependencies":{"koa":"3"}}',
};

function check(changes: Record<string, string>) {
  const args = [join(import.meta.dirname, '../check-manifests.js'), folderWith({ ...SOUND, ...changes })];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  return { status, faults: stderr.split('\n').filter(Boolean) };
}

describe('the manifest check', () => {
  it('passes sound manifests, and asks nothing of a private package', () => {
    expect(check({})).to.deep.equal({ status: 0, faults: [] });
  });

  it('fails on a wrong licence, no build, root dependencies out of step, a peer hidden from lerna and a registry host', () => {
    const result = check({
      'package.json': '{"dependencies":{"pg":"^8.0.0","koa":"3"}}',
      'package-lock.json': '{"packages":{"node_modules/pg":{"resolved": "https://registry.example/pg.tgz"}}}',
      'packages/a/LICENSE': 'other terms',
      'packages/b/package.json': '{"name":"@s/b","peerDependencies":{"@s/a":"^1"},"optionalDependencies":{"ws":"8"}}',
    });
    expect(result).to.deep.equal({
      status: 1,
      faults: [
        '@s/a needs a copy of LICENSE.',
        "@s/a needs pg ^8.1.0, so the root's dependencies must name the same range.",
        '@s/b needs the prepack script "node ../../scripts/build.js".',
        "@s/b needs ws 8, so the root's optionalDependencies must name the same range.",
        '@s/b has the peer @s/a ^1, so its devDependencies must name the same range.',
        'The root depends on koa, which no published package needs.',
        'package-lock.json names a registry.',
      ],
    });
  });
});
