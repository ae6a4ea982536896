import { createLogger } from '@strolch/agent';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { connect, readTarget } from '@strolch/persistence-postgres/internal';
import { RuntimeMock } from '@strolch/testbase';
import { definitionWith } from '../../../test-support/runtime.js';

export const start = (properties, options = {}, realm = {}) =>
  RuntimeMock.start(
    definitionWith({ dataStoreMode: 'CACHED', ...realm }, { impl: PostgresPersistenceHandler, properties }),
    options,
  );

export const write = (runtime, work, realm?: string) =>
  runtime.runAsAgent((agent) => runtime.getRealm(realm).transaction(agent, work));

export function loggerInto(warnings: string[]) {
  return createLogger({ level: 'warn', stream: { write: (line) => void warnings.push(JSON.parse(line).msg) } });
}

/** The first value that a statement gives on a connection that is made as the store makes it, or else the failure. */
export async function ask(url: string, statement: string, environment = {}) {
  let client;
  try {
    client = await connect(readTarget(url, environment));
    return Object.values((await client.query(statement)).rows[0])[0];
  } catch (error) {
    return error.message;
  } finally {
    await client?.end();
  }
}
