import { join } from 'node:path';
import { mock } from 'node:test';
import { createLogger, StrolchAgent } from '@strolch/agent';
import { OBJECT_TYPES } from '@strolch/model';
import { folderWith } from '../../../test-support/files.js';
import { newDatabase } from '../../../test-support/postgres.js';
import { definitionWith } from '../../../test-support/runtime.js';
import { importInto } from '../dist/import.js';

const HANDLERS = {
  SQLite: '@strolch/persistence-sqlite#SqlitePersistenceHandler',
  XML: 'li.strolch.persistence.xml.XmlPersistenceHandler',
  PostgreSQL: 'li.strolch.persistence.postgresql.PostgreSqlPersistenceHandler',
};

export const STORES = Object.keys(HANDLERS) as (keyof typeof HANDLERS)[];

/** A runtime folder whose store is new, with history and audits switched on. */
export async function runtimeOn(store: keyof typeof HANDLERS, { url = '', realm = {}, files = {} } = {}) {
  const settings = { dataStoreMode: 'CACHED', enableVersioning: true, enableAuditTrail: true, ...realm };
  const properties = store === 'PostgreSQL' ? { 'db.url': url || (await newDatabase()) } : {};
  const component = (name, impl, values) =>
    `<Component><name>${name}</name><api>${name}</api><impl>${impl}</impl><Properties>
      ${Object.entries(values)
        .map(([key, value]) => `<${key}>${value}</${key}>`)
        .join('')}
    </Properties></Component>`;
  const root = folderWith({
    'config/StrolchConfiguration.xml': `<StrolchConfiguration><env id="dev">
      <Runtime><applicationName>Test</applicationName><Properties/></Runtime>
      ${component('PrivilegeHandler', 'li.strolch.runtime.privilege.DefaultStrolchPrivilegeHandler', {})}
      ${component('RealmHandler', 'li.strolch.agent.impl.DefaultRealmHandler', settings)}
      ${component('PersistenceHandler', HANDLERS[store], properties)}
    </env></StrolchConfiguration>`,
    ...files,
  });
  /** Runs work while an agent of this process has the store. */
  async function withAgent<T>(work: (write: (work: (tx) => unknown) => Promise<any>) => Promise<T>): Promise<T> {
    await using agent = new StrolchAgent({ logger: createLogger({ level: 'silent' }), hashIterationsForTests: 10 });
    await agent.setup('dev', { ...definitionWith(settings, { impl: HANDLERS[store], properties }), root });
    await agent.start();
    return await work((inside) => agent.privileges.runAsAgent((user) => agent.getRealm().transaction(user, inside)));
  }
  return { root, withAgent, read: (work) => withAgent((write) => write(work)) };
}

/** `strolch import` without a process of its own. Gives what it tells the user. */
export async function runImport(root: string, source: string, options = {}): Promise<string> {
  const written = mock.method(process.stderr, 'write', () => true);
  try {
    await importInto(root, source, { env: 'dev', ...options });
    return written.mock.calls.map((call) => call.arguments[0]).join('');
  } finally {
    mock.restoreAll();
  }
}

export async function allElements(tx) {
  const elements = [];
  for (const kind of OBJECT_TYPES) for await (const element of tx.stream(kind)) elements.push(element);
  return elements.sort((a, b) => (a.locator < b.locator ? -1 : 1));
}

export function fileWith(content: string | Uint8Array, name = 'source'): string {
  return join(folderWith({ [name]: content }), name);
}
