import { mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { AlreadyExistsError } from '@strolch/errors';
import { readModelFile } from '@strolch/model/node';
import { print, warn } from '../terminal/output.js';
import { declarationsOf } from '../types/declarations.js';
import { findInstalled, link, rangeOf } from './installation.js';

const TEMPLATE = join(import.meta.dirname, '../../template');
/** npm would drop the first from the package, and take the second for a package of its own. */
const RENAMED: Readonly<Record<string, string>> = { gitignore: '.gitignore', 'manifest.json': 'package.json' };
/** What a folder may hold and still count as empty. */
const IGNORED = new Set(['.git', '.DS_Store', '.idea', '.vscode']);

type Manifest = Record<'dependencies' | 'devDependencies', Record<string, string>>;

export async function init(target: string): Promise<void> {
  const folder = resolve(target);
  const created = await mkdir(folder, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'EEXIST' ? new AlreadyExistsError(`${target} is a file. Name a new folder.`) : error;
  });
  const before = await readdir(folder);
  if (before.some((entry) => !IGNORED.has(entry)))
    throw new AlreadyExistsError(`${target} is not empty. Name a folder that is new or empty.`);

  try {
    await copyTemplate(folder, packageNameOf(folder));
    const templates = await readModelFile(join(folder, 'runtime/data/templates.xml'));
    await writeFile(join(folder, 'src/model-types.ts'), declarationsOf(templates, warn));
    await linkPackages(folder);
  } catch (error) {
    const added = (await readdir(folder)).filter((entry) => !before.includes(entry));
    for (const path of created ? [created] : added.map((entry) => join(folder, entry)))
      await rm(path, { recursive: true, force: true });
    throw error;
  }
  const path = /^[\w./-]+$/.test(target) ? target : `'${target.replaceAll("'", "'\\''")}'`;
  const steps = [`cd ${path}`, 'npm test', 'npm start'];
  await print(`Made an app in ${folder}. Go on with:\n\n${steps.map((step) => `  ${step}\n`).join('')}`);
}

/** What npm takes as a name. It is also safe as it stands in JSON, XML and Markdown. */
function packageNameOf(folder: string): string {
  const plain = basename(folder).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return (
    plain
      .match(/[a-z\d]+/g)
      ?.join('-')
      .slice(0, 200) ?? 'app'
  );
}

async function copyTemplate(folder: string, name: string): Promise<void> {
  for (const path of await readdir(TEMPLATE, { recursive: true })) {
    if ((await stat(join(TEMPLATE, path))).isDirectory()) continue;
    const file = join(folder, RENAMED[path] ?? path);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, (await readFile(join(TEMPLATE, path), 'utf8')).replaceAll('app-name', name));
  }
}

/** Gives the app the packages of this installation, so that it needs no registry. */
async function linkPackages(folder: string): Promise<void> {
  const file = join(folder, 'package.json');
  const manifest = JSON.parse(await readFile(file, 'utf8')) as Manifest;
  for (const ranges of [manifest.dependencies, manifest.devDependencies]) {
    for (const name of Object.keys(ranges)) {
      const installed = findInstalled(name);
      if (ranges[name] === '*') ranges[name] = rangeOf(installed);
      await link(installed, join(folder, 'node_modules'));
    }
  }
  await writeJson(file, manifest);
  // Without a lockfile, the first `npm install` would lock the links. With an empty one, it installs in their place.
  await writeJson(join(folder, 'package-lock.json'), { lockfileVersion: 3, packages: {} });
}

function writeJson(file: string, value: object): Promise<void> {
  return writeFile(file, `${JSON.stringify(value, undefined, 2)}\n`);
}
