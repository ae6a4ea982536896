import { call, type Answer, type Line } from './api.js';
import { byId, h, render, reportingTo } from './dom.js';

type Cart = Answer<{ readonly books: Line[] }>;

let lines: Line[] = [];
let lastChange = Promise.resolve();

export function startCart(onOrdered: () => unknown): void {
  const checkOut = async (): Promise<Cart> => {
    // The second click of a double click finds the cart empty.
    if (lines.length > 0) await call('POST', 'cart/checkout');
    onOrdered();
    return call('GET', 'cart');
  };
  byId('checkout').addEventListener('click', () => change(checkOut));
  change(() => call('GET', 'cart'));
}

export function addToCart(id: string, copies: number): void {
  change(async () => {
    // Another tab may have changed it.
    const { books } = (await call<Cart>('GET', 'cart')).data;
    const quantity = Math.max((books.find((line) => line.id === id)?.quantity ?? 0) + copies, 0);
    return call('PUT', `cart/books/${encodeURIComponent(id)}`, { quantity });
  });
}

/** One at a time, so that quick clicks add up. */
function change(request: () => Promise<Cart>): void {
  lastChange = lastChange.then(() => reportingTo('cart-error', async () => show(await request())));
}

function show({ data }: Cart): void {
  lines = data.books;
  const copies = lines.reduce((sum, { quantity }) => sum + quantity, 0);
  render(byId('lines'), lines.map(rowOf));
  byId('cart-empty').hidden = copies > 0;
  byId('checkout').hidden = copies === 0;
  byId('checkout').textContent = copies === 1 ? 'Order 1 book' : `Order ${copies} books`;
  byId('to-cart').textContent = `Cart (${copies})`;
}

function rowOf({ id, name, quantity }: Line): HTMLElement {
  const button = (sign: string, word: string, copies: number): HTMLElement =>
    h(
      'button',
      { id: `${word}-${id}`, ariaLabel: `One ${word} of ${name}`, onclick: () => addToCart(id, copies) },
      sign,
    );
  const stepper = [button('−', 'less', -1), h('span', {}, String(quantity)), button('+', 'more', 1)];
  return h('li', { className: 'row' }, h('span', {}, name), h('span', { className: 'stepper' }, ...stepper));
}
