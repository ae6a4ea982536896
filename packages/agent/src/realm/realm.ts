import { setTimeout as sleep } from 'node:timers/promises';
import type { Commit, RealmStore } from '@strolch/engine';
import { Engine } from '@strolch/engine/internal';
import { AccessDeniedError, ConfigurationError, messageOf, TimeoutError, UnavailableError } from '@strolch/errors';
import type { ObjectType } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import type { StrolchAgent } from '../agent.js';
import type { Logger } from '../logger.js';
import type { RealmContext, RealmStatistics } from '../transaction/context.js';
import { Locks } from '../transaction/locks.js';
import { OpenReaders } from '../transaction/open-readers.js';
import type { ReadTransaction } from '../transaction/read-transaction.js';
import { rejected } from '../transaction/rejected.js';
import { OpenTransaction, runRead, runTransaction, type Work } from '../transaction/run.js';
import type { Transaction } from '../transaction/transaction.js';
import { applyIndexes, INDEX_TYPE } from './indexes.js';
import { Candidacy, type Leader } from './leadership.js';
import { Observers, type Observer } from './observers.js';
import { loadRealm } from './opening.js';
import { DEFAULT_REALM, realmKey, type DataStoreMode, type RealmSettings } from './settings.js';

export interface TransactionOptions {
  /** The label for audits and logs. */
  readonly action?: string | undefined;
}

const SWEEPS_PER_TIMEOUT = 4;
/** How long a stop waits for open transactions and for observers. */
const STOP_GRACE_MILLIS = 10_000;

/** The realms that a user may enter, from their property `realm`. The first is their own. */
export function realmsOf({ properties }: Certificate): string[] {
  const names = properties.realm
    ?.split(',')
    .map((name) => name.trim())
    .filter(Boolean);
  return names?.length ? names : [DEFAULT_REALM];
}

/** One separate model, with its transactions. */
export class Realm {
  readonly #statistics: RealmStatistics = {
    reads: 0,
    commits: 0,
    rollbacks: 0,
    retries: 0,
    batches: 0,
    batchMillis: 0,
  };
  readonly #observers: Observers;
  readonly #candidacies = new Set<Candidacy>();
  #context: RealmContext | undefined;
  /** Kept over a stop if it has no store to start from again. */
  #engine: Engine | undefined;
  #store: RealmStore | undefined;
  #timers: NodeJS.Timeout[] = [];
  #indexing: Promise<void> = Promise.resolve();
  #lastSync = 0;
  #followFailing = false;

  /** @internal */
  constructor(
    private readonly agent: StrolchAgent,
    readonly settings: RealmSettings,
    private readonly validate: (certificate: Certificate) => void,
    private readonly logger: Logger,
  ) {
    this.#observers = new Observers(logger);
  }

  get name(): string {
    return this.settings.name;
  }

  get mode(): DataStoreMode {
    return this.settings.mode;
  }

  /** Rises with each durable write. Pass it to `sync` on another agent to read there what was written here. */
  get sequence(): number {
    return this.#running().engine.sequence;
  }

  /** Whether other agents may use the same store. */
  get isShared(): boolean {
    return this.#store?.cluster !== undefined;
  }

  /** `lagMillis` is the time since the realm last knew that it had all commits of other agents. */
  get statistics(): Readonly<RealmStatistics & { openTransactions: number; lagMillis: number }> {
    const lagMillis = this.isShared ? Date.now() - this.#lastSync : 0;
    return { ...this.#statistics, openTransactions: this.#context?.open.size ?? 0, lagMillis };
  }

  /** Reads from one snapshot. It never waits for a writer, and runs once. */
  read<T>(certificate: Certificate, work: Work<ReadTransaction, T>, options?: TransactionOptions): Promise<T> {
    return this.#run(runRead, certificate, work, options?.action ?? 'read');
  }

  /**
   * Commits when `work` returns, and rolls back when it throws. After a conflict it runs again, so anything that must
   * happen only once belongs in `tx.afterCommit`.
   */
  transaction<T>(certificate: Certificate, work: Work<Transaction, T>, options?: TransactionOptions): Promise<T> {
    return this.#run(runTransaction, certificate, work, options?.action ?? 'transaction');
  }

  /** The form without retry: `await using tx = realm.openTx(certificate)`, and then `await tx.commit()`. */
  openTx(certificate: Certificate, options?: TransactionOptions): OpenTransaction {
    return new OpenTransaction(this.#admit(certificate), certificate, options?.action ?? 'transaction');
  }

  /** Whether the user may open transactions here. System users may in every realm. */
  admits(certificate: Certificate): boolean {
    const own = certificate.properties.realm ?? DEFAULT_REALM;
    return own === this.name || certificate.userState === 'SYSTEM' || realmsOf(certificate).includes(this.name);
  }

  /** Gives the function that ends the observation. */
  observe<K extends ObjectType>(objectType: K, observer: Observer<K>): () => void {
    if (this.settings.observers) return this.#observers.register(objectType, observer, false);
    throw new ConfigurationError(
      `The realm ${this.name} cannot be observed: set ${realmKey('enableObserverUpdates', this.name)} to true.`,
    );
  }

  /** As `observe`, for a component that must miss nothing: it also hears suppressed updates, and needs no setting. */
  follow<K extends ObjectType>(objectType: K, observer: Observer<K>): () => void {
    return this.#observers.register(objectType, observer, true);
  }

  /** Resolves when the observers have heard of all commits so far. */
  observersIdle(): Promise<void> {
    return this.#observers.idle();
  }

  /** Takes in all that other agents have committed by now; with a sequence, only if the realm is behind that. */
  async sync(sequence = Infinity): Promise<void> {
    const { engine } = this.#running();
    if (engine.sequence >= sequence) return;
    const asked = Date.now();
    await engine.sync();
    this.#lastSync = Math.max(this.#lastSync, asked);
  }

  /**
   * Stands for a role that one agent at a time holds among those that share the store, and that passes on when its
   * holder dies. Gives the function that withdraws.
   */
  lead(name: string, leader: Leader): () => Promise<void> {
    this.#running();
    // A new leader must see all that the last one did.
    const afterSync: Leader = (term) =>
      this.isShared ? this.sync().then(() => term.aborted || leader(term)) : leader(term);
    const candidacy = new Candidacy(name, afterSync, this.#store?.cluster, this.settings.pollMillis, this.logger);
    this.#candidacies.add(candidacy);
    return () => candidacy.stop().then(() => void this.#candidacies.delete(candidacy));
  }

  /** @internal It closes the store when it stops, or fails to start. */
  async _start(
    store: RealmStore | undefined,
    onCommit = (commit: Commit): void => this.#observers.notify(commit),
  ): Promise<void> {
    const { agent, settings, logger } = this;
    const statistics = this.#statistics;
    const loaded = this.#engine
      ? undefined
      : await loadRealm(agent, settings, store, logger).catch(async (error: unknown) => {
          await store?.close();
          throw error;
        });
    const engine: Engine = (this.#engine ??= new Engine(
      {
        store,
        keepHistory: settings.versioning,
        onCommit: (commit) => {
          onCommit(commit);
          if (commit.changes.some(({ type }) => type === INDEX_TYPE)) void this.#reindex(engine);
        },
        onBatch: (millis) => {
          statistics.batches++;
          statistics.batchMillis += millis;
        },
      },
      loaded!,
    ));
    await this.#reindex(engine);
    const locks = new Locks(settings.lockTimeoutMillis);
    this.#store = store;
    this.#context = {
      agent,
      realm: this,
      settings,
      engine,
      locks,
      clock: agent.clock,
      logger,
      statistics,
      open: new OpenReaders(),
    };
    this.#timers = [setInterval(() => this.#closeAbandoned(), settings.idleTimeoutMillis / SWEEPS_PER_TIMEOUT).unref()];
    if (!store?.cluster) return;
    this.#lastSync = Date.now();
    store.cluster.watch(() => this.#follow());
    this.#timers.push(setInterval(() => this.#follow(), settings.pollMillis).unref());
  }

  /** @internal */
  async _stop(): Promise<void> {
    const context = this.#context;
    if (!context) return;
    const deadline = Date.now() + STOP_GRACE_MILLIS;
    await Promise.all([...this.#candidacies].map((candidacy) => candidacy.stop()));
    this.#candidacies.clear();
    await withinTime(this.#observers.idle(), STOP_GRACE_MILLIS);
    this.#context = undefined;
    while (context.open.size > 0 && Date.now() < deadline) await sleep(5);
    for (const timer of this.#timers) clearInterval(timer);
    for (const open of context.open.list()) open.close(this.#notRunning());
    await context.engine.idle();
    await this.#indexing;
    if (!this.#store) return;
    await this.#store.close();
    this.#store = this.#engine = undefined;
  }

  #run<W, T>(
    run: (context: RealmContext, certificate: Certificate, action: string, work: W) => Promise<T>,
    certificate: Certificate,
    work: W,
    action: string,
  ): Promise<T> {
    try {
      return run(this.#admit(certificate), certificate, action, work);
    } catch (error) {
      return rejected(error);
    }
  }

  #admit(certificate: Certificate): RealmContext {
    const context = this.#running();
    this.validate(certificate);
    if (this.admits(certificate)) return context;
    throw new AccessDeniedError(`The user ${certificate.username} does not belong to the realm ${this.name}.`);
  }

  #running(): RealmContext {
    if (this.#context) return this.#context;
    throw this.#notRunning();
  }

  #notRunning(): UnavailableError {
    return new UnavailableError(`The realm ${this.name} is not running.`);
  }

  #reindex(engine: Engine): Promise<void> {
    const warn = (error: unknown): void =>
      this.logger.warn(`An index of the realm ${this.name} is left out. ${messageOf(error)}`);
    return (this.#indexing = this.#indexing.then(() => applyIndexes(engine, this.settings.indexes, warn)).catch(warn));
  }

  #closeAbandoned(): void {
    for (const open of this.#context?.open.list() ?? []) {
      if (++open.idleSweeps <= SWEEPS_PER_TIMEOUT) continue;
      const error = new TimeoutError(
        `The transaction ${open.action} was idle for ${this.settings.idleTimeoutMillis} ms, and has been rolled back.`,
      );
      this.logger.warn(error.message);
      open.close(error);
    }
  }

  #follow(): void {
    if (!this.#context) return;
    this.sync().then(
      () => {
        if (this.#followFailing) this.logger.info(`The realm ${this.name} has caught up with its store`);
        this.#followFailing = false;
      },
      (error: unknown) => {
        if (!this.#followFailing)
          this.logger.warn(`The realm ${this.name} cannot follow its store: ${messageOf(error)}`);
        this.#followFailing = true;
      },
    );
  }
}

async function withinTime(work: Promise<void>, millis: number): Promise<void> {
  const done = new AbortController();
  await Promise.race([work, sleep(millis, undefined, { signal: done.signal }).catch(() => undefined)]);
  done.abort();
}
