import { join, resolve } from 'node:path';
import { quote } from '@strolch/errors';
import { parseLocale } from '@strolch/privilege/internal';
import { warningsTo, type Logger } from '../logger.js';
import { locateRuntime, standardFolders } from './bootstrap.js';
import { readConfigurationFile } from './configuration-file.js';
import type { Configuration } from './configuration.js';
import { Implementations, type JavaNames } from './implementations.js';
import { Properties } from './properties.js';

export interface AgentPaths {
  readonly root: string;
  readonly config: string;
  readonly data: string;
  /** Where stores are kept: `stateDir`, or else `data`. */
  readonly state: string;
  readonly temp: string;
}

/** What an agent knows before it creates its components. */
export interface Setup {
  readonly environment: string;
  readonly paths: AgentPaths;
  readonly configuration: Configuration;
  readonly inCode: boolean;
  readonly properties: Properties;
  readonly locale: string;
  readonly implementations: Implementations;
}

interface SetupOptions {
  readonly register?: Readonly<Record<string, unknown>> | undefined;
  readonly stateDir?: string | undefined;
  readonly moduleRoot?: string | undefined;
  readonly variables?: Readonly<Record<string, string | undefined>> | undefined;
}

export async function readSetup(
  environment: string,
  runtime: string | Configuration,
  options: SetupOptions,
  javaNames: JavaNames,
  logger: Logger,
): Promise<Setup> {
  const { stateDir, moduleRoot, register = {} } = options;
  const inCode = typeof runtime !== 'string';
  const folders = inCode
    ? standardFolders(runtime.root ?? '.', environment)
    : await locateRuntime(runtime, environment);
  const { root, config, data, temp } = folders;
  const paths = {
    root,
    config,
    data,
    state: resolve(stateDir ?? data),
    temp: stateDir ? resolve(stateDir, 'temp') : temp,
  };
  environment = folders.environment;
  const configuration = inCode ? runtime : await readConfiguration({ environment, paths }, options, logger);
  const properties = new Properties({ name: 'the Runtime' }, configuration.properties, (line) => logger.debug(line));
  const implementations = new Implementations(register, javaNames, resolve(moduleRoot ?? root));
  const zone = readRegional(
    properties,
    'timezone',
    'Europe/Zurich',
    (timeZone) => new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone,
  );
  // For the whole process, as in Java.
  if (zone) process.env.TZ = zone;
  return { environment, paths, configuration, inCode, properties, implementations, locale: localeOf(properties) };
}

export function readConfiguration(
  { environment, paths }: Pick<Setup, 'environment' | 'paths'>,
  { variables = process.env }: SetupOptions,
  logger: Logger,
): Promise<Configuration> {
  const file = join(paths.config, 'StrolchConfiguration.xml');
  return readConfigurationFile(file, environment, variables, warningsTo(logger));
}

export function localeOf(properties: Properties): string {
  return (
    readRegional(properties, 'locale', 'de-CH', parseLocale) ??
    properties.getString('locale', new Intl.Locale(new Intl.NumberFormat().resolvedOptions().locale).baseName)
  );
}

function readRegional(
  properties: Properties,
  key: string,
  example: string,
  parse: (text: string) => string,
): string | undefined {
  const text = properties.find(key);
  try {
    return text && parse(text);
  } catch {
    throw properties.error(key, `is not known: ${quote(text)}. Write it as in ${example}`);
  }
}
