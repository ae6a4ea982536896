import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { messageOf } from '@strolch/errors';
import { createTransport, type NodemailerError, type SMTPPoolOptions } from 'nodemailer';
import type { SMTPPoolSentMessageInfo, Transporter } from 'nodemailer';
import { MailHandler, type MailRefusal } from './mail-handler.js';
import type { CheckedMail } from './mail.js';
import { readMailboxes } from './mailboxes.js';

const IMPLICIT_TLS_PORT = 465;
const PGP_KEYS = ['signingKey', 'signingKeyPassword', 'recipientPublicKeys'];

/** Sends through an SMTP server, which it first contacts when there is a mail to send. */
export class SmtpMailHandler extends MailHandler {
  #from!: CheckedMail['to'][number];
  #options!: SMTPPoolOptions;
  #transport: Transporter<SMTPPoolSentMessageInfo> | undefined;

  override async initialize(): Promise<void> {
    await super.initialize();
    const { properties } = this;
    const pgp = PGP_KEYS.find((key) => properties.find(key) !== undefined);
    if (pgp) throw properties.error(pgp, 'asks for PGP, which is not supported. Remove it to send plain mail');

    const [from, second] = readMailboxes(properties, 'fromAddr', properties.getString('fromAddr'));
    if (!from || second) throw properties.error('fromAddr', 'must be one address');
    this.#from = { name: properties.find('fromName') ?? from.name, address: from.address };

    const hostName = properties.find('hostName');
    const port = properties.getInteger('port', 587, 1);
    if (port > 65_535) throw properties.error('port', `must be at most 65535, not ${port}`);
    const startTls = properties.getBoolean('startTls', true);
    properties.ignore('username', 'password');
    this.#options = {
      host: properties.find('host') ?? hostName ?? properties.getString('host'),
      port,
      secure: properties.getBoolean('ssl', port === IMPLICIT_TLS_PORT),
      requireTLS: startTls,
      ignoreTLS: !startTls,
      tls: await this.#trusted(),
      auth: properties.getBoolean('auth', false)
        ? { user: properties.getString('username'), pass: properties.getString('password') }
        : undefined,
    };
  }

  override async stop(): Promise<void> {
    await super.stop();
    this.#transport?.close();
    this.#transport = undefined;
  }

  protected async transmit(mail: CheckedMail, recipients: readonly string[]): Promise<MailRefusal[]> {
    const from = this.#from;
    this.#transport ??= createTransport({
      ...this.#options,
      pool: true,
      maxRequeues: 0,
      connectionTimeout: 10_000,
      greetingTimeout: 10_000,
      socketTimeout: 60_000,
      disableFileAccess: true,
      disableUrlAccess: true,
    });
    try {
      const { rejectedErrors = [] } = await this.#transport.sendMail({
        envelope: { from: from.address, to: [...recipients] },
        messageId: `<${mail.id}@${from.address.split('@')[1]}>`,
        from,
        to: [...mail.to],
        subject: mail.subject,
        text: mail.text,
        html: mail.html,
        attachments: mail.attachments.map(({ filename, base64 }) => ({
          filename,
          content: base64,
          encoding: 'base64',
        })),
      });
      return rejectedErrors.map((error) => refusalOf(error.recipient!, error));
    } catch (thrown) {
      const error = thrown as NodemailerError;
      return (
        error.rejectedErrors?.map((each) => refusalOf(each.recipient!, each)) ??
        recipients.map((address) => refusalOf(address, error))
      );
    }
  }

  async #trusted(): Promise<{ ca?: string }> {
    const file = this.properties.find('caFile');
    try {
      return file === undefined ? {} : { ca: await readFile(resolve(this.agent.paths.config, file), 'utf8') };
    } catch (error) {
      throw this.properties.error('caFile', `cannot be read: ${messageOf(error)}`);
    }
  }
}

/** Only a refusal of the recipient or the content is final. One of the login or the sender can be put right. */
function refusalOf(address: string, { message, responseCode = 0, command }: NodemailerError): MailRefusal {
  const concernsMail = command === 'RCPT TO' || command === 'DATA';
  return { address, reason: message, permanent: concernsMail && responseCode >= 500 && responseCode !== 530 };
}
