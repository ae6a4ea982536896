import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import semver from 'semver';
import { folderWith } from '../../../test-support/files.js';
import { packagesIn } from '../../workspaces.js';
import { expectToSurviveAnInstall, expectWorkingApp, projectWith } from './project.js';
import { startRegistry, type Registry } from './registry.js';
import { packedClone, PUBLISHED } from './repository.js';
import { GIT, PATH, readJson, run, start, type Env } from './shell.js';

const NAMES = PUBLISHED.map(({ name }) => name);

/** Nothing of this machine's settings or credentials, and a guard that refuses every other connection. */
function confinedTo({ host, url, token }: Registry): Env {
  const home = folderWith({ '.npmrc': `registry=${url}\n//${host}/:_authToken=\${NODE_AUTH_TOKEN}\n` });
  return {
    ...GIT,
    PATH,
    HOME: home,
    CI: 'true',
    NODE_AUTH_TOKEN: token,
    NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'only-registry.cjs'))}`,
    ONLY_REGISTRY: host,
    NX_DAEMON: 'false',
    npm_config_globalconfig: join(home, 'no-global-npmrc'),
    npm_config_audit: 'false',
    npm_config_fetch_retries: '0',
    npm_config_update_notifier: 'false',
  };
}

/** Whether a package is this one, or names it in its manifest, directly or through others. */
function buildsOn(name: string, base: string): boolean {
  const pkg = PUBLISHED.find((candidate) => candidate.name === name);
  const named = Object.keys({ ...pkg?.dependencies, ...pkg?.peerDependencies, ...pkg?.devDependencies });
  return name === base || named.some((next) => buildsOn(next, base));
}

describe('a maintainer, in a clone with a remote and a registry of its own,', () => {
  const [clone, remote] = [folderWith(), folderWith()];
  let registry: Registry;
  let env: Env;

  const git = (...args: string[]) => run(clone, ['git', ...args], env);
  const lerna = (...args: string[]) => [join(clone, 'node_modules/.bin/lerna'), ...args];
  const versions = () => Object.fromEntries([...packagesIn(clone).values()].map((pkg) => [pkg.name, pkg.version]));

  async function commit(file: string, line: string) {
    appendFileSync(join(clone, file), `${line}\n`);
    await git('add', '--all');
    await git('commit', `--message=Change ${file}`);
  }

  /** Gives the packages whose version has risen, after checking that the remote has their tags. */
  async function version(bump: string): Promise<string[]> {
    const before = versions();
    await run(clone, lerna('version', bump, '--yes'), env);
    const after = versions();
    const bumped = NAMES.filter((name) => after[name] !== before[name]);
    const tags = (await run(remote, ['git', 'tag', '--points-at=main'], env)).split('\n');
    for (const name of bumped) {
      expect(after[name]).to.equal(semver.inc(before[name], bump));
      expect(tags).to.include(`${name}@${after[name]}`);
    }
    expect(await git('status', '--porcelain')).to.equal('');
    return bumped;
  }

  /** The command of the release workflow. Gives what it published, after checking that none came before its needs. */
  async function publish(): Promise<string[]> {
    await run(clone, lerna('publish', 'from-package', '--yes'), env);
    const uploads = registry.takeUploads();
    const names = uploads.map(({ name }) => name);
    for (const { name, after } of uploads) {
      expect(after, `before ${name}`).to.include.members(names.filter((base) => base !== name && buildsOn(name, base)));
      expect((await registry.latest(name)).version).to.equal(versions()[name]);
    }
    return names;
  }

  before(async () => {
    registry = await startRegistry();
    env = confinedTo(registry);
    await run(clone, ['cp', '-a', `${(await packedClone()).clone}/.`, '.']);
    await run(remote, ['git', 'init', '--bare'], env);
    await git('remote', 'set-url', 'origin', remote);
    await git('push', '--set-upstream', 'origin', 'main');
  });
  after(() => registry.close());

  it('publishes every package but the private ones at first, in order', async () => {
    expect(await version('patch')).to.have.members(NAMES);
    expect(await publish()).to.have.members(NAMES);
  });

  it('releases nothing for a change to a test', async () => {
    await commit('packages/errors/test/new.test.ts', '// A new test.');
    expect([await version('patch'), await publish()]).to.eql([[], []]);
  });

  it('releases a package alone if none depends on it', async () => {
    await commit('packages/cli/README.md', 'A new sentence.');
    expect([await version('patch'), await publish()]).to.eql([['@strolch/cli'], ['@strolch/cli']]);
  });

  it('releases a breaking change with what depends on it, in order, and raises the ranges of peers too', async () => {
    await commit('packages/report/src/index.ts', "export const NEWS = 'released';");
    const affected = NAMES.filter((name) => buildsOn(name, '@strolch/report'));
    expect(affected).to.include.members(['@strolch/rest', '@strolch/cli']).and.not.include('@strolch/agent');
    expect(await version('major')).to.have.members(affected);
    expect(await publish()).to.have.members(affected);

    const { peerDependencies } = await registry.latest('@strolch/rest');
    expect(peerDependencies['@strolch/report']).to.equal(`^${versions()['@strolch/report']}`);
    for (const check of ['packages', 'manifests']) await run(clone, ['node', `scripts/check-${check}.js`], env);
    await run(clone, ['npm', 'ci', '--dry-run'], env);
  });

  it('cannot publish to another registry from this test, even if a manifest says so', async () => {
    const other = await startRegistry();
    try {
      const file = join(clone, 'packages/errors/package.json');
      writeFileSync(
        file,
        JSON.stringify({ ...readJson(file), version: '99.0.0', publishConfig: { registry: other.url } }),
      );
      await git('commit', '--all', '--message=Name another registry');
      appendFileSync(join(env.HOME!, '.npmrc'), `//${other.host}/:_authToken=${other.token}\n`);
      const { ended, printed } = start(clone, lerna('publish', 'from-package', '--yes'), env);
      expect(await ended).to.not.equal(0);
      expect(printed.stderr).to.include(`may not connect to ${other.host}`);
      expect([other.takeUploads(), registry.takeUploads()]).to.eql([[], []]);
    } finally {
      await other.close();
    }
  });

  it('has users install the release from the registry, and make a working app with it', async () => {
    const project = await projectWith(['@strolch/cli'], registry);
    const news = "console.log((await import('@strolch/report')).NEWS)";
    expect(await run(project, ['node', '--input-type=module', '--eval', news])).to.equal('released');

    const app = await expectWorkingApp(project, undefined, folderWith());
    expect(readJson(app, 'package.json').dependencies).to.include({
      '@strolch/agent': `^${versions()['@strolch/agent']}`,
      '@strolch/report': `^${versions()['@strolch/report']}`,
    });
    await expectToSurviveAnInstall(app, project);
    // The lockfile is fit to commit: it does not lead back to the installation that ran init.
    expect(Object.keys(readJson(app, 'package-lock.json').packages).filter((path) => path.startsWith('..'))).to.eql([]);
  });
});
