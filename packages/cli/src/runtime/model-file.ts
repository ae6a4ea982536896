import { isAbsolute, parse, relative, resolve, sep } from 'node:path';
import type { Realm, StrolchAgent } from '@strolch/agent';

export interface ModelFile {
  readonly file: string;
  /** The folder that its includes may not leave, if not its own. */
  readonly root?: string | undefined;
}

/** The file that a realm starts from, if it has one. As at the start, one in `data/` may include from anywhere. */
export function modelFileOf({ paths }: StrolchAgent, { settings }: Realm): ModelFile | undefined {
  if (settings.modelFile === undefined) return undefined;
  const file = resolve(paths.data, settings.modelFile);
  return { file, root: isInside(paths.data, file) ? parse(file).root : undefined };
}

export function isInside(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return path.split(sep)[0] !== '..' && !isAbsolute(path);
}
