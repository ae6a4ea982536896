import type { ReadTransaction } from '@strolch/agent';
import { Action, type Activity, type Order } from '@strolch/model';
import { linesOf } from '../lines.js';

/** A new FromStock activity, whose placeholder is replaced by one action for each book of the order. */
export async function deliveryOf(tx: ReadTransaction, order: Order<'PurchaseOrder'>): Promise<Activity<'FromStock'>> {
  const delivery = await tx.getActivityTemplate('FromStock', true);
  delivery.id = order.id;
  const { resourceType, resourceId, parameterBags } = delivery.removeElement('Consume') as Action;
  for (const [index, { id, name, quantity }] of linesOf(order).entries()) {
    const label = { id: `consume-${index + 1}`, name: `Fetch ${quantity} × ${name}`, type: 'Consume' };
    const consume = new Action({ ...label, resourceType, resourceId });
    for (const bag of parameterBags) consume.addParameterBag(bag.toInit());
    delivery.addElement(consume.setInteger('quantity', quantity).setRelationId('book', id), 'package');
  }
  return delivery.setRelation('order', order);
}
