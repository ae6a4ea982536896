import { createReadStream } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { feathers } from '@feathersjs/feathers';
import { KnexService } from '@feathersjs/knex';
import { bodyParser, errorHandler, koa, rest } from '@feathersjs/koa';
import { fillFromFlatJson } from '@strolch/model';
import { Database } from '@strolch/persistence-sqlite/internal';
import { createServer, IdParams, type StrolchRoutes } from '@strolch/rest';
import {
  assertCurrent,
  defineService,
  exportModelService,
  FlatJson,
  importModelService,
  Precondition,
  ServiceHandler,
  Type,
} from '@strolch/service';
import Fastify from 'fastify';
import createKnex, { type Knex } from 'knex';
import { plainBooks } from '../data.js';
import { check, millisOf, type Contender, type Prepared, type Setting } from '../measure.js';
import { startApp, type App, type Store } from './app.js';
import { buildIndexes } from './finding.js';
import { createBookDatabase } from './sql.js';
import { reportAsJson } from './strolch.js';

const LOOPBACK = { port: 0, host: '127.0.0.1' };

const updateBook = defineService({
  name: 'bench.UpdateBook',
  argument: Type.Object({ id: Type.String(), body: FlatJson, precondition: Precondition }),
  run: ({ id, body, precondition }, context) =>
    context.transaction(async (tx) => {
      const book = await tx.getResourceBy('Book', id, true);
      assertCurrent(book, precondition);
      tx.update(fillFromFlatJson(book, body, { sameId: true }));
      return book;
    }),
});

/** As in the bookshop. */
const routes: StrolchRoutes = async (app) => {
  const byId = { schema: { params: IdParams } };
  app.get('/books/:id', byId, async (request, reply) =>
    reply.element(await request.read((tx) => tx.getResourceBy('Book', request.params.id, true))),
  );
  app.put('/books/:id', byId, async (request, reply) => {
    const { params, body, precondition } = request;
    return reply.element(await request.doService(updateBook, { id: params.id, body, precondition }));
  });
};

const LONG_WORK = {
  async report(app: App, { size }: Setting) {
    check('whether all was reported', (await reportAsJson(app)).length > 50 * size, true);
  },
  async export({ agent, user }: App, { size }: Setting) {
    const { exported } = (
      await agent.getComponent(ServiceHandler).doService(user, exportModelService, { file: 'all.xml', overwrite: true })
    ).orThrow();
    check('whether all was exported', exported > size, true);
  },
  async import({ agent, user }: App, { size, modelFile }: Setting) {
    const { updated } = (
      await agent.getComponent(ServiceHandler).doService(user, importModelService, { xml: createReadStream(modelFile) })
    ).orThrow();
    check('whether all was imported', updated > size, true);
  },
  indexes: buildIndexes,
};

/** With `longWork`, a run does that while the server is being asked. */
export function strolchServer(longWork?: keyof typeof LONG_WORK, store: Store = 'SQLite'): Contender {
  return async (setting) => {
    const app = await startApp(setting, store);
    const server = await createServer(app.agent);
    await server.register(routes, { prefix: '/rest' });
    return {
      server: { url: await server.listen(LOOPBACK), headers: { authorization: app.user.authToken } },
      ...(longWork && { run: () => millisOf(() => LONG_WORK[longWork](app, setting)) }),
      finish: () => server.close().then(() => app.agent.destroy()),
    };
  };
}

export async function bareFastify({ size }: Setting): Promise<Prepared> {
  const books = new Map(plainBooks(size).map((book) => [book.id, book]));
  const server = Fastify().get<{ Params: { id: string } }>('/rest/books/:id', async ({ params }) => ({
    msg: '-',
    data: books.get(params.id),
  }));
  return { server: { url: await server.listen(LOOPBACK), headers: {} }, finish: () => server.close() };
}

/** Without authentication or validation, which is in its favour. */
export async function feathersServer(setting: Setting): Promise<Prepared> {
  const { name: filename } = createBookDatabase(setting).close();
  const afterCreate = (connection: Database, done: () => void): void => {
    connection.pragma('synchronous = FULL');
    done();
  };
  const Model = createKnex({
    client: 'better-sqlite3',
    connection: { filename },
    useNullAsDefault: true,
    pool: { afterCreate },
  });
  (Model.client as Knex.Client).driver = Database;
  const app = koa(feathers());
  app.use(errorHandler()).use(bodyParser());
  app.configure(rest());
  app.use('rest/books', new KnexService({ Model, name: 'books' }));
  const server = await app.listen(LOOPBACK.port, LOOPBACK.host);
  if (!server.listening) await new Promise((resolve) => server.once('listening', resolve));
  return {
    server: { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, headers: {} },
    finish: () => app.teardown().then(() => Model.destroy()),
  };
}
