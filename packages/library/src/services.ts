import { NotFoundError, ValidationError } from '@strolch/errors';
import type { Resource } from '@strolch/model';
import type { Input } from '@strolch/projection';
import { defineService, type Service } from '@strolch/service';
import type { BookChanges, NewBook } from './schema.js';

export const addBook: Service<Input<typeof NewBook>, bigint> = defineService({
  name: 'library.AddBook',
  run: ({ title, author: { id: authorId }, text }, context) =>
    context.transaction(async (tx) => {
      const author = await tx.getResourceBy('Author', String(authorId));
      if (!author) throw new ValidationError(`Author with id ${authorId} not found`);
      // A counter, so that the id of a deleted book is not given out again.
      const counter = await tx.getResourceBy('Counter', 'Book', true);
      const id = counter.getLong('last') + 1n;
      tx.update(counter.setLong('last', id));
      const book = await tx.getResourceTemplate('Book', true);
      book.id = String(id);
      tx.add(book.setString('title', title).setText('text', text.plain).setRelation('author', author));
      return id;
    }),
});

export const changeBook: Service<Input<typeof BookChanges> & { readonly id: bigint }, Resource> = defineService({
  name: 'library.ChangeBook',
  run: ({ id, title, author, text }, context) =>
    context.transaction(async (tx) => {
      const book = await tx.getResourceBy('Book', String(id));
      if (!book) throw new NotFoundError(`Book ${id} not found`);
      if (author) {
        const found = await tx.getResourceBy('Author', String(author.id));
        if (!found) throw new ValidationError(`Author ${author.id} not found`);
        book.setRelation('author', found);
      }
      if (typeof title === 'string') book.setString('title', title);
      if (text) book.setText('text', text.plain);
      tx.update(book);
      return book;
    }),
});

export const removeBook: Service<bigint, undefined> = defineService({
  name: 'library.RemoveBook',
  run: (id, context) =>
    context.transaction(async (tx) => {
      const book = await tx.getResourceBy('Book', String(id));
      if (!book) throw new NotFoundError(`Book ${id} not found`);
      tx.remove(book);
      return undefined;
    }),
});
