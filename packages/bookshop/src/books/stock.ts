import type { ReadTransaction, Transaction } from '@strolch/agent';
import { RuleError, ValidationError } from '@strolch/errors';
import type { Resource } from '@strolch/model';

// A checkout claims copies, and its delivery takes them off the shelf. Transactions are serializable, so none of this
// needs a lock, however many customers and agents there are.

export async function claimCopies(tx: Transaction, book: Resource<'Book'>, copies: number): Promise<void> {
  const claimed = await claimedOf(tx, book);
  const free = Math.max(book.get('quantity') - claimed, 0);
  if (copies > free)
    throw new RuleError(free === 0 ? `${book.name} is sold out.` : `We have only ${free} of ${book.name} left.`);
  await setClaimed(tx, book, claimed + copies);
}

export async function takeCopies(tx: Transaction, book: Resource<'Book'>, copies: number): Promise<void> {
  assertOnShelf(book, copies);
  tx.update(book.set('quantity', book.get('quantity') - copies));
  await setClaimed(tx, book, (await claimedOf(tx, book)) - copies);
}

/** Claimed copies can still go missing, since the inspector lets an administrator change anything. */
export function assertOnShelf(book: Resource<'Book'>, copies: number): void {
  if (book.get('quantity') < copies)
    throw new RuleError(`${copies} of ${book.name} are ordered, but the shelf has ${book.get('quantity')}.`);
}

/** The template checks the types. What it cannot know is checked here. */
export async function checkBook<B extends Resource>(tx: ReadTransaction, book: B): Promise<B> {
  const [quantity, claimed] = [book.getInteger('quantity'), await claimedOf(tx, book)];
  if (quantity < 0) throw new ValidationError('quantity: It cannot be negative.', { field: 'quantity' });
  if (quantity < claimed) throw new RuleError(`quantity: Open orders claim ${claimed}.`, { field: 'quantity' });
  return book;
}

export async function checkRemoval(tx: ReadTransaction, book: Resource): Promise<void> {
  if ((await claimedOf(tx, book)) > 0) throw new RuleError(`${book.name} cannot be removed while it is on order.`);
}

async function claimedOf(tx: ReadTransaction, { id }: Resource): Promise<number> {
  return (await tx.getResourceBy('Claim', id))?.get('copies') ?? 0;
}

async function setClaimed(tx: Transaction, { id, name }: Resource, copies: number): Promise<void> {
  const stored = await tx.getResourceBy('Claim', id);
  const claim = stored ?? Object.assign(await tx.getResourceTemplate('Claim', true), { id, name });
  if (copies > 0) tx.addOrUpdate(claim.set('copies', copies));
  else if (stored) tx.remove(stored);
}
