import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CommitUnknownError, messageOf, StoreError, StrolchError } from '@strolch/errors';
import { Gate, WriteLease } from './commits/gate.js';
import { dependsOn, touchesRange, type ReadSet } from './commits/read-set.js';
import { differences, loadTables, type Loaded } from './following/loading.js';
import { MemorySnapshot, StoreSnapshot, type MaybePromise, type Snapshot } from './snapshots/snapshot.js';
import { sees, Timeline, type LinksAhead, type Step } from './snapshots/timeline.js';
import type { Archive, Batch, Change, Commit, IndexDefinition, RealmStore } from './store/contract.js';
import { MemoryArchive } from './store/memory-archive.js';
import type { Tables } from './tables/tables.js';
import { CHANGES_PER_TURN, inSlices } from './time/turn.js';

export interface EngineOptions {
  /** Without one, commits are not kept beyond the process. */
  readonly store: RealmStore | undefined;
  readonly keepHistory: boolean;
  /** Told of each commit once it is durable, in order, those of other agents too. */
  readonly onCommit: (commit: Commit) => void;
  /** Told how long the store took for each batch. */
  readonly onBatch: (millis: number) => void;
}

/** A commit that has passed validation and waits for the store. */
interface Pending extends Step, Commit {
  readonly reads: ReadSet | undefined;
  /** Whether it read from commits that were not durable yet. */
  readonly speculative: boolean;
  readonly resolve: (committed: boolean) => void;
  readonly reject: (error: unknown) => void;
}

const MOST_COMMITS_PER_BATCH = 2000;

/**
 * Puts the commits of one realm in order. Each is validated against all that came after its snapshot, waits with others
 * for one durable write, and only then becomes visible.
 */
export class Engine {
  readonly archive: Archive;
  /** Held by a transaction that runs exclusively. */
  readonly gate = new Gate();
  readonly lease: WriteLease | undefined;
  readonly #store: RealmStore | undefined;
  #tables: Tables | undefined;
  #timeline: Timeline;
  #indexes: readonly IndexDefinition[] = [];
  #pending: Pending[] = [];
  #lastTicket = 0;
  /** The last ticket that had been given out when a pending commit was last withdrawn. */
  #withdrawnAt = 0;
  #inFlight: { readonly batch: Batch; readonly answered: Promise<unknown> } | undefined;
  #flushing: Promise<void> | undefined;
  #following: Promise<void> | undefined;
  #nextFollowing: Promise<void> | undefined;
  readonly #batchPrefix = randomUUID();
  #batches = 0;

  constructor(
    private readonly options: EngineOptions,
    { tables, sequence }: Loaded,
  ) {
    const store = (this.#store = options.store);
    this.#tables = tables;
    this.#timeline = new Timeline(sequence);
    this.archive = store ?? new MemoryArchive();
    this.lease = store?.cluster && new WriteLease(store.cluster, () => this.sync());
  }

  get sequence(): number {
    return this.#timeline.sequence;
  }

  /** A `speculative` snapshot also sees the commits that wait for the store, so that a retry can queue up behind them. */
  snapshot(speculative: boolean): MaybePromise<Snapshot> {
    if (!this.#tables) return this.#storeSnapshot(speculative);
    return new MemorySnapshot(this.#tables, this.#timeline, this.#ticketFor(speculative));
  }

  /**
   * Gives false, at once or later, if something that the transaction read has changed. It takes its place in the order
   * before this returns, and the snapshot is released.
   */
  commit(commit: Commit, snapshot?: Snapshot, reads?: ReadSet, ahead?: LinksAhead): MaybePromise<boolean> {
    const valid = !snapshot || !reads || this.#isCurrent(snapshot, reads);
    snapshot?.release();
    if (!valid) return false;
    const { changes, audits, silent } = commit;
    const speculative = snapshot !== undefined && snapshot.ticket > 0;
    if (changes.length + audits.length === 0 && !speculative) return true;

    const ticket = ++this.#lastTicket;
    // Without a store, only a large commit waits, and those behind it.
    if (!this.#store && !ahead && this.#pending.length === 0) {
      this.#keepInMemory(commit);
      this.#publish([{ ticket, sequence: Infinity, changes }], [commit]);
      return true;
    }
    return new Promise((resolve, reject) => {
      const pending = { ticket, sequence: Infinity, changes, audits, silent, reads, speculative, resolve, reject };
      this.#timeline.add(pending, ahead);
      this.#pending.push(pending);
      this.#flushing ??= this.#flush();
    });
  }

  /** Resolves once all that the store had committed at the time of the call is visible here. */
  sync(): Promise<void> {
    if (!this.#following) return (this.#following = this.#follow().finally(() => (this.#following = undefined)));
    // The round under way may have asked the store before this call.
    const again = (): Promise<void> => {
      this.#nextFollowing = undefined;
      return this.#following ?? this.sync();
    };
    return (this.#nextFollowing ??= this.#following.then(again, again));
  }

  /** The store drops those that a cache makes needless. */
  async setIndexes(definitions: readonly IndexDefinition[]): Promise<void> {
    this.#indexes = definitions;
    this.#tables?.setIndexes(definitions);
    await this.#store?.setIndexes?.(this.#tables ? [] : definitions);
  }

  /** Resolves when no commit waits and the store is no longer being read for changes. */
  async idle(): Promise<void> {
    for (let busy; (busy = this.#flushing ?? this.#nextFollowing ?? this.#following);)
      await busy.catch(() => undefined);
  }

  #storeSnapshot(speculative: boolean): MaybePromise<Snapshot> {
    const catchUp = (sequence: number): Promise<void> => this.#catchUp(sequence);
    const open = (): Snapshot => new StoreSnapshot(this.#store!, catchUp, this.#timeline, this.#ticketFor(speculative));
    return this.lease ? this.sync().then(open) : open();
  }

  #ticketFor(speculative: boolean): number {
    return speculative && this.#pending.length > 0 ? this.#lastTicket : 0;
  }

  #isCurrent(snapshot: Snapshot, { keys, ranges }: ReadSet): boolean {
    const timeline = this.#timeline;
    if (snapshot.timeline !== timeline || (snapshot.ticket > 0 && snapshot.ticket <= this.#withdrawnAt)) return false;
    if (snapshot.sequence === timeline.sequence && this.#pending.length === 0) return true;
    for (const key of keys) if (timeline.changedSince(snapshot, key)) return false;
    if (ranges.length === 0) return true;
    const interferes = (step: Step): boolean =>
      !sees(snapshot, step) && step.changes.some((change) => ranges.some((range) => touchesRange(range, change)));
    for (const step of timeline.stepsAfter(snapshot.sequence)) if (interferes(step)) return false;
    return !this.#pending.some(interferes);
  }

  async #flush(): Promise<void> {
    do {
      // All that commits in this turn of the event loop shares one write.
      await nextTurn();
      let leave;
      try {
        if (await this.#write()) continue;
        // Another agent was first. Under the lock that cannot happen twice.
        leave = await this.lease?.join(true);
        await this.sync();
        await this.#write();
      } catch (error) {
        this.#withdraw(() => true, asStoreError(this.#store, error));
      } finally {
        leave?.();
      }
    } while (this.#pending.length > 0);
    this.#flushing = undefined;
  }

  /** Gives false if the store has moved on. */
  async #write(): Promise<boolean> {
    const store = this.#store;
    const commits = this.#pending.slice(0, MOST_COMMITS_PER_BATCH);
    if (commits.every(({ changes, audits }) => changes.length + audits.length === 0)) {
      for (const { resolve } of this.#pending.splice(0, commits.length)) resolve(true);
      return true;
    }
    const batch = { sequence: this.sequence + 1, id: `${this.#batchPrefix}/${++this.#batches}`, commits };
    const started = performance.now();
    let answer!: (value?: unknown) => void;
    this.#inFlight = { batch, answered: new Promise((resolve) => (answer = resolve)) };
    try {
      if (!store) for (const commit of commits) this.#keepInMemory(commit);
      else if (await store.commit(batch, this.options.keepHistory)) this.options.onBatch(performance.now() - started);
      else return false;
      this.#applyOwn(batch, isLarge(batch) && (await this.#fillTables(batch)));
    } catch (error) {
      const failed = new Set(commits);
      this.#withdraw((pending) => failed.has(pending), asStoreError(store, error));
      // If it did commit, memory must learn of it. If the store is down, the next commit or poll does.
      if (error instanceof CommitUnknownError) this.sync().catch(() => undefined);
    } finally {
      this.#inFlight = undefined;
      answer();
    }
    return true;
  }

  #keepInMemory(commit: Commit): void {
    (this.archive as MemoryArchive).record(commit, this.sequence + 1, this.options.keepHistory);
  }

  /**
   * Puts a large durable batch into the tables bit by bit, and tells whether it did. Until it is published, the
   * timeline hides its changes from every snapshot.
   */
  async #fillTables(batch: Batch): Promise<boolean> {
    const tables = this.#tables;
    if (!tables) return false;
    for await (const changes of inSlices(changesOf(batch))) {
      // It has come from the log meanwhile, and later batches may have too.
      if (this.sequence >= batch.sequence) return false;
      for (const change of changes) tables.apply(change);
    }
    return true;
  }

  /** Publishes the batch in flight, unless that has happened. */
  #applyOwn(batch: Batch, inTables = false): void {
    if (batch.sequence !== this.sequence + 1) return;
    const commits = this.#pending.splice(0, batch.commits.length);
    this.#publish(commits, commits, inTables);
    for (const { resolve } of commits) resolve(true);
  }

  /** One of our own can come from the log before the store has answered its commit. */
  async #applyLogged(batch: Batch): Promise<void> {
    if (batch.sequence !== this.sequence + 1) return;
    if (this.#inFlight?.batch.id === batch.id) return this.#applyOwn(this.#inFlight.batch);
    const step = { ticket: Infinity, sequence: Infinity, changes: changesOf(batch) };
    const large = isLarge(batch);
    if (large) {
      for await (const changes of inSlices(step.changes)) {
        this.#withdrawReadersOf(changes);
        this.#timeline.addPart(step, changes);
        for (const change of changes) this.#tables?.apply(change);
      }
    }
    this.#withdrawReadersOf(step.changes);
    this.#publish([step], batch.commits, large);
  }

  #withdrawReadersOf(changes: readonly Change[]): void {
    this.#withdraw(({ reads }) => reads !== undefined && changes.some((change) => dependsOn(reads, change)));
  }

  #publish(steps: readonly Step[], commits: readonly Commit[], inTables = false): void {
    this.#timeline.advance(steps);
    for (const commit of commits) {
      if (this.#tables && !inTables) for (const change of commit.changes) this.#tables.apply(change);
      this.options.onCommit(commit);
    }
  }

  /** Fails pending commits with the error, or sends them back to be retried. Those that may have read from them go back too. */
  #withdraw(matches: (pending: Pending) => boolean, error?: Error): void {
    let anyWithdrawn = false;
    this.#pending = this.#pending.filter((pending) => {
      const matched = matches(pending);
      if (!matched && !(anyWithdrawn && pending.speculative)) return true;
      anyWithdrawn = true;
      this.#timeline.remove(pending);
      if (matched && error) pending.reject(error);
      else pending.resolve(false);
      return false;
    });
    // A ticket is spent, so that snapshots taken from now on can be told from those that saw the withdrawn commits.
    if (anyWithdrawn) this.#withdrawnAt = this.#lastTicket++;
  }

  async #catchUp(sequence: number): Promise<void> {
    if (!this.lease) await this.#inFlight?.answered;
    if (this.sequence < sequence) await this.sync();
  }

  async #follow(): Promise<void> {
    const store = this.#store;
    if (!store) return;
    const known = this.sequence;
    const target = await store.sequence();
    // The store has been put back to a backup.
    if (target < known) return this.#reload(store);
    while (this.sequence < target) {
      const { sequence } = this;
      const batches = await store.cluster?.changesSince(sequence);
      if (batches?.length) for (const batch of batches) await this.#applyLogged(batch);
      else await this.#inFlight?.answered;
      if (this.sequence === sequence) return this.#reload(store);
    }
  }

  /** Open snapshots keep the old state, and can no longer commit. */
  async #reload(store: RealmStore): Promise<void> {
    const old = this.#tables;
    const { tables, sequence } = old
      ? await loadTables(store)
      : { tables: undefined, sequence: await store.sequence() };
    while (this.#inFlight) await this.#inFlight.answered;
    this.#withdraw(({ reads }) => reads !== undefined);
    tables?.setIndexes(this.#indexes);
    this.#tables = tables;
    this.#timeline = new Timeline(sequence);
    if (old && tables) this.options.onCommit({ changes: differences(old, tables), audits: [], silent: false });
  }
}

function isLarge({ commits }: Batch): boolean {
  return commits.some(({ changes }) => changes.length > CHANGES_PER_TURN);
}

function changesOf({ commits }: Batch): readonly Change[] {
  return commits.length === 1 ? commits[0]!.changes : commits.flatMap((commit) => commit.changes);
}

function asStoreError(store: RealmStore | undefined, cause: unknown): Error {
  if (cause instanceof StrolchError) return cause;
  const place = store?.description ?? 'memory';
  return new StoreError(`The commit to ${place} failed, and nothing was applied: ${messageOf(cause)}`, { cause });
}
