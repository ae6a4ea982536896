import type { StrolchAgent } from '@strolch/agent';
import { INSPECTOR_ROOT } from '@strolch/inspector';
import { createServer, IdParams, pageEnvelope, SearchQuery, staticSite, type StrolchRoutes } from '@strolch/rest';
import { reportRoutes } from '@strolch/rest/reports';
import { addTask, finishTask, NewTask, OpenTasks } from './tasks.js';

// Every route needs a login, unless it has `config: { public: true }`.
const taskRoutes: StrolchRoutes = async (app) => {
  app.get('/tasks', { schema: { querystring: SearchQuery } }, async (request) => {
    const { offset, limit } = request.query;
    return pageEnvelope(await request.read((tx) => new OpenTasks().search(tx).orderByName().toPaging(offset, limit)));
  });

  app.post('/tasks', { schema: { body: NewTask } }, async (request, reply) => {
    return reply.element(await request.doService(addTask, request.body));
  });

  app.post('/tasks/:id/finish', { schema: { params: IdParams } }, async (request, reply) => {
    return reply.element(await request.doService(finishTask, request.params));
  });
};

export async function createApp(agent: StrolchAgent) {
  const app = await createServer(agent);
  await app.register(taskRoutes, { prefix: '/rest' });
  await app.register(reportRoutes, { prefix: '/rest/strolch' });
  await app.register(staticSite, { root: INSPECTOR_ROOT, prefix: '/inspector' });
  app.get('/', { config: { public: true } }, (_, reply) => reply.redirect('./inspector/'));
  return app;
}
