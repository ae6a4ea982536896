import { AccessDeniedError, ConfigurationError } from '@strolch/errors';
import type { Resource } from '@strolch/model';
import { projections } from '@strolch/projection';
import { resourcesFromTemplates, type Exposure } from '@strolch/projection/strolch';
import type { StrolchRoutes } from '@strolch/rest';
import { checkBook, checkRemoval } from './books/stock.js';

const EXPOSED: Record<string, Exposure> = {
  books: {
    type: 'Book',
    operations: ['read', 'list', 'create', 'update', 'delete'],
    check: ({ kind, element, tx }) => (kind === 'delete' ? checkRemoval : checkBook)(tx, element as Resource),
  },
  // Read-only, since only a checkout and its delivery may change an order.
  orders: {
    objectType: 'Order',
    type: 'PurchaseOrder',
    keyedBags: { books: { type: 'Book', tag: 'quantity', valueType: 'Integer' } },
  },
  accounts: { type: 'Account' },
};

/** For example `/orders;limit=20[](state,account:record(email),books*:(quantity,record(name)))`. */
export const projectionRoutes: StrolchRoutes = async (app) => {
  const { agent } = app;
  app.addHook('onRequest', async ({ certificate }) => {
    if (!certificate.hasRole('StrolchAdmin')) throw new AccessDeniedError('Projections are for administrators.');
  });
  try {
    const resources = await resourcesFromTemplates(agent, EXPOSED);
    await app.register(
      projections({ resources, onError: (err) => agent.logger.error({ err }, 'A projection failed') }),
    );
  } catch (error) {
    // The shop must start even so, or a removed template could not be put back in the inspector.
    if (!(error instanceof ConfigurationError)) throw error;
    agent.logger.warn(`Projections are not served. ${error.message}`);
  }
};
