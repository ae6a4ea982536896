import { OrderSearch, relation, type ReadTransaction } from '@strolch/agent';
import { NotFoundError, quote } from '@strolch/errors';
import type { Order } from '@strolch/model';

/** The caller's own orders, or all of them if a role lets the caller get any. */
export class PurchaseSearch extends OrderSearch {
  override readonly name = 'bookshop.PurchaseSearch';

  constructor(tx: ReadTransaction) {
    super();
    this.types('PurchaseOrder');
    if (!tx.hasPrivilege('Get', { objectType: 'Order', type: 'PurchaseOrder' }))
      this.where(relation('account').isEqualTo(tx.certificate.username));
  }
}

/** Someone else's order gets the same answer as one that does not exist. */
export async function findPurchase(tx: ReadTransaction, id: string): Promise<Order> {
  const stored = await tx.getOrderBy('PurchaseOrder', id);
  const order = stored && (await new PurchaseSearch(tx).searchIn(tx, [stored]).toSingleton());
  if (!order) throw new NotFoundError(`You have no order ${quote(id)}.`);
  return order;
}
