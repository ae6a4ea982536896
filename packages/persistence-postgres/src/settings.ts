import type { Properties } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import { readTarget, type Environment, type Target } from './connecting/target.js';

export interface PostgresSettings {
  readonly target: Target;
  /** Names the database in messages, without its password. */
  readonly description: string;
  readonly poolSize: number;
  /** How long a connection may be silent before it counts as dead. */
  readonly timeoutMillis: number;
  /** How long the outcome of a commit is asked for after its connection was lost. */
  readonly recoveryMillis: number;
  /** How many batches the change log keeps. An agent that falls further behind reloads. */
  readonly logLength: number;
  readonly allowSchemaCreation: boolean;
  readonly allowSchemaMigration: boolean;
  readonly allowDataInit: boolean;
}

/** `keyOf` gives the key of a property for the realm. */
export function readSettings(
  properties: Properties,
  keyOf: (key: string) => string,
  environment: Environment,
): PostgresSettings {
  const useEnvironment = properties.getBoolean(keyOf('db.useEnv'), false);
  const variableOf = (key: string): string => keyOf(key).toUpperCase().replaceAll('.', '_');
  const find = (key: string): string | undefined => {
    const configured = properties.find(keyOf(key));
    return useEnvironment ? environment[variableOf(key)] || undefined : configured;
  };

  const text = useEnvironment ? find('db.url') : properties.getString(keyOf('db.url'));
  if (!text) throw properties.error(keyOf('db.useEnv'), `is true, but the variable ${variableOf('db.url')} is not set`);
  const hosts = properties.getBoolean('db.allowHostOverrideEnv', false) ? environment.DB_HOST_OVERRIDE : undefined;
  let target;
  try {
    const overrides = { user: find('db.username'), password: find('db.password'), hosts };
    target = readTarget(text, { ...process.env, ...environment }, overrides);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    throw properties.error(keyOf('db.url'), `is no PostgreSQL URL. ${error.message}`);
  }

  // The other settings of Java's pool, and its ways to store and drop data, have no counterpart here.
  properties.ignore(
    'dataType',
    'allowSchemaDrop',
    keyOf('db.ignore.realm'),
    ...properties.keys.filter((key) => key.startsWith('db.pool.')),
  );
  return {
    target: {
      ...target,
      // A standby takes no commits, and what it answers may be stale.
      kinds: target.servers.length > 1 && target.kinds[0] === 'any' ? ['primary'] : target.kinds,
      connectMillis: properties.getInteger(keyOf('db.pool.connectionTimeout'), target.connectMillis, 1),
    },
    description: target.description,
    poolSize: properties.getInteger(keyOf('db.pool.maximumPoolSize'), 10, 1),
    timeoutMillis: properties.getInteger(keyOf('db.timeoutMs'), 120_000, 100),
    recoveryMillis: properties.getInteger(keyOf('db.recoveryMs'), 10_000, 0),
    logLength: properties.getInteger(keyOf('db.logLength'), 10_000, 1),
    allowSchemaCreation: properties.getBoolean('allowSchemaCreation', true),
    allowSchemaMigration: properties.getBoolean('allowSchemaMigration', true),
    allowDataInit: properties.getBoolean('allowDataInitOnSchemaCreate', true),
  };
}
