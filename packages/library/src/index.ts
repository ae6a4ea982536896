import { join } from 'node:path';
import { RealmHandler, type AgentDefinition, type StrolchAgent } from '@strolch/agent';
import { projections, refuseBadUrl } from '@strolch/projection';
import { ServiceHandler } from '@strolch/service';
import Fastify, { type FastifyInstance } from 'fastify';
import { bookOperations } from './books.js';

/** A realm in memory, filled from `data/library.xml` at each start. */
export const LIBRARY: AgentDefinition = {
  applicationName: 'Library',
  root: join(import.meta.dirname, '..'),
  privileges: { users: [] },
  components: [
    { impl: RealmHandler, properties: { dataStoreMode: 'TRANSIENT', dataStoreFile: 'library.xml' } },
    ServiceHandler,
  ],
};

export async function createLibrary(agent: StrolchAgent): Promise<FastifyInstance> {
  const app = Fastify({ frameworkErrors: refuseBadUrl });
  app.decorate('agent', agent);
  await app.register(
    projections({
      resources: { books: bookOperations(agent) },
      onError: (err) => agent.logger.error({ err }, 'A request failed'),
    }),
  );
  return app;
}
