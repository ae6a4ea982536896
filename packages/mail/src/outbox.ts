import { AsyncResource } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';
import type { Realm, StrolchComponent, Transaction } from '@strolch/agent';
import { Resource } from '@strolch/model';
import type { CheckedMail } from './mail.js';

const OUTGOING_MAIL = 'OutgoingMail';
const MOST_AT_ONCE = 1000;
/** For a store that was down. */
const POLL_MILLIS = 5000;

/** `interrupted` means that it is still to be sent. */
export type Outcome = 'sent' | 'failed' | 'interrupted';

/**
 * The mail that a realm's transactions have committed, as Resources. One agent at a time sends them, and removes each
 * when it is sent or given up, so a crash loses none.
 */
export class Outbox {
  /** Begins outside any transaction, wherever it is woken from. */
  readonly #scope = new AsyncResource('strolch.Outbox');
  readonly #taken = new Set<string>();
  readonly #finished = new Set<string>();
  #term: AbortSignal | undefined;
  #lastRound: Promise<void> = Promise.resolve();
  #roundWaits = false;
  #failing = false;

  constructor(
    private readonly owner: StrolchComponent,
    private readonly realm: Realm,
    private readonly deliver: (mail: CheckedMail, interrupt: AbortSignal) => Promise<Outcome>,
  ) {}

  /** Gives the function that hands the sending on to another agent. */
  open(): () => Promise<void> {
    return this.realm.lead(`Outbox/${this.owner.name}`, (term) => {
      setMaxListeners(0, (this.#term = term));
      const poll = setInterval(() => void this.wake(), POLL_MILLIS).unref();
      term.addEventListener('abort', () => clearInterval(poll));
      const add = (added: readonly Resource[]): unknown => added.some(isOutgoing) && this.wake();
      term.addEventListener('abort', this.realm.follow('Resource', { add }));
      return this.wake();
    });
  }

  add(tx: Transaction, mail: CheckedMail): void {
    const resource = new Resource({ id: mail.id, name: 'Outgoing mail', type: OUTGOING_MAIL });
    tx.add(resource.setString('handler', this.owner.name).setText('mail', JSON.stringify(mail)));
    tx.afterCommit(() => void this.wake());
  }

  /** Resolves when what is finished has been removed, and what is stored has been taken up. */
  wake(): Promise<void> {
    if (this.#roundWaits) return this.#lastRound;
    this.#roundWaits = true;
    return (this.#lastRound = this.#scope.runInAsyncScope(() => this.#lastRound.then(() => this.#round())));
  }

  /** Rounds never overlap, so none can read a mail that another has just removed and forgotten. */
  async #round(): Promise<void> {
    this.#roundWaits = false;
    const term = this.#term;
    try {
      await this.#removeFinished();
      if (term && !term.aborted) for (const resource of await this.#readNew()) this.#take(resource, term);
      this.#failing = false;
    } catch (err) {
      if (!this.#failing) this.owner.logger.warn({ err }, `The outbox of the realm ${this.realm.name} is held up`);
      this.#failing = true;
    }
  }

  #take(resource: Resource, term: AbortSignal): void {
    const { id } = resource;
    this.#taken.add(id);
    const send = async (): Promise<Outcome> => this.deliver(JSON.parse(resource.getText('mail')) as CheckedMail, term);
    void send()
      .catch((err: unknown) => this.owner.logger.error({ err }, `${resource.locator} is damaged, and is dropped`))
      .then((outcome) => {
        if (outcome === 'interrupted') return void this.#taken.delete(id);
        this.#finished.add(id);
        return this.wake();
      });
  }

  #readNew(): Promise<Resource[]> {
    return this.owner.agent.privileges.runAsAgent((agent) =>
      this.realm.read(agent, async (tx) => {
        tx.suppressAudits();
        const found: Resource[] = [];
        for await (const resource of tx.stream('Resource', OUTGOING_MAIL)) {
          if (this.#taken.size + found.length >= MOST_AT_ONCE) break;
          if (!this.#taken.has(resource.id) && resource.getString('handler') === this.owner.name) found.push(resource);
        }
        return found;
      }),
    );
  }

  async #removeFinished(): Promise<void> {
    const keys = [...this.#finished].map((id) => ({ objectType: 'Resource', type: OUTGOING_MAIL, id }) as const);
    if (keys.length === 0) return;
    await this.owner.agent.privileges.runAsAgent((agent) =>
      this.realm.transaction(agent, async (tx) => {
        tx.suppressAudits();
        tx.suppressHistory();
        for (const resource of await tx.getAll(keys)) if (resource) tx.remove(resource);
      }),
    );
    for (const { id } of keys) for (const ids of [this.#finished, this.#taken]) ids.delete(id);
  }
}

function isOutgoing({ type }: Resource): boolean {
  return type === OUTGOING_MAIL;
}
