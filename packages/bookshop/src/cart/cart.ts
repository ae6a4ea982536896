import type { ReadTransaction, Transaction } from '@strolch/agent';
import { RuleError } from '@strolch/errors';
import type { Resource } from '@strolch/model';
import { accountOf } from '../accounts/account.js';
import { linesOf } from '../lines.js';

const MOST_TITLES = 100;

/** The caller's cart. Until one is stored, it is an empty one. */
export async function cartOf(tx: ReadTransaction): Promise<Resource<'UserCart'>> {
  const { username } = tx.certificate;
  const stored = await tx.getResourceBy('UserCart', username);
  if (stored) return stored;
  const cart = await tx.getResourceTemplate('UserCart', true);
  return Object.assign(cart, { id: username, name: `Cart of ${username}` }).setRelationId('account', username);
}

/** Stores the account too, if this is the first that refers to it. */
export async function storeCart(tx: Transaction, cart: Resource<'UserCart'>): Promise<Resource<'UserCart'>> {
  if (linesOf(cart).length > MOST_TITLES) throw new RuleError(`A cart holds at most ${MOST_TITLES} titles.`);
  const account = await accountOf(tx);
  if (!(await tx.has(account))) tx.add(account);
  tx.addOrUpdate(cart);
  return cart;
}
