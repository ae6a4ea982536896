import { join } from 'node:path';
import type { StrolchAgent } from '@strolch/agent';
import { createServer } from '@strolch/rest';
import { reportRoutes } from '@strolch/rest/reports';
import type { FastifyInstance } from 'fastify';
import { bookRoutes } from './books/routes.js';

export { BookSearch } from './books/search.js';
export { createBook, removeBook, updateBook } from './books/services.js';
export { setFirstPassword } from './first-password.js';

/** The folder with the shop's configuration and model. */
export const RUNTIME: string = join(import.meta.dirname, '../runtime');

export async function createBookshop(agent: StrolchAgent): Promise<FastifyInstance> {
  const app = await createServer(agent);
  await app.register(bookRoutes, { prefix: '/rest' });
  await app.register(reportRoutes, { prefix: '/rest/strolch' });
  return app;
}
