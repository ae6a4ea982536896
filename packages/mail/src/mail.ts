import { randomUUID } from 'node:crypto';
import { quote, ValidationError } from '@strolch/errors';

const MOST_RECIPIENTS = 100;
const MOST_BYTES = 10 * 2 ** 20;
const LONGEST_LINE = 500;
const LONGEST_ADDRESS = 254;

export interface Mailbox {
  readonly name?: string | undefined;
  readonly address: string;
}

export interface MailAttachment {
  readonly filename: string;
  readonly content: string | Uint8Array;
}

export interface Mail {
  /** Each text is one bare address, so that what a user typed cannot name a second recipient. */
  readonly to: string | Mailbox | readonly (string | Mailbox)[];
  readonly subject: string;
  readonly text: string;
  /** It is sent as it is: escape users' text in it. */
  readonly html?: string | undefined;
  readonly attachments?: readonly MailAttachment[] | undefined;
  /** Its text is then neither stored nor logged. */
  readonly secret?: boolean | undefined;
}

/** A mail that is safe to send, and can be stored as JSON. */
export interface CheckedMail extends Pick<Mail, 'subject' | 'text' | 'html' | 'secret'> {
  /** The same in each attempt, so that a reader's program can tell a repeat. */
  readonly id: string;
  readonly to: readonly { readonly name: string; readonly address: string }[];
  readonly attachments: readonly { readonly filename: string; readonly base64: string }[];
}

/** Whether the text is exactly one address, without a name, a comment or quoting. */
export function isMailAddress(text: unknown): text is string {
  const shape = /^[^\s\p{C}@<>()[\]\\,;:"]+@[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)*$/u;
  return typeof text === 'string' && text.length <= LONGEST_ADDRESS && shape.test(text);
}

export function checkMail({ to, subject, text, html, attachments = [], secret }: Mail): CheckedMail {
  const recipients = [to].flat().map((entry) => (typeof entry === 'object' ? entry : { address: entry }));
  if (recipients.length === 0 || recipients.length > MOST_RECIPIENTS)
    throw refusal('to', `A mail has 1 to ${MOST_RECIPIENTS} recipients, not ${recipients.length}.`);
  // nodemailer would take an object as the path or the URL of the content.
  for (const [field, value] of Object.entries({ subject, text, html: html ?? '' }))
    if (typeof value !== 'string') throw refusal(field, `Expected text, but got ${quote(value)}.`);
  const parts = [text, html ?? '', ...attachments.map(({ content }) => content)];
  if (parts.reduce((bytes, part) => bytes + Buffer.byteLength(part), 0) > MOST_BYTES)
    throw refusal('text', `With its attachments, it is above the limit of ${MOST_BYTES / 2 ** 20} MiB.`);
  return {
    id: randomUUID(),
    to: recipients.map(({ name = '', address }: Mailbox) => {
      if (!isMailAddress(address)) throw refusal('to', `${quote(address)} is not one mail address.`);
      return { name: oneLine(name), address };
    }),
    subject: oneLine(subject),
    text,
    html,
    secret,
    attachments: attachments.map(({ filename, content }) => ({
      filename: oneLine(filename),
      base64: Buffer.from(content).toString('base64'),
    })),
  };
}

function oneLine(text: string): string {
  return text
    .slice(0, LONGEST_LINE)
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .trim();
}

function refusal(field: string, problem: string): ValidationError {
  return new ValidationError(`${field}: ${problem}`, { field });
}
