import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { didYouMean, quote } from '@strolch/errors';
import { readXmlFile } from '@strolch/xml/node';

export interface RuntimeFolders {
  readonly root: string;
  readonly config: string;
  readonly data: string;
  readonly temp: string;
  /** The env of the configuration file to use. */
  readonly environment: string;
}

export function standardFolders(folder: string, environment: string): RuntimeFolders {
  const root = resolve(folder);
  return { root, config: join(root, 'config'), data: join(root, 'data'), temp: join(root, 'temp'), environment };
}

/** Follows the folder's `StrolchBootstrap.xml`, if it has one. */
export async function locateRuntime(folder: string, environment: string): Promise<RuntimeFolders> {
  const file = resolve(folder, 'StrolchBootstrap.xml');
  if (!existsSync(file)) return standardFolders(folder, environment);
  const document = await readXmlFile(file, ['StrolchBootstrap']);
  document.expectChildren(['env']);
  const byId = new Map(document.children.map((node) => [node.requiredAttribute('id').trim(), node]));
  const env = byId.get(environment);
  if (!env) {
    const hint = didYouMean(environment, byId.keys()) || ` Choose one of: ${[...byId.keys()].join(', ')}.`;
    throw document.error(`There is no env ${quote(environment)}.${hint}`);
  }
  env.expectChildren(['root', 'config', 'data', 'temp', 'environment']);
  const path = (tag: string, fallback: string): string => env.childText(tag)?.replaceAll('\\', '/') ?? fallback;

  // Java takes a relative root from the working directory. The file's own folder comes first, since it travels with it.
  const candidates = [resolve(folder, path('root', '.')), resolve(path('root', '.'))];
  const root = candidates.find((candidate) => existsSync(resolve(candidate, path('config', 'config'))));
  if (!root)
    throw env.error(
      `The folder ${resolve(candidates[0]!, path('config', 'config'))} does not exist. Correct <root> or <config>.`,
    );
  return {
    root,
    config: resolve(root, path('config', 'config')),
    data: resolve(root, path('data', 'data')),
    temp: resolve(root, path('temp', 'temp')),
    environment: env.childText('environment') ?? environment,
  };
}
