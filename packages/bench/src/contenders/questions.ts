// What the workloads on finding ask, and the answers, worked out from the plain books.
import { plainBook, type PlainBook } from '../data.js';
import { check, meanMillisOf } from '../measure.js';

export const PAGE = 20;

const RARE_WORDS = 'zeppelin marzipan quixotic fjord sphinx juggler walrus obelisk kumquat vortex'.split(' ');
const BOOKS_PER_RARE_WORD = 200;

export interface ListOperands {
  readonly quantity: number;
  readonly price: number;
}

/** With the ids of all matches, in order. */
type Question<O> = readonly [operands: O, ids: readonly string[]];

/** A page that also counts has a `size`. */
export interface Answer {
  readonly data: readonly { readonly id: string }[];
  readonly size?: number;
}

/** For each quantity, the books from some price on, the dearest first. */
export function listQuestions(size: number): Question<ListOperands>[] {
  return Array.from({ length: 100 }, (_, at) => {
    const operands = { quantity: (37 * at) % 100, price: 10 + ((13 * at) % 70) };
    const books: PlainBook[] = [];
    for (let i = operands.quantity; i < size; i += 100) books.push(plainBook(i));
    const matches = books.filter(({ quantity, price }) => quantity === operands.quantity && price >= operands.price);
    return [operands, matches.sort((a, b) => b.price - a.price || (a.id < b.id ? -1 : 1)).map(({ id }) => id)];
  });
}

/** The books up to some price, the dearest first. On average that is half of them. */
export function budgetQuestions(size: number): Question<number>[] {
  const books = Array.from({ length: size }, (_, i) => {
    const { id, price } = plainBook(i);
    return { id, price };
  }).sort((a, b) => b.price - a.price || (a.id < b.id ? -1 : 1));
  const ids = books.map(({ id }) => id);
  return Array.from({ length: 10 }, (_, at) => {
    const budget = 10 + 9 * ((3 * at) % 10);
    return [budget, ids.slice(books.findIndex(({ price }) => price <= budget))];
  });
}

/** Every word of the plain books is common, so these get a description that ends in a rare one. */
export function rareBooks(size: number): PlainBook[] {
  return Array.from({ length: Math.ceil(size / BOOKS_PER_RARE_WORD) }, (_, at) => {
    const book = plainBook(at * BOOKS_PER_RARE_WORD);
    return { ...book, description: `${book.description} ${RARE_WORDS[at % RARE_WORDS.length]}` };
  });
}

/** For each rare word, its books by name. */
export function wordQuestions(size: number): Question<string>[] {
  const books = rareBooks(size).sort((a, b) => (a.name < b.name ? -1 : 1));
  return RARE_WORDS.map((word) => [word, books.filter((book) => book.description.includes(word)).map(({ id }) => id)]);
}

/** A run that asks one question after another, checks each answer, and gives the mean time. */
export function asking<O>(
  questions: readonly Question<O>[],
  counts: boolean,
  ask: (operands: O) => Answer | Promise<Answer>,
): () => Promise<number> {
  const pages = questions.map(([, ids]) => ids.slice(0, PAGE).join());
  let at = 0;
  return () =>
    meanMillisOf(async () => {
      const [operands, ids] = questions[(at = (at + 1) % questions.length)]!;
      const { data, size } = await ask(operands);
      check('the page', data.map(({ id }) => id).join(), pages[at]);
      if (counts) check('the number of matches', size, ids.length);
    });
}
