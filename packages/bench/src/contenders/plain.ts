import { createReadStream } from 'node:fs';
import sax from 'sax';
import { plainBooks, scatter, type PlainBook } from '../data.js';
import { check, meanMillisOf, millisOf, rateOf, type Prepared, type Setting } from '../measure.js';
import { expectedHits } from './expected.js';

export async function saxPass({ modelFile, size }: Setting): Promise<Prepared> {
  async function pass(): Promise<void> {
    const parser = sax.parser(true);
    let books = 0;
    parser.onopentag = ({ attributes }) => void (attributes.Type === 'Book' && books++);
    for await (const chunk of createReadStream(modelFile, 'utf8')) parser.write(chunk as string);
    parser.close();
    check('the number of books', books, size);
  }
  return { run: () => millisOf(pass) };
}

export async function mapRead({ size }: Setting): Promise<Prepared> {
  const books = new Map(plainBooks(size).map((book) => [book.id, book]));
  const tx = { get: async (id: string) => books.get(id)! };
  const read = async <T>(work: (given: typeof tx) => Promise<T>): Promise<T> => await work(tx);
  const next = scatter(size);
  const one = async (): Promise<void> => {
    const i = next();
    check('a quantity', await read(async ({ get }) => (await get(`book-${i}`)).quantity), i % 100);
  };
  return { run: () => rateOf(1, one) };
}

export async function filterByIsbn({ size }: Setting): Promise<Prepared> {
  const books = plainBooks(size);
  const next = scatter(size);
  const one = (): void => {
    const i = next();
    const isbn = `978${String(i).padStart(10, '0')}`;
    const found = books.filter((book) => book.isbn === isbn);
    check('the book found', found.length === 1 && found[0]!.id, `book-${i}`);
  };
  return { run: () => meanMillisOf(one) };
}

export async function filterByWord({ size }: Setting): Promise<Prepared> {
  const books = plainBooks(size);
  const expected = expectedHits(size);
  const byName = (a: PlainBook, b: PlainBook): number => (a.name < b.name ? -1 : 1);
  const one = (): void => {
    const word = /harbor/i;
    const found = books.filter(
      ({ id, name, description }) => word.test(id) || word.test(name) || word.test(description),
    );
    check(
      'the page',
      `${found.length}: ${found
        .sort(byName)
        .slice(0, 20)
        .map(({ id }) => id)
        .join()}`,
      expected,
    );
  };
  return { run: () => meanMillisOf(one) };
}
