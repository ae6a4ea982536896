import { wordsOf } from '@strolch/agent';
import {
  DataOf,
  FlatElement,
  IdParams,
  pageEnvelope,
  PageOf,
  SuccessAnswer,
  SearchQuery,
  SUCCESS,
} from '@strolch/rest';
import type { StrolchRoutes } from '@strolch/rest';
import { described } from '../described.js';
import { BookSearch } from './search.js';
import { createBook, removeBook, updateBook } from './services.js';

const BOOK = DataOf(FlatElement);
const byId = { params: IdParams };

export const bookRoutes: StrolchRoutes = async (app) => {
  app.get('/books', described('Search books', PageOf(FlatElement), { querystring: SearchQuery }), async (request) => {
    const { query, offset, limit } = request.query;
    const search = new BookSearch(wordsOf(query));
    return pageEnvelope(await request.read((tx) => search.search(tx).orderByName().toPaging(offset, limit)));
  });

  app.get('/books/:id', described('Get a book', BOOK, byId), async (request, reply) => {
    const book = await request.read((tx) => {
      tx.assertHasPrivilege('Get', { objectType: 'Resource', type: 'Book' });
      return tx.getResourceBy('Book', request.params.id, true);
    });
    return reply.element(book);
  });

  app.post('/books', described('Add a book', BOOK), async (request, reply) => {
    return reply.written(await request.doService(createBook, { body: request.body }));
  });

  app.put('/books/:id', described('Change a book', BOOK, byId), async (request, reply) => {
    const { params, body, precondition } = request;
    return reply.written(await request.doService(updateBook, { id: params.id, body, precondition }));
  });

  app.delete('/books/:id', described('Remove a book', SuccessAnswer, byId), async (request) => {
    await request.doService(removeBook, { id: request.params.id, precondition: request.precondition });
    return SUCCESS;
  });
};
