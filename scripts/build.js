// Makes a fresh clone runnable: installs when the lockfile has changed, then builds what is out of date.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const modified = (file) => statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const installed = modified('node_modules/.package-lock.json');
if (installed < modified('package-lock.json') - 2000) {
  console.error('Installing dependencies. SQLite may have to be compiled, which takes about two minutes.');
  // The options of the command that led here, such as `npm pack --dry-run`, reach this one through the environment.
  const options = ['--include=dev', '--no-audit', '--no-fund', '--no-dry-run', '--no-global'];
  const args = [installed === 0 ? 'ci' : 'install', ...options];
  run('npm', args, { shell: process.platform === 'win32' });
}
run(process.execPath, ['node_modules/typescript/bin/tsc', '--build']);

const inspector = 'packages/inspector';
const sources = readdirSync(join(root, inspector, 'ui'), { recursive: true }).map((file) => `ui/${file}`);
const bundled = modified(`${inspector}/dist/site/index.html`);
if (['ui', 'package.json', 'vite.config.js', ...sources].some((file) => modified(`${inspector}/${file}`) > bundled)) {
  const { build } = await import('vite');
  await build({ configFile: join(root, inspector, 'vite.config.js'), logLevel: 'warn' });
}
