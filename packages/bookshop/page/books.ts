import { call, type Line, type Page } from './api.js';
import { addToCart } from './cart.js';
import { byId, h, onSubmit, render, reportingTo } from './dom.js';

interface Book extends Line {
  readonly description: string;
}

const PAGE_SIZE = 12;
const TYPING_MILLIS = 150;
const COVERS = 8;

let limit = PAGE_SIZE;
let latestRequest = 0;

export function startBooks(): void {
  const search = (): Promise<void> => ((limit = PAGE_SIZE), loadBooks());
  let typing: number | undefined;
  byId('query').addEventListener('input', () => {
    clearTimeout(typing);
    typing = setTimeout(search, TYPING_MILLIS);
  });
  onSubmit('search', search);
  byId('more').addEventListener('click', () => ((limit += PAGE_SIZE), loadBooks()));
  void loadBooks();
}

export function loadBooks(): Promise<void> {
  const request = ++latestRequest;
  const query = new URLSearchParams({ query: byId<HTMLInputElement>('query').value, limit: String(limit) });
  return reportingTo('books-error', async () => {
    const { data, size } = await call<Page<Book>>('GET', `books?${query}`);
    if (request !== latestRequest) return;
    render(byId('books'), data.map(cardOf));
    byId('found').textContent = size === 0 ? 'No book matches.' : size === 1 ? '1 book' : `${size} books`;
    byId('more').hidden = data.length >= size;
  });
}

function cardOf({ id, name, description, quantity }: Book): HTMLElement {
  const colour = [...name].reduce((sum, letter) => sum + letter.codePointAt(0)!, 0) % COVERS;
  const initial = [...name.replace(/^(The|An?) /, '')][0] ?? '';
  const add = { id: `add-${id}`, ariaLabel: `Add ${name} to the cart`, onclick: () => addToCart(id, 1) };
  return h(
    'li',
    { className: 'book' },
    h('div', { className: `cover cover-${colour}`, ariaHidden: 'true' }, initial),
    h('h3', {}, name),
    h('p', {}, description),
    h(
      'div',
      { className: 'row' },
      h('span', { className: 'muted' }, quantity > 0 ? `${quantity} in stock` : 'Sold out'),
      h('button', { ...add, disabled: quantity <= 0 }, 'Add'),
    ),
  );
}
