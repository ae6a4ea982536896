import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Commit, LeadOptions, RealmStore, Reload } from '@strolch/engine';
import { BURST_FACTOR, Engine, PROCESS_CLOCK } from '@strolch/engine/internal';
import { AccessDeniedError, ConfigurationError, messageOf, UnavailableError } from '@strolch/errors';
import type { ObjectType, RootElement, TemplateDefinition } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import type { Logger } from '../logger.js';
import { RealmCatalog } from '../realm/catalog.js';
import { Indexing } from '../realm/indexing.js';
import { Candidacy, type Leader } from '../realm/leadership.js';
import { ModelFile } from '../realm/model-file.js';
import { Observers, type Observer } from '../realm/observers.js';
import { sourceOf, type SeedSource } from '../realm/opening.js';
import { OWN_CERTIFICATE } from '../realm/own-certificate.js';
import { keepFollowing } from '../realm/polling.js';
import { describeReload } from '../realm/reloads.js';
import { RealmRules } from '../realm/rulebook.js';
import { DEFAULT_REALM, limitsOf, realmKey, type DataStoreMode, type RealmSettings } from '../realm/settings.js';
import type { RealmContext, RealmStatistics } from '../transaction/context.js';
import { Locks } from '../transaction/locks.js';
import { OpenTransactions } from '../transaction/open-transactions.js';
import { Births } from '../transaction/versions.js';
import type { Agent } from './agent.js';
import { fillUnderRules } from './first-content.js';
import { OpenTransaction } from './open-transaction.js';
import type { ReadTransaction } from './read-transaction.js';
import { runRead, runTransaction, type Work } from './run.js';
import { applyTemplates } from './template-changes.js';
import type { Transaction } from './transaction.js';

export interface TransactionOptions {
  /** The label for audits and logs. */
  readonly action?: string | undefined;
}

/** How long a stop waits for leaders, for observers and for open transactions. */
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
  /** @internal The templates that the application defines in code. */
  _definitions: readonly TemplateDefinition[] = [];
  /** @internal */
  readonly _modelFile: ModelFile | undefined;
  #stagedContent: readonly RootElement[] | undefined;
  readonly #observers: Observers;
  readonly #candidacies = new Set<Candidacy>();
  #context: RealmContext | undefined;
  /** Kept over a stop if it has no store to start from again. */
  #engine: Engine | undefined;
  #store: RealmStore | undefined;
  #stopFollowing: (() => void) | undefined;
  #indexing: Indexing | undefined;
  readonly #catalog = new RealmCatalog();
  #lastSync = 0;

  /** @internal */
  constructor(
    /** @internal */ readonly _agent: Agent,
    readonly settings: RealmSettings,
    private readonly validate: (certificate: Certificate) => void,
    private readonly logger: Logger,
  ) {
    this.#observers = new Observers(logger);
    this._modelFile = settings.modelFile === undefined ? undefined : new ModelFile(_agent, settings, logger);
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
    return runRead(this, certificate, options?.action ?? 'read', work);
  }

  /**
   * Commits when `work` returns, and rolls back when it throws. After a conflict it runs again, so anything that must
   * happen only once belongs in `tx.afterCommit`.
   */
  transaction<T>(certificate: Certificate, work: Work<Transaction, T>, options?: TransactionOptions): Promise<T> {
    return runTransaction(this, certificate, options?.action ?? 'transaction', work);
  }

  /** The form without retry: `await using tx = realm.openTx(certificate)`, and then `await tx.commit()`. */
  openTx(certificate: Certificate, options?: TransactionOptions): OpenTransaction {
    return new OpenTransaction(this, certificate, options?.action ?? 'transaction');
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

  /**
   * Takes in all that other agents have committed by now. A shared realm asks its store even if it has reached the
   * sequence, since after a failover the same number can stand for other commits.
   */
  async sync(sequence = Infinity): Promise<void> {
    const { engine } = this.#running();
    if (engine.sequence < sequence || (engine.isShared && sequence > 0)) await this.#sync(engine);
  }

  /**
   * Stands for a role that one agent at a time holds among those that share the store, and that passes on when its
   * holder dies. Gives the function that withdraws.
   */
  lead(name: string, leader: Leader, options?: LeadOptions): () => Promise<void> {
    this.#running();
    // A new leader must see all that the last one did.
    const afterSync: Leader = (term) =>
      this.isShared ? this.sync().then(() => term.aborted || leader(term)) : leader(term);
    const candidacy = new Candidacy(
      name,
      afterSync,
      this.#store?.cluster,
      options,
      this.settings.pollMillis,
      this.logger,
    );
    this.#candidacies.add(candidacy);
    return () => candidacy.stop().then(() => void this.#candidacies.delete(candidacy));
  }

  /** @internal Throws unless the user may open a transaction now. */
  _admit(certificate: Certificate): RealmContext {
    const context = this.#running();
    if (certificate !== OWN_CERTIFICATE) this.validate(certificate);
    if (this.admits(certificate)) return context;
    throw new AccessDeniedError(`The user ${certificate.username} does not belong to the realm ${this.name}.`);
  }

  /** @internal It closes the store when it stops, or fails to start. */
  async _start(
    store: RealmStore | undefined,
    onCommit = (commit: Commit): void => this.#observers.notify(commit),
  ): Promise<void> {
    const { settings, logger } = this;
    const engine = (this.#engine ??= await this.#openEngine(store, onCommit).catch(async (error: unknown) => {
      await store?.close();
      throw error;
    }));
    const [rules, catalog] = [new RealmRules(engine, this._definitions), this.#catalog];
    const onFault = (error: unknown): void =>
      logger.warn(`An index of the realm ${this.name} is left out. ${messageOf(error)}`);
    const onDoubt = (index: string, doubt: string): void =>
      logger.warn(`The index ${index} may be of no use. ${doubt}`);
    this.#indexing = new Indexing({ engine, rules, catalog, configured: settings.indexes, onFault, onDoubt });
    await this.#indexing.update({ reloaded: true });
    this.#store = store;
    this.#context = {
      settings,
      engine,
      rules,
      catalog,
      locks: new Locks(settings.lockTimeoutMillis, limitsOf(settings).mostWaiting * BURST_FACTOR),
      births: new Births(),
      clock: this._agent.clock,
      logger,
      statistics: this.#statistics,
      open: new OpenTransactions(settings.idleTimeoutMillis, logger),
    };
    this.#lastSync = Date.now();
    this.#stopFollowing = store?.cluster && keepFollowing(store.cluster, () => this.#sync(engine), settings, logger);
  }

  /** @internal Brings the store in line with the application's templates. */
  async _applyTemplates(): Promise<void> {
    await applyTemplates(this, this.#store ? this._modelFile : undefined, this.logger);
    await this.#indexing?.idle;
  }

  /** @internal Lets `fill` take a seed for a new store, as the rules of its templates and of the defined ones leave it. */
  _underRules<T>(seed: SeedSource, fill: (seed: SeedSource) => Promise<T>): Promise<T> {
    const templates = this._definitions.map(({ template }) => template);
    return fillUnderRules(this, templates, seed, fill);
  }

  /** @internal A realm in memory, in which a commit can be tried out. It starts with the content, whatever its rules say. */
  _createStage(content: readonly RootElement[], definitions = this._definitions): Realm {
    const settings = {
      ...this.settings,
      mode: 'EMPTY',
      modelFile: undefined,
      versioning: false,
      audit: false,
      auditReads: false,
    } as const;
    const stage = new Realm(this._agent, settings, this.validate, this.logger);
    stage._definitions = definitions;
    stage.#stagedContent = content;
    return stage;
  }

  /** @internal */
  async _stop(): Promise<void> {
    const context = this.#context;
    if (!context) return;
    const deadline = Date.now() + STOP_GRACE_MILLIS;
    await withinTime(Promise.all([...this.#candidacies].map((candidacy) => candidacy.stop())), STOP_GRACE_MILLIS);
    this.#candidacies.clear();
    await withinTime(this.#observers.idle(), STOP_GRACE_MILLIS);
    this.#context = undefined;
    this.#stopFollowing?.();
    await context.open.closeAll(deadline, this.#notRunning());
    await context.engine.idle();
    await this.#indexing?.stop();
    if (!this.#store) return;
    await this.#store.close();
    this.#store = this.#engine = undefined;
  }

  async #openEngine(store: RealmStore | undefined, onCommit: (commit: Commit) => void): Promise<Engine> {
    const { settings } = this;
    return Engine.open({
      source: this.#stagedContent
        ? { elements: [this.#stagedContent] }
        : await sourceOf(this._modelFile, settings, store, (seed, fill) => this._underRules(seed, fill)),
      keepHistory: settings.versioning,
      limits: limitsOf(settings),
      clock: PROCESS_CLOCK,
      newId: randomUUID,
      onCommit: (commit) => {
        this.#catalog.notice(commit);
        onCommit(commit);
        this.#indexing?.notice(commit);
      },
      onBatch: (millis) => {
        this.#statistics.batches++;
        this.#statistics.batchMillis += millis;
      },
      onReload: (reload) => this.#reloaded(reload),
    });
  }

  #reloaded(reload: Reload): void {
    this.logger.warn(describeReload(this.name, reload));
    this.#observers.notifyOfReload(reload);
    if (reload.complete && reload.cause === 'behind') return;
    void this.#indexing?.update({ reloaded: true });
    // What a leader keeps in memory rests on commits that it has missed, or that are gone.
    for (const candidacy of this.#candidacies) candidacy.endTerm();
  }

  async #sync(engine: Engine): Promise<void> {
    const asked = Date.now();
    await engine.sync();
    this.#lastSync = Math.max(this.#lastSync, asked);
  }

  #running(): RealmContext {
    if (this.#context) return this.#context;
    throw this.#notRunning();
  }

  #notRunning(): UnavailableError {
    return new UnavailableError(`The realm ${this.name} is not running.`);
  }
}

async function withinTime(work: Promise<unknown>, millis: number): Promise<void> {
  const done = new AbortController();
  await Promise.race([work, sleep(millis, undefined, { signal: done.signal }).catch(() => undefined)]);
  done.abort();
}
