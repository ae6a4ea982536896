import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { NotFoundError } from '@strolch/errors';

export interface Installed {
  readonly folder: string;
  readonly name: string;
  readonly version: string;
  readonly bin?: Readonly<Record<string, string>>;
}

/** The package that this command would load under a name. */
export function findInstalled(name: string): Installed {
  const manifest = (createRequire(import.meta.url).resolve.paths(name) ?? [])
    .map((modules) => join(modules, name, 'package.json'))
    .find((file) => existsSync(file));
  if (manifest === undefined)
    throw new NotFoundError(`The app needs ${name}, which this installation lacks. Install strolch again.`);
  return { ...(JSON.parse(readFileSync(manifest, 'utf8')) as Installed), folder: realpathSync(dirname(manifest)) };
}

/** A checkout, and the root package, which carries copies of the others. No registry need know what lies there. */
const UNPUBLISHED = /\/(packages|dist\/node_modules\/@strolch)\/[^/]+$/;

/** How a package.json asks for one of Strolch's packages: by its version if it came from a registry, or else by its folder. */
export function rangeOf({ folder, version }: Installed): string {
  const path = folder.replaceAll(sep, '/');
  return UNPUBLISHED.test(path) ? `file:${path}` : `^${version}`;
}

/** Does what `npm install` does for a package in a folder. */
export async function link({ folder, name, bin = {} }: Installed, modules: string): Promise<void> {
  await mkdir(dirname(join(modules, name)), { recursive: true });
  await symlink(folder, join(modules, name), 'junction');
  for (const [command, script] of Object.entries(bin)) {
    const [shim, target] = [join(modules, '.bin', command), join('..', name, script)];
    await mkdir(dirname(shim), { recursive: true });
    if (process.platform === 'win32') await writeFile(`${shim}.cmd`, `@node "%~dp0${target}" %*\r\n`);
    else await symlink(target, shim);
  }
}
