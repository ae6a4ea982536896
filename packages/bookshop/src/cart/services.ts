import { RuleError } from '@strolch/errors';
import { startActivity } from '@strolch/execution';
import { defineService, Type } from '@strolch/service';
import { linesOf, setLine } from '../lines.js';
import { deliveryOf } from '../orders/delivery.js';
import { placeOrder } from '../orders/order.js';
import { cartOf, storeCart } from './cart.js';

export const Copies = Type.Integer({ minimum: 0, maximum: 2 ** 31 - 1 });

export const putInCart = defineService({
  name: 'bookshop.PutInCart',
  argument: Type.Object({ id: Type.String(), quantity: Copies }),
  run: ({ id, quantity }, context) =>
    context.transaction(async (tx) => {
      const cart = await cartOf(tx);
      // A book that the shop no longer has can still be taken out.
      const line = quantity === 0 ? linesOf(cart).find((line) => line.id === id) : undefined;
      const { name } = line ?? (await tx.getResourceBy('Book', id, true));
      setLine(cart, { id, name, quantity });
      return storeCart(tx, cart);
    }),
});

export const checkOut = defineService({
  name: 'bookshop.CheckOut',
  run: (_: void, context) =>
    context.transaction(async (tx) => {
      const cart = await cartOf(tx);
      const lines = linesOf(cart);
      if (lines.length === 0) throw new RuleError('The cart is empty.');
      const order = await placeOrder(tx, cart.getRelationId('account'), lines);
      const delivery = await startActivity(tx, await deliveryOf(tx, order));
      for (const line of lines) setLine(cart, { ...line, quantity: 0 });
      await storeCart(tx, cart);
      return { order, delivery };
    }),
});
