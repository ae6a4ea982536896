import { wordsOf } from '@strolch/agent';
import { IdParams, pageEnvelope, SearchQuery, SUCCESS, type StrolchRoutes } from '@strolch/rest';
import { BookSearch } from './search.js';
import { createBook, removeBook, updateBook } from './services.js';

export const bookRoutes: StrolchRoutes = async (app) => {
  const byId = { schema: { params: IdParams } };

  app.get('/books', { schema: { querystring: SearchQuery } }, async (request) => {
    const { query, offset, limit } = request.query;
    const search = new BookSearch(wordsOf(query));
    return pageEnvelope(await request.read((tx) => search.search(tx).orderByName().toPaging(offset, limit)));
  });

  app.get('/books/:id', byId, async (request, reply) => {
    return reply.element(await request.read((tx) => tx.getResourceBy('Book', request.params.id, true)));
  });

  app.post('/books', async (request, reply) => {
    return reply.element(await request.doService(createBook, { body: request.body }));
  });

  app.put('/books/:id', byId, async (request, reply) => {
    const { params, body, precondition } = request;
    return reply.element(await request.doService(updateBook, { id: params.id, body, precondition }));
  });

  app.delete('/books/:id', byId, async (request) => {
    await request.doService(removeBook, { id: request.params.id, precondition: request.precondition });
    return SUCCESS;
  });
};
