import type { Mail } from '@strolch/mail';
import type { Order, Resource } from '@strolch/model';
import { linesOf } from '../lines.js';

export function confirmationOf(order: Order<'PurchaseOrder'>, account: Resource<'Account'>): Mail {
  const name = `${account.get('firstName')} ${account.get('lastName')}`.trim() || account.get('user');
  const town = `${account.get('zip')} ${account.get('city')}`.trim();
  const address = [account.get('street'), town, account.get('country')].filter(Boolean).join(', ');
  const books = linesOf(order).map((line) => `  ${line.quantity} × ${line.name}\n`);
  return {
    to: { name, address: account.get('email') },
    subject: `Your order ${order.id} is on its way`,
    text: `Dear ${name},\n\nWe have sent these books${address && ` to ${address}`}:\n\n${books.join('')}\nHappy reading!\n`,
  };
}
