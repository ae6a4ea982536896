import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { build } from 'esbuild';
import { describeBrowser } from '../../../test-support/browser.js';
import { installedIn, projectWith } from './project.js';
import { startRegistry, type Registry } from './registry.js';
import { PUBLISHED, tarballs } from './repository.js';
import { CHECKOUT, readJson, run } from './shell.js';

/** These packages and those of Strolch that they depend on, which a registry would supply. */
function withDependencies(names: string[]): string[] {
  const found = PUBLISHED.filter(({ name }) => names.includes(name));
  return [...new Set(found.flatMap((pkg) => [pkg.name, ...withDependencies(Object.keys(pkg.dependencies ?? {}))]))];
}

/** Also checks the declarations of the packages themselves, so that a type which does not resolve is an error. */
async function compile(project: string, source: string, options: object) {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: false, target: 'ES2023', ...options };
  writeFileSync(join(project, 'usage.ts'), source);
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['usage.ts'] }));
  await run(project, [join(CHECKOUT, 'node_modules/.bin/tsc')]);
}

describe('an app that installs', () => {
  let registry: Registry;
  before(async () => (registry = await startRegistry()));
  after(() => registry.close());

  async function install(names: string[], ...others: string[]) {
    const files = await tarballs();
    return projectWith([...withDependencies(names).map((name) => files.get(name)!), ...others], registry);
  }

  describe('the model alone', () => {
    let project: string;
    before(async () => (project = await install(['@strolch/model'])));

    it('gets five packages, which write and read XML', async () => {
      expect(installedIn(project)).to.eql(['@strolch/errors', '@strolch/model', '@strolch/xml', 'big.js', 'sax']);
      expect(await run(project, ['node', 'model.js'])).to.equal('Ebb & flow: 3');
    });

    it("has types that need none of Node's", async () => {
      const source = `import { Resource } from '@strolch/model';
        // @ts-expect-error
        export const quantity: string = new Resource({ id: 'b1', name: 'Tides', type: 'Book' }).getInteger('quantity');`;
      await compile(project, source, { module: 'Preserve', lib: ['ES2023', 'DOM'], types: [] });
    });

    describeBrowser('a bundle', (browser) => {
      it('does the same', async () => {
        const options = { bundle: true, platform: 'browser', write: false } as const;
        const { outputFiles, warnings } = await build({
          ...options,
          absWorkingDir: project,
          entryPoints: ['model.js'],
        });
        expect(warnings).to.eql([]);
        const page = await browser().newPage();
        const logged = page.waitForEvent('console');
        await page.evaluate(outputFiles[0]!.text);
        expect((await logged).text()).to.equal('Ebb & flow: 3');
      });
    });
  });

  it('agent, service and persistence-sqlite commits transactions, without Fastify or pg', async () => {
    const project = await install(['@strolch/agent', '@strolch/service', '@strolch/persistence-sqlite']);
    expect(installedIn(project)).to.include('better-sqlite3');
    // Knex, whatever its database, brings pg-connection-string.
    expect(installedIn(project).filter((name) => /fastify|^pg(?!-connection-string)/.test(name))).to.eql([]);
    expect([await run(project, ['node', 'stock.js']), await run(project, ['node', 'stock.js'])]).to.eql(['3', '6']);
  });

  it('testbase runs a test under node --test, and under mocha', async () => {
    const project = await install(['@strolch/testbase']);
    expect(installedIn(project)).to.not.include.oneOf(['mocha', 'chai', 'better-sqlite3']);
    expect(await run(project, ['node', '--test', 'restock.spec.js'])).to.match(/pass 1\b/);
    await run(project, ['npm', 'install', `mocha@${readJson(CHECKOUT, 'package.json').devDependencies.mocha}`]);
    expect(await run(project, ['npx', 'mocha', '--timeout=30000', 'restock.spec.js'])).to.match(/\b1 passing/);
  });

  it('every package can import each entry point, with types that resolve', async () => {
    const project = await install(PUBLISHED.map(({ name }) => name));
    const entries = PUBLISHED.flatMap(({ name, exports = {} }) =>
      Object.keys(exports).map((path) => name + path.slice(1)),
    );
    const source = entries.map((entry, index) => `export * as entry${index} from '${entry}';\n`).join('');
    await run(project, ['node', '--input-type=module', '--eval', source]);
    await compile(project, source, { module: 'NodeNext', lib: ['ES2023', 'ESNext.Disposable'], types: ['node'] });
  });
});
