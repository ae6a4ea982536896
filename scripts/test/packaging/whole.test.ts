import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { expectToSurviveAnInstall, expectWorkingApp, projectWith } from './project.js';
import { startRegistry, type Registry } from './registry.js';
import { packedClone, snapshot } from './repository.js';
import { OUTSIDE, run, withNpm10 } from './shell.js';

const agentOf = (app: string) => realpathSync(join(app, 'node_modules/@strolch/agent'));

describe('with no package on a registry, npx strolch init makes an app that passes its tests and serves', () => {
  let registry: Registry;
  before(async () => (registry = await startRegistry()));
  after(() => registry.close());

  async function expectEverythingFrom(spec: string, env = OUTSIDE) {
    const project = await projectWith([spec], registry, env);
    const app = await expectWorkingApp(project, env);
    expect(agentOf(app)).to.include(join(project, 'node_modules/strolch/'));
    return { project, app };
  }

  it('from the tarball of the root', async () => {
    const { project, app } = await expectEverythingFrom((await packedClone()).tarball);
    await expectToSurviveAnInstall(app, project);
  });

  it('from git', async () => {
    await expectEverythingFrom(`git+${pathToFileURL(await snapshot())}`);
  });

  it('from git, with npm 10', async () => {
    expect(await run(folderWith(), ['npm', '--version'], withNpm10())).to.match(/^10\./);
    await expectEverythingFrom(`git+${pathToFileURL(await snapshot())}`, withNpm10());
  });

  it('in a checkout', async () => {
    const { clone } = await packedClone();
    // npx notes the checkout in its cache, which should not outlast the test.
    const app = await expectWorkingApp(clone, { ...OUTSIDE, npm_config_cache: folderWith() }, folderWith());
    expect(agentOf(app)).to.equal(join(clone, 'packages/agent'));
  });
});
