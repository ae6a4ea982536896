import type { ReadTransaction } from '@strolch/agent';
import type { Resource } from '@strolch/model';
import { Failure, WithMeta, type Input, type Output, type Selected } from '@strolch/projection';
import type { AuthorRecord, Book, PlainText } from './schema.js';

type Names = Input<typeof AuthorRecord>;

const NAMES = ['firstName', 'middleName', 'lastName'] as const;

export function getAll(
  tx: ReadTransaction,
  type: string,
  ids: readonly (bigint | string)[],
): Promise<(Resource | undefined)[]> {
  return tx.getAll(ids.map((id) => ({ objectType: 'Resource', type, id: String(id) })));
}

/** The map entries for some books. Authors are fetched, and texts cut, only if they are asked for. */
export async function entriesOf(
  tx: ReadTransaction,
  ids: readonly bigint[],
  books: readonly (Resource | Failure)[],
  { fields }: Selected<typeof Book>,
): Promise<[bigint, Output<typeof Book>][]> {
  const authorIds = books.flatMap((book) => (book instanceof Failure ? [] : book.getRelationId('author')));
  const authors = fields.author?.tags.record ? await getAll(tx, 'Author', [...new Set(authorIds)]) : [];
  const names = new Map(authors.map((author) => [author?.id, author && namesOf(author)]));
  const window = fields.text?.tags.plain?.params;
  const describe = (book: Resource): Output<typeof Book> => ({
    title: book.getString('title'),
    author: { id: BigInt(book.getRelationId('author')), record: names.get(book.getRelationId('author')) },
    text: window && { plain: windowOf(book.getText('text'), window.offset, window.count) },
  });
  return books.map((book, index) => [ids[index]!, book instanceof Failure ? book : describe(book)]);
}

/** The books of the authors who have any of the names, in key order. Without a name, all books. */
export async function booksBy(tx: ReadTransaction, wanted: Names): Promise<Resource[]> {
  const given = NAMES.filter((name) => wanted[name] !== undefined);
  const authorIds = new Set<string>();
  for await (const author of tx.stream('Resource', 'Author')) {
    const names = namesOf(author);
    if (given.length === 0 || given.some((name) => names[name] === wanted[name])) authorIds.add(author.id);
  }
  const books: Resource[] = [];
  for await (const book of tx.stream('Resource', 'Book'))
    if (authorIds.has(book.getRelationId('author'))) books.push(book);
  return books.sort((a, b) => Number(a.id) - Number(b.id));
}

function namesOf(author: Resource): Names {
  return Object.fromEntries(NAMES.map((name) => [name, author.hasParameter(name) ? author.getString(name) : null]));
}

/** An offset outside the text means its last character, and a count that does not fit means the rest. */
function windowOf(text: string, offset: bigint, count: bigint): Output<typeof PlainText> {
  const length = BigInt(text.length);
  if (offset < 0n || offset >= length) offset = length === 0n ? 0n : length - 1n;
  if (count < 0n || offset + count > length) count = length - offset;
  return new WithMeta(text.slice(Number(offset), Number(offset + count)), { offset, count });
}
