import { join } from 'node:path';
import type { StrolchAgent } from '@strolch/agent';
import { INSPECTOR_ROOT } from '@strolch/inspector';
import { createServer, staticSite } from '@strolch/rest';
import { controlRoutes } from '@strolch/rest/control';
import { reportRoutes } from '@strolch/rest/reports';
import type { FastifyInstance } from 'fastify';
import { accountRoutes } from './accounts/routes.js';
import { bookRoutes } from './books/routes.js';
import { cartRoutes } from './cart/routes.js';
import { orderRoutes } from './orders/routes.js';
import { projectionRoutes } from './projections.js';

export { updateAccount } from './accounts/services.js';
export { BookSearch } from './books/search.js';
export { createBook, removeBook, updateBook } from './books/services.js';
export { dropOldCarts } from './cart/jobs.js';
export { checkOut, putInCart } from './cart/services.js';
export { setFirstPassword } from './first-password.js';
export * from './orders/policies.js';

/** The folder with the shop's configuration and model. */
export const RUNTIME: string = join(import.meta.dirname, '../runtime');

export async function createBookshop(agent: StrolchAgent): Promise<FastifyInstance> {
  const app = await createServer(agent);
  for (const routes of [bookRoutes, accountRoutes, cartRoutes, orderRoutes])
    await app.register(routes, { prefix: '/rest' });
  for (const routes of [reportRoutes, controlRoutes]) await app.register(routes, { prefix: '/rest/strolch' });
  await app.register(projectionRoutes, { prefix: '/rest/projections' });
  await app.register(staticSite, { root: INSPECTOR_ROOT, prefix: '/inspector' });
  await app.register(staticSite, { root: join(import.meta.dirname, '../public') });
  return app;
}
