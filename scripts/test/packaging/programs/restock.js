import { Resource } from '@strolch/model';
import { defineService, Type } from '@strolch/service';

export const restock = defineService({
  name: 'stock.Restock',
  argument: Type.Object({ copies: Type.Integer({ minimum: 1 }) }),
  run: ({ copies }, context) =>
    context.transaction(async (tx) => {
      const stored = await tx.getResourceBy('Book', 'b1');
      const book = stored ?? new Resource({ id: 'b1', name: 'Tides', type: 'Book' });
      book.setInteger('quantity', book.getInteger('quantity') + copies);
      if (stored) tx.update(book);
      else tx.add(book);
      return book.getInteger('quantity');
    }),
});
