import { MailHandler, type MailRefusal } from './mail-handler.js';
import type { CheckedMail } from './mail.js';

const MOST_KEPT = 1000;

/** For development and tests: it writes each mail to the logger instead of sending it. */
export class SimulatedMailHandler extends MailHandler {
  readonly #sent: CheckedMail[] = [];

  /** The latest thousand, oldest first. */
  get sent(): readonly CheckedMail[] {
    return [...this.#sent];
  }

  override initialize(): void | Promise<void> {
    // So that a configuration can change handlers by its <impl> alone.
    this.properties.ignore('fromAddr', 'fromName', 'host', 'hostName', 'port', 'startTls', 'ssl', 'caFile');
    this.properties.ignore('auth', 'username', 'password');
    return super.initialize();
  }

  protected async transmit(mail: CheckedMail, recipients: readonly string[]): Promise<MailRefusal[]> {
    if (this.#sent.push(mail) > MOST_KEPT) this.#sent.shift();
    const { subject, text, secret } = mail;
    this.logger.info(secret ? {} : { text }, `Simulated a mail to ${recipients.join(', ')}: ${subject}`);
    // A developer must be able to read it, but a log file must not hold it.
    if (secret && process.stderr.isTTY && this.logger.isLevelEnabled('info')) process.stderr.write(`${text}\n`);
    return [];
  }
}
