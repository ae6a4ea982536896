import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ValidationError } from '@strolch/errors';
import type { RuntimeOptions } from '../options.js';
import { isFile, runtimeFolderOf } from '../runtime/source.js';
import { EXIT } from '../terminal/exit.js';
import { countOf, print, tell } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { Findings, toLine } from './findings.js';
import { checkModelFile } from './model-file.js';
import { rootTagOf } from './tags.js';

export interface CheckOptions extends RuntimeOptions {
  readonly strict?: boolean | undefined;
  readonly json?: boolean | undefined;
  /** By default stores in files are read, and those on a server are not. */
  readonly store?: boolean | undefined;
}

const CONFIGURATION_TAGS = [
  ...['StrolchBootstrap', 'StrolchConfiguration', 'StrolchPolicies'],
  ...['Privilege', 'Users', 'Roles', 'Groups', 'UsersAndRoles'],
];

export async function check(source: string, options: CheckOptions): Promise<void> {
  const findings = new Findings();
  const folder = isFile(source) ? await runtimeOf(source) : runtimeFolderOf(source);
  await withProgress('Checking', async (advance) => {
    if (folder === undefined) return void (await checkModelFile({ file: source }, { findings, advance }));
    const { checkRuntime } = await import('./runtime.js');
    await checkRuntime(folder, options, findings, advance);
  });

  const all = findings.sorted();
  await print(options.json ? `${JSON.stringify(all, undefined, 2)}\n` : all.map(toLine));
  const errors = all.filter(({ severity }) => severity === 'error').length;
  const counts = `${countOf(errors, 'error')} and ${countOf(all.length - errors, 'warning')}`;
  tell(`Checked ${countOf(findings.elements, 'element')}: ${counts}.`);
  if (errors > 0 || (options.strict && all.length > 0)) process.exitCode = EXIT.fault;
}

/** A configuration file means something only with the others of its runtime. Undefined for any other file. */
async function runtimeOf(file: string): Promise<string | undefined> {
  if (!statSync(file).isFile()) throw new ValidationError(`${file} cannot be read twice. Save it as a file first.`);
  const tag = await rootTagOf(file);
  if (tag === undefined || !CONFIGURATION_TAGS.includes(tag)) return undefined;
  const folder = dirname(resolve(file));
  if (tag === 'StrolchBootstrap') return folder;
  if (resolve(folder, '../config') === folder && existsSync(join(folder, 'StrolchConfiguration.xml')))
    return dirname(folder);
  throw new ValidationError(`${file} is a configuration file. Give the runtime folder that it belongs to.`);
}
