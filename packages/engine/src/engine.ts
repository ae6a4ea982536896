import type { RootElement } from '@strolch/model';
import { BatchWriter } from './commits/batch-writer.js';
import { Gate } from './commits/gate.js';
import { WriteLease } from './commits/lease.js';
import { Publisher } from './commits/publisher.js';
import { CommitQueue, isEmptyCommit } from './commits/queue.js';
import type { ReadSet } from './commits/read-set.js';
import { Follower, type Reload } from './following/follower.js';
import { loadState, tablesOf } from './following/loading.js';
import type { AnyIndexDefinition } from './indexes/type-indexes.js';
import { MemorySnapshot } from './snapshots/memory-snapshot.js';
import { Records } from './snapshots/records.js';
import type { MaybePromise, Snapshot } from './snapshots/snapshot.js';
import { State } from './snapshots/state.js';
import { StoreSnapshot, type StoreAccess } from './snapshots/store-snapshot.js';
import type { LinksAhead } from './snapshots/timeline.js';
import type { Audit, Commit } from './store/contract.js';
import type { FindingStore } from './store/finder.js';
import { MemoryArchive } from './store/memory-archive.js';
import type { EngineClock } from './time/clock.js';
import { BoundedWaits, type WaitLimits } from './time/waiting-line.js';

/** Where a realm's elements are: in a store and perhaps in memory too, or in memory alone, starting from some. */
export type Source =
  | { readonly store: FindingStore; readonly cached: boolean }
  | { readonly store?: undefined; readonly elements: readonly (readonly RootElement[])[] };

export interface EngineOptions {
  readonly source: Source;
  readonly keepHistory: boolean;
  readonly limits: WaitLimits;
  readonly clock: EngineClock;
  /** Gives an id for a batch, which no other agent and no later start may give again. */
  readonly newId: () => string;
  /** Told of each commit once it is durable, in order, those of other agents too. A reload's differences come as one. */
  readonly onCommit: (commit: Commit) => void;
  /** Told how long the store took for each batch. */
  readonly onBatch: (millis: number) => void;
  readonly onReload: (reload: Reload) => void;
}

/**
 * Puts the commits of one realm in order. Each is validated against all that came after its snapshot, waits with others
 * for one durable write, and only then becomes visible.
 */
export class Engine {
  /** Held by a transaction that runs exclusively. */
  readonly gate: Gate;
  readonly records: Records;
  readonly #queue: CommitQueue;
  readonly #publisher: Publisher;
  readonly #writer: BatchWriter;
  readonly #follower: Follower | undefined;
  readonly #memory: MemoryArchive | undefined;
  readonly #waits: BoundedWaits;
  readonly #access: StoreAccess;

  static async open(options: EngineOptions): Promise<Engine> {
    const { source, clock } = options;
    if (!source.store) return new Engine(options, new State(await tablesOf(source.elements, clock), { sequence: 0 }));
    const { cluster } = source.store;
    const lease = cluster && new WriteLease(cluster, () => engine.#follower!.sync());
    const engine: Engine = new Engine(options, await loadState({ ...source, lease, clock }), lease);
    return engine;
  }

  private constructor(
    private readonly options: EngineOptions,
    state: State,
    private readonly lease?: WriteLease,
  ) {
    const { source, limits, clock } = options;
    const queue = (this.#queue = new CommitQueue(limits, clock));
    const publisher = (this.#publisher = new Publisher(state, queue, clock, options.onCommit));
    const store = source.store ?? (this.#memory = new MemoryArchive());
    const follower = (this.#follower =
      source.store && new Follower({ ...source, lease, clock }, publisher, options.onReload));
    this.#writer = new BatchWriter({
      ...options,
      onBatch: source.store ? options.onBatch : undefined,
      store,
      queue,
      publisher,
      lease,
      follower,
    });
    this.gate = new Gate(limits, clock);
    this.#waits = new BoundedWaits(store.description, limits, clock);
    this.#access = {
      clock,
      finder: source.store?.finder,
      ask: (question) => this.#waits.wait(() => question(source.store!), true),
      catchUp: (sequence) => this.#waits.wait(() => this.#catchUp(sequence), true),
    };
    this.records = new Records(this.#memory, this.#access, options.keepHistory, source.store?.head !== undefined);
  }

  get sequence(): number {
    return this.#publisher.state.sequence;
  }

  /** Rises when a template with rules may have changed. */
  get rulesVersion(): number {
    return this.#publisher.rulesVersion;
  }

  /** With those that are still being built. */
  get indexes(): readonly AnyIndexDefinition[] {
    return this.#publisher.state.indexes;
  }

  /** Whether other agents may commit to the same store. */
  get isShared(): boolean {
    return this.lease !== undefined;
  }

  /** A `speculative` snapshot also sees the commits that wait for the store, so that a retry can queue up behind them. */
  snapshot(speculative: boolean): MaybePromise<Snapshot> {
    const mustAsk = this.isShared && !this.#publisher.state.tables;
    return mustAsk ? this.sync(speculative).then(() => this.#snapshot(speculative)) : this.#snapshot(speculative);
  }

  /**
   * Gives false, at once or later, if something that the transaction read has changed. It takes its place in the order
   * before this returns, and the snapshot is released. Throws `UnavailableError` if too many commits wait.
   */
  commit(commit: Commit, snapshot: Snapshot, reads: ReadSet, ahead?: LinksAhead): MaybePromise<boolean> {
    const { rulesVersion } = reads;
    const keptRules =
      rulesVersion === undefined || (rulesVersion === this.rulesVersion && !this.#queue.holdsRuleChange);
    const valid = keptRules && this.#queue.isCurrent(this.#publisher.state, snapshot, reads);
    snapshot.release();
    return valid && this.#enqueue(commit, reads, snapshot.ticket > 0, ahead);
  }

  /** Commits audits that depend on nothing. */
  async record(audits: readonly Audit[]): Promise<void> {
    // A transaction that runs alone may have read the audit trail.
    const mustWait = !this.gate.isOpen;
    if (mustWait) await this.gate.enter(false);
    let written;
    try {
      written = this.#enqueue({ changes: [], audits, silent: true }, undefined, false);
    } finally {
      if (mustWait) this.gate.leave();
    }
    await written;
  }

  /**
   * Resolves once all that the store had committed at the time of the call is visible here, and nothing that it had
   * not. In an overload, a transaction that has `begun` is refused last.
   */
  async sync(begun = false): Promise<void> {
    const follower = this.#follower;
    if (follower) await this.#waits.wait(() => follower.sync(), begun);
  }

  /** Keeps other agents from committing, and takes in all that they have. Gives the function that ends that. */
  async excludeOthers(): Promise<(() => void) | undefined> {
    const { lease } = this;
    return (
      lease &&
      this.#waits.wait(
        () => lease.join(),
        true,
        (leave) => leave(),
      )
    );
  }

  /** For the holder of the gate. Resolves when no commit waits, so that none which fails can send the holder's back. */
  async drain(): Promise<void> {
    while (this.#queue.hasContent) await this.#enqueue({ changes: [], audits: [], silent: true }, undefined, true);
  }

  /** The store drops those that a cache makes needless. */
  async setIndexes(definitions: readonly AnyIndexDefinition[]): Promise<void> {
    const { source, clock } = this.options;
    let { state } = this.#publisher;
    state.setIndexes(definitions);
    // A reload may replace it meanwhile.
    do await (state = this.#publisher.state).tables?.buildIndexes(clock);
    while (state !== this.#publisher.state);
    const stored = state.tables ? [] : definitions;
    await source.store?.setIndexes?.(stored.filter((definition) => 'bagId' in definition));
    await source.store?.finder?.setIndexes(stored.filter((definition) => 'name' in definition));
  }

  /** Spares a stop the wait for the indexes that the store is building. */
  async stopIndexing(): Promise<void> {
    await this.options.source.store?.finder?.close();
  }

  /** Resolves when no commit waits and the store is no longer being read for changes. */
  async idle(): Promise<void> {
    if (!this.gate.isOpen)
      await this.gate.enter(true).then(
        () => this.gate.leave(),
        () => undefined,
      );
    for (let busy; (busy = this.#writer.busy ?? this.#follower?.busy);) await busy.catch(() => undefined);
  }

  #snapshot(speculative: boolean): Snapshot {
    const { state } = this.#publisher;
    const ticket = speculative ? this.#queue.ticketOfAll : 0;
    return state.tables
      ? new MemorySnapshot(state, ticket, state.tables, this.options.clock)
      : new StoreSnapshot(state, ticket, this.#access);
  }

  #enqueue(
    commit: Commit,
    reads: ReadSet | undefined,
    speculative: boolean,
    ahead?: LinksAhead,
  ): MaybePromise<boolean> {
    if (isEmptyCommit(commit) && !speculative) return true;
    // Without a store, only a large commit waits, and those behind it.
    if (this.#memory && !ahead && this.#queue.isEmpty) {
      this.#memory.record(commit, this.sequence + 1, this.options.keepHistory);
      this.#publisher.publishAtOnce(commit);
      return true;
    }
    const outcome = this.#queue.add(commit, this.#publisher.state.timeline, reads, speculative, ahead);
    this.#writer.wake();
    return outcome;
  }

  async #catchUp(sequence = Infinity): Promise<void> {
    if (!this.isShared) await this.#publisher.flight?.ended;
    if (this.sequence < sequence) await this.#follower?.sync();
  }
}
