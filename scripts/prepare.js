// Gives the root package its content, for `npm pack` and for an install from git: a copy of every published package in
// dist/node_modules, where they find each other. `bundleDependencies` would also bundle what they depend on, where npm
// loses nested versions and lets nobody allow the install script of better-sqlite3.
import { execSync } from 'node:child_process';
import { cpSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packagesIn } from './workspaces.js';

const root = join(import.meta.dirname, '..');
const { npm_command: command, npm_config_local_prefix: project } = process.env;

// npm also calls this for every install and every npx in the checkout itself, which have no use for it.
if (command !== 'pack' && project && realpathSync(project) === root) process.exit();

await import('./build.js');

const packages = packagesIn(root);
const modules = join(root, 'dist/node_modules');
const listing = execSync('npm pack --workspaces --dry-run --json --ignore-scripts --no-global --loglevel=error', {
  cwd: root,
  stdio: ['ignore', 'pipe', 'inherit'],
  maxBuffer: Infinity,
});
rmSync(modules, { recursive: true, force: true });
for (const { name, files } of Object.values(JSON.parse(listing))) {
  const pkg = packages.get(name);
  if (!pkg.private) for (const { path } of files) cpSync(join(pkg.folder, path), join(modules, name, path));
}
