import { join } from 'node:path';
import { expect } from 'chai';
import { filesIn, packedClone, PUBLISHED, tarballs } from './repository.js';
import { CHECKOUT, readJson, run, toolOf } from './shell.js';

const PAPERS = ['LICENSE', 'README.md', 'package.json'];
const BESIDE_CODE: Record<string, RegExp> = {
  '@strolch/cli': /^(bin|template)\//,
  '@strolch/inspector': /^dist\/site\//,
};

describe('the tarball of', () => {
  before(tarballs);

  for (const { name, exports } of PUBLISHED) {
    it(`${name} holds built code, types, README and licence, and passes publint and are-the-types-wrong`, async () => {
      const tarball = (await tarballs()).get(name)!;
      const files = (await filesIn(tarball)).filter((file) => !BESIDE_CODE[name]?.test(file));
      expect(files.filter((file) => !/^dist\/.*\.(js|d\.ts)$/.test(file))).to.eql(PAPERS);
      expect(files.filter((file) => /\btests?\/|\.test\./.test(file))).to.eql([]);
      await run(CHECKOUT, [toolOf('publint'), 'run', tarball, '--strict']);
      // The command has nothing to import.
      if (!exports) return;
      const stems = (ending: string) => files.filter((f) => f.endsWith(ending)).map((f) => f.slice(0, -ending.length));
      expect(stems('.d.ts')).to.have.members(stems('.js'));
      await run(CHECKOUT, [toolOf('attw'), tarball, '--profile=esm-only', '--no-definitely-typed']);
    });
  }

  it('the root holds the published packages and its command, and nothing of the examples', async () => {
    const { clone, tarball } = await packedClone();
    const expected = [...PAPERS, readJson(join(clone, 'package.json')).bin.strolch];
    for (const [name, own] of await tarballs())
      expected.push(...(await filesIn(own)).map((file) => `dist/node_modules/${name}/${file}`));
    expect(await filesIn(tarball)).to.eql(expected.sort());
    expect(await run(clone, ['git', 'status', '--porcelain'])).to.equal('');
  });
});
