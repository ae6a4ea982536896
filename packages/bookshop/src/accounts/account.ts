import type { ReadTransaction } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import { isMailAddress } from '@strolch/mail';
import type { Resource } from '@strolch/model';

const LONGEST_VALUE = 200;

/** The caller's account. Until one is stored, it is made from what their login says. */
export async function accountOf(tx: ReadTransaction): Promise<Resource<'Account'>> {
  const { username, firstname, lastname, properties } = tx.certificate;
  const stored = await tx.getResourceBy('Account', username);
  if (stored) return stored;
  const account = Object.assign(await tx.getResourceTemplate('Account', true), { id: username, name: username });
  account.set('user', username).set('firstName', firstname).set('lastName', lastname);
  return account.set('email', properties.email ?? '');
}

export function checkAccount(account: Resource<'Account'>): Resource<'Account'> {
  for (const { id: field, value } of account.parameterBags.flatMap((bag) => bag.parameters)) {
    if (typeof value === 'string' && value.length > LONGEST_VALUE)
      throw new ValidationError(`${field}: It can have at most ${LONGEST_VALUE} characters.`, { field });
  }
  if (account.get('email') !== '' && !isMailAddress(account.get('email')))
    throw new ValidationError('email: Give one address, such as name@example.org.', { field: 'email' });
  return account;
}
