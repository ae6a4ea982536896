import { copyFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { clientOf, logIn } from '../../../test-support/http.js';
import type { Registry } from './registry.js';
import { OUTSIDE, readJson, run, start } from './shell.js';

/**
 * A project outside the checkout, with the files of `programs`. Packages of Strolch can only come from this registry,
 * and others come from the one that npm is set to. One that does not support this Node fails the install.
 */
export async function projectWith(specs: string[], registry: Registry, env = OUTSIDE): Promise<string> {
  const folder = folderWith({
    'package.json': '{ "private": true, "type": "module", "allowScripts": { "better-sqlite3": true } }',
    '.npmrc': `@strolch:registry=${registry.url}\nengine-strict=true\n`,
  });
  cpSync(join(import.meta.dirname, 'programs'), folder, { recursive: true });
  await run(folder, ['npm', 'install', ...specs], env);
  return folder;
}

/** The name of every package that npm has installed there. */
export function installedIn(project: string): string[] {
  const paths = Object.keys(readJson(project, 'node_modules/.package-lock.json').packages);
  return [...new Set(paths.map((path) => path.split('node_modules/').at(-1)!))].sort();
}

/** Runs `npx strolch init` in an installation, then the app's tests and its server, with no step between. */
export async function expectWorkingApp(installation: string, env = OUTSIDE, app = join(installation, 'app')) {
  await run(installation, ['npx', 'strolch', 'init', app], env);
  await expectPassingTests(app, env);

  const server = start(app, ['npm', 'start'], { ...env, PORT: '0', HOST: '', ADMIN_PASSWORD: 'a long enough secret' });
  try {
    const [, url] = await server.waitFor(/runs at (\S+)\n/);
    const admin = await logIn(url!, 'admin', 'a long enough secret');
    const { id } = (await admin('POST', '/rest/tasks', { name: 'Water the plants' })).body.data;
    const stored = await admin('GET', `/rest/strolch/inspector/defaultRealm/resources/Task/${id}`);
    expect(JSON.stringify(stored.body)).to.include('Water the plants');

    const page = await clientOf(url!)('GET', '/inspector/');
    const script = await clientOf(url!)('GET', `/inspector/${/<script [^>]*src="\.\/(.+?)"/.exec(page.body)![1]}`);
    expect(script.headers.get('content-type')).to.include('javascript');
  } finally {
    await server.stop();
  }
  return app;
}

export async function expectPassingTests(app: string, env = OUTSIDE) {
  expect(await run(app, ['npm', 'test'], env)).to.match(/pass [1-9]/);
}

/** The first thing that happens to a new app: npm must spoil neither it nor the installation that it links to. */
export async function expectToSurviveAnInstall(app: string, installation: string) {
  copyFileSync(join(installation, '.npmrc'), join(app, '.npmrc'));
  await run(app, ['npm', 'install', 'ms@2']);
  await run(installation, ['npx', 'strolch', 'check', join(app, 'runtime')]);
  await expectPassingTests(app);
}
