import { join } from 'node:path';
import { createLogger, id, name, param, RealmHandler, ResourceSearch, StrolchAgent } from '@strolch/agent';
import type { ComponentDefinition, PropertyValues, Realm } from '@strolch/agent';
import { defineTemplate, field, type TemplateDefinition } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { defineService, ServiceHandler, Type } from '@strolch/service';
import type { Setting } from '../measure.js';

export type Store = 'memory' | 'SQLite' | 'PostgreSQL' | 'XML';

export interface App {
  readonly agent: StrolchAgent;
  readonly realm: Realm;
  readonly user: Certificate;
  /** How long the agent took to start. */
  readonly startMillis: number;
}

export const Book: TemplateDefinition = defineTemplate('Resource', 'Book', {
  description: field.string({ maxLength: 1000 }),
  quantity: field.integer({ min: 0, default: 0 }),
  isbn: field.string({ required: true, unique: true, pattern: '^\\d{13}$' }),
  price: field.decimal({ min: 0 }),
  published: field.date({ fixed: true }),
  author: field.toOne({ objectType: 'Resource', type: 'Author' }, { required: true }),
});

export class BookSearch extends ResourceSearch {
  override readonly name = 'bench.BookSearch';

  constructor(words: string[]) {
    super();
    this.types('Book').where(
      id()
        .containsIgnoreCase(words)
        .or(name().containsIgnoreCase(words))
        .or(param('description').containsIgnoreCase(words)),
    );
  }
}

export class IsbnSearch extends ResourceSearch {
  override readonly name = 'bench.IsbnSearch';

  constructor(isbn: string) {
    super();
    this.types('Book').where(param('isbn').isEqualTo(isbn));
  }
}

export const restock = defineService({
  name: 'bench.Restock',
  argument: Type.Object({ id: Type.String(), copies: Type.Integer({ minimum: 1 }) }),
  run: ({ id: bookId, copies }, context) =>
    context.transaction(async (tx) => {
      const book = await tx.getResourceBy('Book', bookId, true);
      book.setInteger('quantity', book.getInteger('quantity') + copies);
      tx.update(book);
      return book;
    }),
});

/** An agent with everything at its default, and a user whose role names what it may do. */
export async function startApp(
  { modelFile, folder, databaseUrl }: Setting,
  store: Store,
  realm: PropertyValues = {},
  templates: readonly TemplateDefinition[] = [],
): Promise<App> {
  const handlers: Record<Store, ComponentDefinition[]> = {
    memory: [],
    SQLite: [{ impl: '@strolch/persistence-sqlite#SqlitePersistenceHandler' }],
    PostgreSQL: [
      { impl: '@strolch/persistence-postgres#PostgresPersistenceHandler', properties: { 'db.url': databaseUrl } },
    ],
    XML: [
      {
        impl: '@strolch/persistence-xml#XmlPersistenceHandler',
        properties: { dbStorePath: join(folder, 'xml'), allowDataInitOnEmptyDb: true },
      },
    ],
  };
  const Clerk = {
    Search: ['bench.BookSearch', 'bench.IsbnSearch'],
    Service: ['bench.Restock', 'bench.UpdateBook', 'strolch.ImportModel', 'strolch.ExportModel'],
  };
  const properties = { dataStoreMode: store === 'memory' ? 'TRANSIENT' : 'CACHED', dataStoreFile: modelFile, ...realm };
  const agent = new StrolchAgent({ logger: createLogger({ level: 'warn' }) });
  await agent.setup('bench', {
    applicationName: 'Benchmark',
    root: folder,
    templates,
    privileges: { users: [{ username: 'clerk', password: 'clerk', roles: ['Clerk'] }], roles: { Clerk } },
    components: [{ impl: RealmHandler, properties }, ServiceHandler, ...handlers[store]],
  });
  // The password is hashed here, which is no part of a start.
  await agent.initialize();
  const started = performance.now();
  await agent.start();
  const startMillis = performance.now() - started;
  return { agent, startMillis, realm: agent.getRealm(), user: await agent.privileges.authenticate('clerk', 'clerk') };
}

export function countBooks({ realm, user }: App): Promise<number> {
  return realm.read(user, (tx) => tx.getCount('Resource', 'Book'));
}

export function copiesInStock({ realm, user }: App): Promise<number> {
  return realm.read(user, async (tx) => {
    let copies = 0;
    for await (const books of tx.scan('Resource', ['Book']))
      for (const book of books) copies += book.getInteger('quantity');
    return copies;
  });
}
