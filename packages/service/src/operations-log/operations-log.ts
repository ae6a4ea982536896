import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  RealmHandler,
  StrolchComponent,
  type ReadTransaction,
  type Realm,
  type Reload,
  type Transaction,
} from '@strolch/agent';
import { describeReload } from '@strolch/agent/internal';
import { AuthenticationError, quote } from '@strolch/errors';
import { toLocator, type Resource } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { Background, withGrace } from '../background.js';
import type { FailureState, ServiceFailure } from '../result.js';
import { Alerts, isMailer } from './alerts.js';
import { checkChoice, complete, fromResource, LOG_MESSAGE, LOG_STATES, toResource } from './message.js';
import type { LogMessage, LogSeverity, LogState, NewLogMessage } from './message.js';
import { matcherOf, type LogQuery } from './query.js';

const RETRY_MILLIS = 5000;

const SERVICE_SEVERITIES: Readonly<Record<FailureState, LogSeverity>> = {
  WARNING: 'Info',
  FAILED: 'Notification',
  ACCESS_DENIED: 'Warning',
  EXCEPTION: 'Exception',
};

/** What went wrong, for the people who run the application. Each realm keeps its own messages, as Resources. */
export class OperationsLog extends StrolchComponent {
  static override readonly componentName: string = 'OperationsLog';

  readonly #background = new Background();
  readonly #unwritten = new Map<Realm, LogMessage[]>();
  #writing: Promise<void> | undefined;
  #cancelRetry: (() => void) | undefined;
  #unfollow: (() => void)[] = [];
  #maxMessages = 0;
  #serviceStates: readonly string[] = [];
  #alerts: Alerts | undefined;

  override startsAfter(other: StrolchComponent): boolean {
    return other instanceof RealmHandler || isMailer(other);
  }

  override initialize(): void {
    const { properties } = this;
    this.#maxMessages = properties.getInteger('maxMessages', 10_000, 1);
    this.#serviceStates = properties.getList('serviceStates', ['EXCEPTION', 'ACCESS_DENIED']);
    const stray = this.#serviceStates.find((state) => !Object.hasOwn(SERVICE_SEVERITIES, state));
    if (stray) {
      const known = Object.keys(SERVICE_SEVERITIES).join(', ');
      throw properties.error('serviceStates', `can hold ${known}, but not ${quote(stray)}`);
    }
    this.#alerts = Alerts.ifConfigured(this.agent, properties);
  }

  override start(): void {
    const realms = this.agent.findComponent(RealmHandler)?.realms ?? [];
    this.#unfollow = realms.map((realm) =>
      realm.follow('Resource', { onReload: (reload) => this.#reloaded(realm, reload) }),
    );
  }

  override async stop(): Promise<void> {
    for (const unfollow of this.#unfollow) unfollow();
    await withGrace(this.flush());
    this.#cancelRetry?.();
  }

  override async settled(): Promise<void> {
    await this.#writing;
  }

  /**
   * Returns at once, and never throws, since its callers are already dealing with a fault. The message is stored in a
   * transaction of its own, and so outlives a rollback of the caller's.
   */
  addMessage(given: NewLogMessage): void {
    try {
      if (this.state !== 'STARTED') return this.logger.warn(`Not stored, as the log is not running: ${given.message}`);
      const realm = this.agent.getRealm(given.realm);
      const message = complete(given, realm.name, this.agent.clock.now());
      const waiting = this.#unwritten.get(realm) ?? [];
      if (waiting.push(message) > this.#maxMessages) waiting.shift();
      this.#unwritten.set(realm, waiting);
      if (!this.#cancelRetry) void this.flush();
      this.#alerts?.consider(message);
    } catch (err) {
      this.logger.error({ err }, `A message could not be added to the operations log: ${given.message}`);
    }
  }

  /** Resolves when the messages added so far are stored, or the store has refused them. */
  flush(): Promise<void> {
    return (this.#writing ??= this.#background.run(() => this.#writeAll()));
  }

  /** Newest first. It checks no privilege. */
  async getMessages(realmName: string, query: LogQuery = {}): Promise<LogMessage[]> {
    const [realm, matches] = [this.agent.getRealm(realmName), matcherOf(query)];
    await this.flush();
    const stored = await this.agent.privileges.runAsAgent((agent) => realm.read(agent, oldestFirst));
    return stored
      .map((resource) => fromResource(resource, realm.name))
      .filter(matches)
      .reverse();
  }

  /**
   * Marks the message with an id, for instance as `Inactive` once its cause has been dealt with. Given a locator, it
   * marks all messages about just that, of which there may be none.
   */
  async updateState(realmName: string, idOrLocator: string, state: LogState): Promise<void> {
    checkChoice('state', LOG_STATES, state);
    await this.flush();
    await this.#change(this.agent.getRealm(realmName), async (tx) => {
      const ids = idOrLocator.includes('/')
        ? (await oldestFirst(tx))
            .map((resource) => fromResource(resource, realmName))
            .filter((message) => message.locator === idOrLocator && message.state !== state)
            .map(({ id }) => id)
        : [idOrLocator];
      for (const id of ids) tx.update((await tx.getResourceBy(LOG_MESSAGE, id, true)).setString('state', state));
    });
  }

  /** Gives how many it has removed. Without a query, that is all. */
  async removeMessages(realmName: string, query: LogQuery = {}): Promise<number> {
    const [realm, matches] = [this.agent.getRealm(realmName), matcherOf(query)];
    await this.flush();
    return this.#change(realm, async (tx) => {
      const found = (await oldestFirst(tx)).filter((resource) => matches(fromResource(resource, realm.name)));
      for (const resource of found) tx.remove(resource);
      return found.length;
    });
  }

  /** @internal */
  _serviceFailed(caller: Certificate, service: string, realmName: string | undefined, failure: ServiceFailure): void {
    const { state, error } = failure;
    if (!this.#serviceStates.includes(state) || error instanceof AuthenticationError) return;
    const realms = this.agent.getComponent(RealmHandler);
    // A user must not be able to write to the log of a realm that is not theirs.
    const named = realmName === undefined ? undefined : realms.findRealm(realmName);
    this.addMessage({
      realm: (named?.admits(caller) ? named : realms.findRealm(caller))?.name,
      username: caller.username,
      locator: toLocator('Service', service),
      severity: SERVICE_SEVERITIES[state],
      key: 'service.failed',
      message: `The service ${service} ${state === 'ACCESS_DENIED' ? 'was denied' : 'failed'}.`,
      values: { service, state },
      error,
    });
  }

  #reloaded({ name }: Realm, reload: Reload): void {
    this.addMessage({
      realm: name,
      locator: toLocator('Realm', name),
      severity: reload.cause === 'diverged' ? 'Error' : 'Warning',
      key: 'realm.reloaded',
      message: describeReload(name, reload),
      values: { realm: name, cause: reload.cause },
    });
  }

  async #writeAll(): Promise<void> {
    this.#cancelRetry?.();
    this.#cancelRetry = undefined;
    await nextTurn();
    const failed = new Set<Realm>();
    // A Map's iterator also visits what is set while it runs, so messages that arrive meanwhile are written too.
    for (const [realm, messages] of this.#unwritten) {
      if (failed.has(realm)) continue;
      this.#unwritten.delete(realm);
      try {
        await this.#change(realm, (tx) => this.#append(tx, messages));
      } catch (err) {
        this.logger.warn({ err }, `${messages.length} messages for the realm ${realm.name} could not be stored yet`);
        failed.add(realm);
        this.#unwritten.set(realm, [...messages, ...(this.#unwritten.get(realm) ?? [])].slice(-this.#maxMessages));
      }
    }
    this.#writing = undefined;
    const { clock } = this.agent;
    if (failed.size > 0 && this.state === 'STARTED')
      this.#cancelRetry = clock.schedule(clock.now() + RETRY_MILLIS, () => this.flush());
  }

  /** A tenth goes at a time, so that few writes have to look for the oldest. */
  async #append(tx: Transaction, messages: readonly LogMessage[]): Promise<void> {
    const excess = (await tx.getCount('Resource', LOG_MESSAGE)) + messages.length - this.#maxMessages;
    if (excess > 0) {
      const count = Math.max(excess, Math.floor(this.#maxMessages / 10));
      for (const resource of (await oldestFirst(tx)).slice(0, count)) tx.remove(resource);
    }
    // After a commit whose outcome is unknown, they may be there already.
    for (const message of messages) tx.addOrUpdate(toResource(message));
  }

  #change<T>(realm: Realm, work: (tx: Transaction) => Promise<T>): Promise<T> {
    const quietly = (tx: Transaction): Promise<T> => {
      tx.suppressAudits();
      tx.suppressUpdates();
      tx.suppressHistory();
      return work(tx);
    };
    return this.agent.privileges.runAsAgent((agent) => realm.transaction(agent, quietly, { action: this.name }));
  }
}

async function oldestFirst(tx: ReadTransaction): Promise<Resource[]> {
  tx.suppressAudits();
  const all: Resource[] = [];
  for await (const batch of tx.scan('Resource', [LOG_MESSAGE])) for (const resource of batch) all.push(resource);
  return all.sort((a, b) => (a.id < b.id ? -1 : 1));
}
