import type { Properties } from '@strolch/agent';
import { quote } from '@strolch/errors';
import addressparser from 'nodemailer/lib/addressparser';
import { isMailAddress, type CheckedMail } from './mail.js';

/** The addresses in a property, each bare or as `Name <address>`. */
export function readMailboxes(properties: Properties, key: string, text = properties.find(key)): CheckedMail['to'] {
  const mailboxes = addressparser(text, { flatten: true });
  if (mailboxes.every(({ address }) => isMailAddress(address)) && (!text || mailboxes.length > 0)) return mailboxes;
  throw properties.error(key, `must hold addresses such as Shop <shop@example.org>, not ${quote(text)}`);
}
