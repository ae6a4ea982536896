import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../../../test-support/files.js';
import { packagesIn } from '../../workspaces.js';
import { CHECKOUT, run } from './shell.js';

export const PUBLISHED = [...packagesIn(CHECKOUT).values()].filter((pkg) => !pkg.private);

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

/** The checkout's files as they are now, in a new repository that shares no history, tag or remote with it. */
export const snapshot = once(async () => {
  const folder = folderWith();
  const files = await run(CHECKOUT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0'))
    if (file && existsSync(join(CHECKOUT, file))) cpSync(join(CHECKOUT, file), join(folder, file));
  await run(folder, ['git', 'init', '--initial-branch=main']);
  await run(folder, ['git', 'add', '--all', '--force']);
  await run(folder, ['git', 'commit', '--message=Snapshot']);
  return folder;
});

/** A fresh clone in which nothing but `npm pack` has run, which had to install and build it. */
export const packedClone = once(async () => {
  const clone = folderWith();
  await run(clone, ['git', 'clone', await snapshot(), '.']);
  const tarball = join(clone, (await run(clone, ['npm', 'pack'])).split('\n').at(-1)!);
  return { clone, tarball };
});

/** The tarball of each published package, by name. */
export const tarballs = once(async () => {
  const [{ clone }, folder] = [await packedClone(), folderWith()];
  const workspaces = PUBLISHED.map(({ name }) => `--workspace=${name}`);
  const packed = JSON.parse(await run(clone, ['npm', 'pack', '--json', `--pack-destination=${folder}`, ...workspaces]));
  return new Map(Object.values<any>(packed).map(({ name, filename }) => [name as string, join(folder, filename)]));
});

export async function filesIn(tarball: string): Promise<string[]> {
  const entries = (await run('/', ['tar', '-tzf', tarball])).split('\n');
  return entries.map((entry) => entry.replace(/^package\//, '')).sort();
}
