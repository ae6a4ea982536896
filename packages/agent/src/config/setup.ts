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
  const { stateDir, moduleRoot, register = {}, variables = process.env } = options;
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
  const configuration = inCode
    ? runtime
    : await readConfigurationFile(join(config, 'StrolchConfiguration.xml'), environment, variables, warningsTo(logger));
  const properties = new Properties({ name: 'the Runtime' }, configuration.properties, (line) => logger.debug(line));
  const implementations = new Implementations(register, javaNames, resolve(moduleRoot ?? root));
  return { environment, paths, configuration, inCode, properties, implementations, locale: applyRegion(properties) };
}

/** Sets the time zone of the process, as Java does, and gives the locale. */
function applyRegion(properties: Properties): string {
  const read = (key: string, example: string, parse: (text: string) => string): string | undefined => {
    const text = properties.find(key);
    try {
      return text && parse(text);
    } catch {
      throw properties.error(key, `is not known: ${quote(text)}. Write it as in ${example}`);
    }
  };
  const zone = read(
    'timezone',
    'Europe/Zurich',
    (timeZone) => new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone,
  );
  if (zone) process.env.TZ = zone;
  return (
    read('locale', 'de-CH', parseLocale) ??
    properties.getString('locale', new Intl.Locale(new Intl.NumberFormat().resolvedOptions().locale).baseName)
  );
}
