import type { ReadTransaction } from '@strolch/agent';
import type { JsonObject, Order } from '@strolch/model';
import { dataEnvelope, DataOf, FlatElement, IdParams, pageEnvelope, PageOf, SearchQuery } from '@strolch/rest';
import type { StrolchRoutes } from '@strolch/rest';
import { Type } from '@strolch/service';
import { described } from '../described.js';
import { orderJson } from './order.js';
import { findPurchase, PurchaseSearch } from './search.js';

const paged = { querystring: Type.Omit(SearchQuery, ['query']) };

export const orderRoutes: StrolchRoutes = async (app) => {
  app.get('/orders', described('List your orders, newest first', PageOf(FlatElement), paged), (request) =>
    request.read(async (tx) => {
      const { offset, limit } = request.query;
      const page = await new PurchaseSearch(tx).search(tx).orderById(true).toPaging(offset, limit);
      return pageEnvelope({ ...page, data: await Promise.all(page.data.map((order) => withDelivery(tx, order))) });
    }),
  );

  app.get('/orders/:id', described('Get an order of yours', DataOf(FlatElement), { params: IdParams }), (request) =>
    request.read(async (tx) => dataEnvelope(await withDelivery(tx, await findPurchase(tx, request.params.id)))),
  );
};

async function withDelivery(tx: ReadTransaction, order: Order): Promise<JsonObject> {
  return orderJson(order, await tx.getActivityBy('FromStock', order.id));
}
