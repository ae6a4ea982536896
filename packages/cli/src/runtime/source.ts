import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { NotFoundError } from '@strolch/errors';

const MARKS = ['config/StrolchConfiguration.xml', 'StrolchBootstrap.xml'];

/** Whether a `FILE|DIR` argument is a file. It throws if it is neither. */
export function isFile(source: string): boolean {
  const found = statSync(source, { throwIfNoEntry: false });
  if (!found) throw new NotFoundError(`${source} does not exist.`);
  return !found.isDirectory();
}

/** The runtime folder that is meant: the one given, or the folder `runtime` of an app. */
export function runtimeFolderOf(source: string): string {
  const isRuntime = (folder: string): boolean => MARKS.some((mark) => existsSync(join(folder, mark)));
  const found = isFile(source) ? undefined : [source, join(source, 'runtime')].find(isRuntime);
  if (found !== undefined) return found;
  const parent = dirname(resolve(source));
  const above = [parent, dirname(parent)].find(isRuntime);
  const remedy = above ? `Did you mean ${above}?` : 'To make one, run strolch init.';
  throw new NotFoundError(`${source} is no runtime folder, which would hold ${MARKS.join(' or ')}. ${remedy}`);
}
