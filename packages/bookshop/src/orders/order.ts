import type { Transaction } from '@strolch/agent';
import { RuleError } from '@strolch/errors';
import type { Activity, JsonObject, Order } from '@strolch/model';
import { claimCopies } from '../books/stock.js';
import { setLine, withLines, type Line } from '../lines.js';

/** Adds the order and claims its copies. If any are lacking it throws, and the transaction changes nothing. */
export async function placeOrder(tx: Transaction, account: string, lines: Line[]): Promise<Order<'PurchaseOrder'>> {
  const order = await tx.getOrderTemplate('PurchaseOrder', true);
  order.name = `Order of ${account}`;
  order.date = new Date(tx.agent.clock.now());
  for (const { id, name, quantity } of lines) {
    const book = await tx.getResourceBy('Book', id);
    if (!book) throw new RuleError(`We no longer sell ${name}. Take it out of the cart.`);
    await claimCopies(tx, book, quantity);
    setLine(order, { id, name: book.name, quantity });
    order.addRelation('titles', book).set('copies', order.get('copies') + quantity);
  }
  tx.add(order.setRelationId('account', account));
  return order;
}

/** With the steps of its delivery, for the customer to watch. */
export function orderJson(order: Order, delivery: Activity | undefined): JsonObject {
  return { ...withLines(order), steps: delivery?.actions.map(({ id, name, state }) => ({ id, name, state })) ?? [] };
}
