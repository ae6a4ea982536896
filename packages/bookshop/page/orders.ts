import { call, type Line, type Page } from './api.js';
import { loadBooks } from './books.js';
import { byId, h, render, reportingTo } from './dom.js';

interface Step {
  readonly name: string;
  readonly state: string;
}

interface Order {
  readonly id: string;
  readonly date: string;
  readonly state: string;
  readonly account: string;
  readonly books: Line[];
  readonly steps: Step[];
}

const PAGE_SIZE = 5;
const POLL_MILLIS = 400;
const SLOW_POLL_MILLIS = 3000;
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const LABELS = { waiting: 'Received', active: 'Under way', held: 'Held up', done: 'Sent' };

let limit = PAGE_SIZE;
let latestRequest = 0;
let shown: string | undefined;
let poll: number | undefined;

export function startOrders(): void {
  byId('older').addEventListener('click', () => ((limit += PAGE_SIZE), loadOrders()));
  void loadOrders();
}

/** It goes on asking for as long as an order is open. */
export async function loadOrders(): Promise<void> {
  const request = ++latestRequest;
  let open = ['held'];
  clearTimeout(poll);
  await reportingTo('orders-error', async () => {
    const page = await call<Page<Order>>('GET', `orders?limit=${limit}`);
    open = page.data.map(phaseOf).filter((phase) => phase !== 'done');
    if (request !== latestRequest || JSON.stringify(page) === shown) return;
    // A step may have changed the stock.
    if (shown !== undefined) void loadBooks();
    shown = JSON.stringify(page);
    render(byId('orders'), page.data.map(cardOf));
    byId('orders-empty').hidden = page.size > 0;
    byId('older').hidden = page.data.length >= page.size;
  });
  if (request === latestRequest && open.length > 0)
    poll = setTimeout(loadOrders, open.every((phase) => phase === 'held') ? SLOW_POLL_MILLIS : POLL_MILLIS);
}

function phaseOf({ state }: Pick<Step, 'state'>): keyof typeof LABELS {
  if (state === 'Executed' || state === 'Closed') return 'done';
  if (state === 'Error' || state === 'Stopped') return 'held';
  return state === 'Execution' || state === 'Warning' ? 'active' : 'waiting';
}

function cardOf(order: Order): HTMLElement {
  const phase = phaseOf(order);
  const stepOf = (step: Step): HTMLElement =>
    h('li', { className: phaseOf(step), ariaCurrent: phaseOf(step) === 'active' ? 'step' : null }, step.name);
  return h(
    'li',
    { className: 'order' },
    h(
      'div',
      { className: 'row' },
      h('span', { className: 'muted' }, `${DATE.format(new Date(order.date))} · ${order.account}`),
      h('span', { className: `badge ${phase}` }, LABELS[phase]),
    ),
    h('p', {}, order.books.map(({ name, quantity }) => `${quantity} × ${name}`).join(', ')),
    phase === 'done' ? '' : h('ol', { className: 'steps' }, ...order.steps.map(stepOf)),
  );
}
