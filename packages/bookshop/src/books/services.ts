import { ValidationError } from '@strolch/errors';
import { fillFromFlatJson, type Resource } from '@strolch/model';
import { assertCurrent, defineService, FlatJson, Precondition, Type } from '@strolch/service';

export const createBook = defineService({
  name: 'bookshop.CreateBook',
  argument: Type.Object({ body: FlatJson }),
  run: ({ body }, context) =>
    context.transaction(async (tx) => {
      const book = fillFromFlatJson(await tx.getResourceTemplate('Book', true), body);
      tx.add(checked(book));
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
      tx.update(checked(fillFromFlatJson(book, body, { sameId: true })));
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
      tx.remove(book);
    }),
});

/** The template checks the types. What it cannot know is checked here. */
function checked(book: Resource<'Book'>): Resource<'Book'> {
  if (book.getInteger('quantity') < 0)
    throw new ValidationError('quantity: It cannot be negative.', { field: 'quantity' });
  return book;
}
