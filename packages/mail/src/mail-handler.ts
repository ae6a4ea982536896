import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { RealmHandler, StrolchComponent, type Clock, type Realm, type Transaction } from '@strolch/agent';
import { messageOf, quote } from '@strolch/errors';
import { checkMail, type CheckedMail, type Mail } from './mail.js';
import { readMailboxes } from './mailboxes.js';
import { Outbox, type Outcome } from './outbox.js';

const LONGEST_RETRY_MILLIS = 3_600_000;
const STOP_GRACE_MILLIS = 5000;
const MOST_IN_MEMORY = 10_000;

/** A recipient whom a mail did not reach. */
export interface MailRefusal {
  readonly address: string;
  readonly reason: string;
  /** Whether another attempt would be of no use. */
  readonly permanent: boolean;
}

/** What is needed of the operations log, if the agent has one. */
interface Log extends StrolchComponent {
  addMessage(message: object): void;
}

/** Sends mail. No method throws: what cannot be sent is logged. A subclass supplies the transport. */
export abstract class MailHandler extends StrolchComponent {
  static override readonly componentName: string = 'MailHandler';

  readonly #outboxes = new Map<Realm, Outbox>();
  readonly #attempts = new Set<Promise<unknown>>();
  #withdrawals: (() => Promise<void>)[] = [];
  #stopping: AbortController | undefined;
  #inMemory = 0;
  #override: CheckedMail['to'] = [];
  #exempt = new Set<string>();
  #maxAttempts = 0;
  #retryMillis = 0;

  /** Makes one attempt for these recipients. If it throws, all of them are tried again. */
  protected abstract transmit(mail: CheckedMail, recipients: readonly string[]): Promise<readonly MailRefusal[]>;

  override startsAfter(other: StrolchComponent): boolean {
    return other instanceof RealmHandler;
  }

  override initialize(): void | Promise<void> {
    const { properties } = this;
    properties.ignore('realm');
    this.#override = readMailboxes(properties, 'overrideRecipients');
    this.#exempt = new Set(readMailboxes(properties, 'recipientWhitelist').map(({ address }) => address.toLowerCase()));
    this.#maxAttempts = properties.getInteger('maxAttempts', 20, 1);
    this.#retryMillis = properties.getInteger('retryDelayMs', 5000, 1);
  }

  override start(): void {
    this.#stopping = new AbortController();
    setMaxListeners(0, this.#stopping.signal);
    for (const realm of this.agent.findComponent(RealmHandler)?.realms ?? []) {
      if (realm.mode === 'EMPTY' || realm.mode === 'TRANSIENT' || this.#outboxes.has(realm)) continue;
      this.#outboxes.set(realm, new Outbox(this, realm, (mail, interrupt) => this.#deliver(mail, interrupt, realm)));
    }
    this.#withdrawals = [...this.#outboxes.values()].map((outbox) => outbox.open());
  }

  override async stop(): Promise<void> {
    const done = new AbortController();
    await Promise.race([this.settled(), sleep(STOP_GRACE_MILLIS, undefined, { signal: done.signal })]);
    done.abort();
    this.#stopping?.abort();
    this.#stopping = undefined;
    await Promise.all(this.#withdrawals.splice(0).map((withdraw) => withdraw()));
  }

  /** Sends the mail if the transaction commits. In a stored realm it is part of the commit, and survives a crash. */
  sendAfterCommit(tx: Transaction, mail: Mail): void {
    const outbox = this.#outboxes.get(tx.realm);
    try {
      const checked = checkMail(mail);
      if (outbox && !checked.secret) outbox.add(tx, checked);
      else tx.afterCommit(() => void this.#sendFromMemory(checked, tx.realm));
    } catch (error) {
      tx.afterCommit(() => this.#giveUp(mail, messageOf(error), tx.realm));
    }
  }

  /**
   * Sends it now, and stores nothing. Tells whether all recipients were accepted; with retries
   * that can take hours, so do not make a request wait for it.
   */
  async send(mail: Mail): Promise<boolean> {
    try {
      return await this.#sendFromMemory(checkMail(mail));
    } catch (error) {
      this.#giveUp(mail, messageOf(error));
      return false;
    }
  }

  /** Resolves when each mail of this agent is sent, given up, or waiting for a retry. */
  override async settled(): Promise<void> {
    do {
      await Promise.allSettled(this.#attempts);
      await nextTurn();
      await Promise.all([...this.#outboxes.values()].map((outbox) => outbox.wake()));
    } while (this.#attempts.size > 0);
  }

  async #sendFromMemory(mail: CheckedMail, realm?: Realm): Promise<boolean> {
    if (this.#inMemory >= MOST_IN_MEMORY) {
      this.#giveUp(mail, `${MOST_IN_MEMORY} mails are waiting already.`, realm);
      return false;
    }
    this.#inMemory++;
    const outcome = await this.#deliver(mail, this.#stopping?.signal ?? AbortSignal.abort(), realm);
    this.#inMemory--;
    if (outcome === 'interrupted') this.#giveUp(mail, `${this.name} is not running.`, realm);
    return outcome === 'sent';
  }

  async #deliver(original: CheckedMail, interrupt: AbortSignal, realm: Realm | undefined): Promise<Outcome> {
    const mail = this.#redirected(original);
    let recipients = mail.to.map(({ address }) => address);
    let outcome: Outcome = 'sent';
    for (let attempt = 1; !interrupt.aborted; attempt++) {
      const refusals = await this.#attempt(mail, recipients);
      if (refusals.length > 0 && interrupt.aborted) break;
      const final = refusals.filter(({ permanent }) => permanent || attempt === this.#maxAttempts);
      if (final.length > 0) outcome = 'failed';
      for (const { address, reason } of final) this.#giveUp(mail, `${address}: ${reason}`, realm);
      const open = refusals.filter((refusal) => !final.includes(refusal));
      if (!open[0]) return outcome;
      recipients = open.map(({ address }) => address);
      const millis = Math.min(this.#retryMillis * 2 ** (attempt - 1), LONGEST_RETRY_MILLIS);
      this.logger.warn(`The mail ${quote(mail.subject)} is tried again in ${millis / 1000} s. ${open[0].reason}`);
      await wait(this.agent.clock, millis, interrupt);
    }
    return 'interrupted';
  }

  async #attempt(mail: CheckedMail, recipients: readonly string[]): Promise<readonly MailRefusal[]> {
    let attempt: Promise<readonly MailRefusal[]> | undefined;
    try {
      this.#attempts.add((attempt = this.transmit(mail, recipients)));
      return await attempt;
    } catch (error) {
      return recipients.map((address) => ({ address, reason: messageOf(error), permanent: false }));
    } finally {
      this.#attempts.delete(attempt!);
    }
  }

  #redirected(mail: CheckedMail): CheckedMail {
    const keeps = (address: string): boolean => this.#override.length === 0 || this.#exempt.has(address.toLowerCase());
    const to = mail.to.flatMap((mailbox) => (keeps(mailbox.address) ? mailbox : this.#override));
    return { ...mail, to: [...new Map(to.map((mailbox) => [mailbox.address, mailbox])).values()] };
  }

  #giveUp({ subject }: Pick<Mail, 'subject'>, reason: string, realm?: Realm): void {
    const message = `The mail ${quote(subject)} was not sent. ${reason}`;
    this.logger.error(message);
    const log = this.agent.findComponent<Log>('OperationsLog');
    log?.addMessage({ realm: realm?.name, locator: 'Mail', severity: 'Error', key: 'mail.failed', message });
  }
}

function wait(clock: Clock, millis: number, interrupt: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      cancel();
      interrupt.removeEventListener('abort', end);
      resolve();
    };
    const cancel = clock.schedule(clock.now() + millis, end);
    interrupt.addEventListener('abort', end);
  });
}
