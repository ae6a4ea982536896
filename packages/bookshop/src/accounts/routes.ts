import { DataOf, FlatElement, type StrolchRoutes } from '@strolch/rest';
import { described } from '../described.js';
import { accountOf } from './account.js';
import { updateAccount } from './services.js';

export const accountRoutes: StrolchRoutes = async (app) => {
  // All accounts have this one address, so a browser that kept one could take it for the next user's of that version.
  app.addHook('onRequest', async (_, reply) => void reply.header('cache-control', 'no-store'));

  app.get('/account', described('Get your account', DataOf(FlatElement)), async (request, reply) => {
    return reply.element(await request.read(accountOf));
  });

  app.put('/account', described('Change the fields given', DataOf(FlatElement)), async (request, reply) => {
    const { body, precondition } = request;
    return reply.element(await request.doService(updateAccount, { body, precondition }));
  });
};
