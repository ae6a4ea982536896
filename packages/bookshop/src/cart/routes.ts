import { dataEnvelope, DataOf, FlatElement, IdParams, type StrolchRoutes } from '@strolch/rest';
import { Type } from '@strolch/service';
import { described } from '../described.js';
import { withLines } from '../lines.js';
import { orderJson } from '../orders/order.js';
import { cartOf } from './cart.js';
import { checkOut, Copies, putInCart } from './services.js';

const ANSWER = DataOf(FlatElement);
const line = { params: IdParams, body: Type.Object({ quantity: Copies }) };

export const cartRoutes: StrolchRoutes = async (app) => {
  app.get('/cart', described('Get your cart', ANSWER), async (request) => {
    return dataEnvelope(withLines(await request.read(cartOf)));
  });

  app.put('/cart/books/:id', described('Set the copies of a book; 0 removes it', ANSWER, line), async (request) => {
    const { params, body } = request;
    return dataEnvelope(withLines(await request.doService(putInCart, { id: params.id, quantity: body.quantity })));
  });

  app.post('/cart/checkout', described('Order what is in your cart', ANSWER), async (request) => {
    const { order, delivery } = await request.doService(checkOut);
    return dataEnvelope(orderJson(order, delivery));
  });
};
