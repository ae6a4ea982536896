import { fillFromFlatJson } from '@strolch/model';
import { assertCurrent, defineService, FlatJson, Precondition, Type } from '@strolch/service';
import { checkBook, checkRemoval } from './stock.js';

export const createBook = defineService({
  name: 'bookshop.CreateBook',
  argument: Type.Object({ body: FlatJson }),
  run: ({ body }, context) =>
    context.transaction(async (tx) => {
      const book = fillFromFlatJson(await tx.getResourceTemplate('Book', true), body);
      tx.add(await checkBook(tx, book));
      return book;
    }),
});

export const updateBook = defineService({
  name: 'bookshop.UpdateBook',
  argument: Type.Object({ id: Type.String(), body: FlatJson, precondition: Precondition }),
  run: ({ id, body, precondition }, context) =>
    context.transaction(async (tx) => {
      const book = await tx.getResourceBy('Book', id, true);
      assertCurrent(book, precondition);
      tx.update(await checkBook(tx, fillFromFlatJson(book, body, { sameId: true })));
      return book;
    }),
});

export const removeBook = defineService({
  name: 'bookshop.RemoveBook',
  argument: Type.Object({ id: Type.String(), precondition: Precondition }),
  run: ({ id, precondition }, context) =>
    context.transaction(async (tx) => {
      const book = await tx.getResourceBy('Book', id, true);
      assertCurrent(book, precondition);
      await checkRemoval(tx, book);
      tx.remove(book);
    }),
});
