import type { Audit, Change, Commit } from '@strolch/engine';
import {
  CHANGES_PER_TURN,
  letRequestsIn,
  LinksAhead,
  type MaybePromise,
  type Snapshot,
} from '@strolch/engine/internal';
import { Version, type ElementKey, type ObjectType, type RootElement } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import type { RealmContext } from './context.js';
import type { LockOwner } from './locks.js';
import { Reader } from './reader.js';
import { assertUnmoved, EntryChange, SEQUENCE_TYPE, Workspace, type Entry, type Intent } from './workspace.js';

/**
 * The first attempt reads what is durable. A retry also reads what waits for the store, and then runs alone. If that
 * fails too, with a commit ahead of it, it lets those end first. A `single` attempt cannot be retried, so it first takes
 * in what other agents have committed.
 */
export type AttemptMode = 'single' | 'optimistic' | 'speculative' | 'exclusive' | 'drained';

const NOTHING: Commit = { changes: [], audits: [], silent: true };

interface Draft extends Commit {
  readonly changes: Change[];
  readonly audits: Audit[];
}

/** One attempt at a writing transaction. */
export class Writer extends Reader {
  silent = false;
  withoutHistory = false;
  /** Only the start may change a template that is defined in code. */
  definesTemplates = false;
  /** Called once it has committed a change. */
  onStored: (() => void) | undefined;
  override readonly workspace: Workspace = new Workspace();
  #holdsGate = false;
  #leaveLease: (() => void) | undefined;

  constructor(
    context: RealmContext,
    certificate: Certificate,
    action: string,
    private readonly mode: AttemptMode,
    /** Created at the first lock. */
    private readonly lockOwner: () => LockOwner,
  ) {
    super(context, certificate, action);
  }

  get runsAlone(): boolean {
    return this.mode === 'exclusive' || this.mode === 'drained';
  }

  /** Keeps every other commit out, of this agent and of others, until this one has its place in the order. */
  async becomeExclusive(): Promise<void> {
    await this.#enterGate();
    const excluding = this.context.engine.excludeOthers();
    await this.#waitExclusively(excluding.then((leave) => void (this.#leaveLease = leave)));
    if (this.mode === 'drained') await this.#waitExclusively(this.context.engine.drain());
  }

  /** A private, writable copy, and the same one each time. */
  override get(objectType: ObjectType, type: string, id: string): MaybePromise<RootElement | undefined> {
    this.assertOpen();
    const entry = this.workspace.entry(objectType, type, id);
    if (entry.intent ?? entry.loaded) return writable(entry);
    const base = super.get(objectType, type, id);
    return base instanceof Promise
      ? base.then((found) => writable(settle(entry, found)))
      : writable(settle(entry, base));
  }

  override async getAll(keys: readonly ElementKey[]): Promise<(RootElement | undefined)[]> {
    this.assertOpen();
    const entries = keys.map(({ objectType, type, id }) => this.workspace.entry(objectType, type, id));
    await this.#load(entries);
    return entries.map((entry) => (entry.intent ? entry.element : entry.base));
  }

  record(intent: Intent, subject: ElementKey): void {
    this.assertOpen();
    this.workspace.record(intent, subject);
  }

  hasLock(key: ElementKey): boolean {
    return this.context.locks.holds(this.lockOwner(), key);
  }

  releaseLock(key: ElementKey): void {
    this.context.locks.release(this.lockOwner(), key);
  }

  async lock(key: ElementKey): Promise<void> {
    this.assertOpen();
    const wait = this.context.locks.acquire(this.lockOwner(), key);
    if (!wait) return;
    // The holder of the lock may itself be waiting for this transaction to stop being exclusive.
    this.#endExclusive();
    await this.waitFor(wait);
    if (this.runsAlone && !this.snapshot && !this.#holdsGate) await this.becomeExclusive();
  }

  /** Throws if an element to add exists, or one to change does not or has moved on. */
  checkIntents(): MaybePromise<void> {
    this.assertAlive();
    return this.workspace.checkIntents((entries) => this.#load(entries));
  }

  /** Gives false on a conflict. It must be sealed, and its intents checked. */
  commit(): MaybePromise<boolean> {
    const { engine, settings } = this.context;
    const entries = this.workspace.written.filter(({ base, element }) => base ?? element);
    if (entries.length === 0) return this.confirm();
    if (entries.length > CHANGES_PER_TURN) return this.#commitInSteps(entries, new LinksAhead());
    if (settings.versioning || !(this.#holdsGate || engine.gate.isOpen)) return this.#commitInSteps(entries);
    const draft = this.#draft();
    const now = this.context.clock.now();
    for (const entry of entries) this.#addChange(draft, entry, now);
    return this.#submitChanges(draft, entries);
  }

  /**
   * For an attempt that changes nothing or fails: whether what it read can be shown to its caller. That is in doubt if
   * it read commits that were not durable yet, or a cache that other agents may have outrun.
   */
  async confirm(): Promise<boolean> {
    const { engine } = this.context;
    if (!this.isOpen || !this.snapshot || (this.snapshot.ticket === 0 && !engine.isShared)) return true;
    if (engine.isShared) await this.waitFor(engine.sync(true));
    return this.#submit(NOTHING);
  }

  override close(reason?: Error): void {
    super.close(reason);
    this.#endExclusive();
    if (reason) this.context.locks.releaseAll(this.lockOwner());
  }

  /** Forgets what it read for the audit trail, since a retry reads it again. */
  discard(): void {
    this.auditing = false;
    this.close();
  }

  protected override takeSnapshot(): MaybePromise<Snapshot> {
    const { engine, settings } = this.context;
    if (this.mode !== 'single') return engine.snapshot(this.mode === 'speculative' || this.mode === 'exclusive');
    if (!engine.isShared || settings.mode !== 'CACHED') return engine.snapshot(false);
    // A cache goes on answering while its store is out of reach.
    const take = (): MaybePromise<Snapshot> => engine.snapshot(false);
    return engine.sync().then(take, take);
  }

  protected override async countByType(objectType: ObjectType): Promise<Map<string, number>> {
    return this.workspace.recount(objectType, await super.countByType(objectType), (entries) => this.#load(entries));
  }

  /** Only a large commit has links `ahead`. */
  async #commitInSteps(entries: readonly Entry[], ahead?: LinksAhead): Promise<boolean> {
    const { engine, settings } = this.context;
    const lastVersions = settings.versioning ? await this.#lastVersions(entries) : undefined;
    const draft = this.#draft();
    const now = this.context.clock.now();
    for (const entry of entries) {
      if (ahead && draft.changes.length % CHANGES_PER_TURN === 0) await letRequestsIn();
      this.#addChange(draft, entry, now, lastVersions?.get(entry));
      ahead?.add(draft.changes.at(-1)!);
    }
    // Taking its place in the order cannot be cut up, so it has a turn to itself.
    if (ahead) await letRequestsIn();
    if (!this.#holdsGate && !engine.gate.isOpen) await this.#enterGate();
    return this.#submitChanges(draft, entries, ahead);
  }

  #draft(): Draft {
    return { changes: [], audits: this.takeReadAudits(), silent: this.silent };
  }

  #addChange({ changes, audits }: Draft, entry: Entry, now: number, lastVersion?: number): void {
    const change = this.#toChange(entry, now, lastVersion);
    changes.push(change);
    if (this.context.settings.audit && this.auditing)
      audits.push(this.auditor.audit(change, change.before ? (change.after ? 'UPDATE' : 'DELETE') : 'CREATE', now));
  }

  /** Once it has committed, the caller's copies have their new versions. */
  #submitChanges(draft: Draft, entries: readonly Entry[], ahead?: LinksAhead): MaybePromise<boolean> {
    this.assertAlive();
    const sources = entries.map(({ element }) => element);
    const stamp = (committed: boolean): boolean => {
      for (let at = 0; committed && at < sources.length; at++) {
        const source = sources[at];
        if (source && !source.isReadOnly) source.version = draft.changes[at]!.after!.version;
      }
      if (committed) this.onStored?.();
      return committed;
    };
    const outcome = this.#submit(draft, ahead);
    if (ahead) return Promise.resolve(outcome).finally(letRequestsIn).then(stamp);
    return outcome instanceof Promise ? outcome.then(stamp) : stamp(outcome);
  }

  #submit(commit: Commit, ahead?: LinksAhead): MaybePromise<boolean> {
    try {
      return this.context.engine.commit(commit, this.snapshot!, this.workspace, ahead);
    } finally {
      this.#leaveGate();
    }
  }

  #toChange(entry: Entry, now: number, lastVersion = -1): Change {
    const { objectType, type, id, base: before, element } = entry;
    const { username } = this.certificate;
    const { births } = this.context;
    assertUnmoved(entry);
    if (!element && before?.version) births.noteRemoval(entry, before.version, now);
    const next =
      before?.version?.next(username, now, !element) ??
      Version.of({ version: lastVersion + 1, createdBy: username, created: births.timeFor(entry, now) });
    const tombstone = !element && this.context.settings.versioning ? stamped(before!.getClone(), next) : undefined;
    const after = element && stamped(entry.judged ?? element.getClone(), next);
    return new EntryChange(
      objectType,
      type,
      id,
      before,
      after,
      tombstone,
      this.withoutHistory || type === SEQUENCE_TYPE,
    );
  }

  /** An element that is added again goes on counting where it stopped. */
  async #lastVersions(entries: readonly Entry[]): Promise<Map<Entry, number | undefined>> {
    const added = entries.filter(({ base }) => !base);
    const last = await this.context.engine.records.lastVersions(this.snapshot!, added);
    return new Map(added.map((entry, index) => [entry, last[index]]));
  }

  #load(entries: readonly Entry[]): Promise<void> | undefined {
    if (entries.every((entry) => entry.loaded)) return undefined;
    const missing = entries.filter((entry) => !entry.loaded);
    const settleAll = (found: (RootElement | undefined)[]): void =>
      missing.forEach((entry, index) => settle(entry, found[index]));
    const found = this.read((snapshot) => snapshot.getAll(missing));
    return found instanceof Promise ? found.then(settleAll) : void settleAll(found);
  }

  #enterGate(): Promise<void> {
    const entering = this.context.engine.gate.enter(this.#isRetry);
    return this.#waitExclusively(entering.then(() => void (this.#holdsGate = true)));
  }

  /** What is granted after the transaction has been closed must be given back. */
  async #waitExclusively(granted: Promise<void>): Promise<void> {
    try {
      await this.waitFor(granted);
    } finally {
      if (!this.isOpen) this.#endExclusive();
    }
  }

  get #isRetry(): boolean {
    return this.mode === 'speculative' || this.runsAlone;
  }

  #leaveGate(): void {
    if (this.#holdsGate) this.context.engine.gate.leave();
    this.#holdsGate = false;
  }

  #endExclusive(): void {
    this.#leaveGate();
    this.#leaveLease?.();
    this.#leaveLease = undefined;
  }
}

function settle(entry: Entry, base: RootElement | undefined): Entry {
  entry.base = base;
  entry.loaded = true;
  return entry;
}

function writable(entry: Entry): RootElement | undefined {
  return entry.intent ? entry.element : (entry.element ??= entry.base?.getClone(true));
}

function stamped(copy: RootElement, version: Version): RootElement {
  copy.version = version;
  return copy.freeze();
}
