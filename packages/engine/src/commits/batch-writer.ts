import { CommitUnknownError, messageOf, StoreError, StrolchError } from '@strolch/errors';
import type { ElementKey } from '@strolch/model';
import type { Batch, Change, RealmStore } from '../store/contract.js';
import { BatchRejectedError, MissingRowError } from '../store/errors.js';
import { pause, type EngineClock } from '../time/clock.js';
import type { WriteLease } from './lease.js';
import type { Flight, Publisher } from './publisher.js';
import { isEmptyCommit, type CommitQueue, type Pending } from './queue.js';
import { hasLanded } from './recovery.js';

export interface WriterContext {
  readonly store: Pick<RealmStore, 'description' | 'cluster' | 'head' | 'commit'>;
  readonly keepHistory: boolean;
  readonly clock: EngineClock;
  readonly newId: () => string;
  readonly onBatch: ((millis: number) => void) | undefined;
  readonly queue: CommitQueue;
  readonly publisher: Publisher;
  readonly lease: WriteLease | undefined;
  readonly follower: { sync(): Promise<void>; reload(): Promise<void> } | undefined;
}

/** `outrun` if the store is no longer where the batch begins, and `lost` if it never got there, and never will. */
type Outcome =
  { readonly kind: 'landed' | 'outrun' } | { readonly kind: 'lost' | 'failed'; readonly error: StrolchError };

const MOST_COMMITS_PER_BATCH = 2000;
/** One loss may be a connection that had died while it was idle. */
const MOST_LOSSES = 2;
const OUTRUN_PAUSE_MILLIS = 50;

/** Takes the commits that wait to the store, one batch at a time, and tells their callers how it went. */
export class BatchWriter {
  /** Undefined while no commit waits. */
  busy: Promise<void> | undefined;
  /** It is halved when the store rejects what a batch holds, until the commit at fault is alone. */
  #batchSize = MOST_COMMITS_PER_BATCH;

  constructor(private readonly context: WriterContext) {}

  wake(): void {
    this.busy ??= this.#flush();
  }

  async #flush(): Promise<void> {
    const { queue, clock } = this.context;
    do {
      // All that commits in this turn of the event loop shares one write.
      await clock.nextTurn();
      try {
        if (!(await this.#write()) && !(await this.#writeUnderLock())) await pause(clock, OUTRUN_PAUSE_MILLIS);
      } catch (error) {
        queue.withdraw(() => true, this.#asStoreError(error));
      }
    } while (!queue.isEmpty);
    this.#batchSize = MOST_COMMITS_PER_BATCH;
    this.busy = undefined;
  }

  /** Another agent was first. Under the lock that happens again only if the store fails over, or takes the lock away. */
  async #writeUnderLock(): Promise<boolean> {
    const leave = await this.context.lease?.join(true);
    try {
      await this.context.follower?.sync();
      return await this.#write();
    } finally {
      leave?.();
    }
  }

  /** Gives false if the store has moved on. */
  async #write(): Promise<boolean> {
    const { store, queue, publisher, newId } = this.context;
    const commits = queue.first(this.#batchSize);
    if (commits.every(isEmptyCommit)) {
      queue.takeFirst(commits.length);
      for (const { answer } of commits) answer(true);
      return true;
    }
    const { state } = publisher;
    const previous = store.head ? state.position.id : undefined;
    const batch = { sequence: state.sequence + 1, id: newId(), previous, commits };
    let end!: () => void;
    const flight = { batch, commits, state, published: false, ended: new Promise<void>((resolve) => (end = resolve)) };
    publisher.flight = flight;
    for (const pending of commits) pending.inFlight = true;

    const outcome = await this.#send(batch);
    const failed = await publisher.inOrder(() => this.#land(flight, outcome));
    end();
    await this.#realign(outcome);
    for (const pending of commits) {
      pending.inFlight = false;
      if (outcome.kind === 'landed') pending.answer(true);
      else if (!pending.inQueue) pending.answer(failed.get(pending) ?? false);
    }
    if (outcome.kind !== 'landed') queue.withdrawOverdue();
    return outcome.kind !== 'outrun';
  }

  async #send(batch: Batch): Promise<Outcome> {
    const { store, clock, keepHistory, onBatch } = this.context;
    const started = clock.now();
    try {
      if (!(await store.commit(batch, keepHistory))) return { kind: 'outrun' };
    } catch (cause) {
      const inDoubt = cause instanceof CommitUnknownError;
      const landed = inDoubt && store.cluster ? await hasLanded(batch, store.cluster, clock) : undefined;
      if (landed === undefined) return { kind: 'failed', error: this.#asStoreError(cause) };
      if (!landed) return { kind: 'lost', error: this.#notApplied((cause as Error).cause ?? cause) };
    }
    onBatch?.(clock.now() - started);
    return { kind: 'landed' };
  }

  /** Publishes the batch, or takes its commits that have failed out of the queue. Gives their errors. */
  async #land(flight: Flight, outcome: Outcome): Promise<Map<Pending, Error>> {
    const { queue, publisher } = this.context;
    const failed = new Map<Pending, Error>();
    if (outcome.kind === 'landed') {
      await publisher.publishOwn(flight);
      if (!flight.published) {
        // The state was reloaded meanwhile, and the batch is as new to it as another agent's.
        queue.withdraw(({ inFlight }) => inFlight);
        await publisher.take(flight.batch);
      }
      this.#batchSize = Math.min(this.#batchSize * 2, MOST_COMMITS_PER_BATCH);
    } else if ('error' in outcome) {
      // One that stores nothing has only lost what it read, and is run again.
      const stored = flight.commits.filter((pending) => !isEmptyCommit(pending));
      for (const pending of this.#atFault(stored, outcome)) failed.set(pending, outcome.error);
      queue.withdraw((pending) => failed.has(pending));
    }
    publisher.flight = undefined;
    return failed;
  }

  /** The others stay in the queue, and are sent again. */
  #atFault(commits: Pending[], { kind, error }: Outcome & { readonly error: StrolchError }): Pending[] {
    if (kind === 'lost') return commits.filter((pending) => ++pending.losses >= MOST_LOSSES);
    if (error instanceof MissingRowError) {
      const culprit = commits.find(({ changes }) => changes.some((change) => needsRow(change, error.key)));
      return culprit ? [culprit] : commits;
    }
    if (!(error instanceof BatchRejectedError) || commits.length === 1) return commits;
    this.#batchSize = Math.ceil(Math.min(this.#batchSize, commits.length) / 2);
    return [];
  }

  /** Where memory may differ from the store. If the store is down, the next commit or poll does it. */
  async #realign(outcome: Outcome): Promise<void> {
    const { follower } = this.context;
    const error = 'error' in outcome ? outcome.error : undefined;
    if (error instanceof CommitUnknownError) follower?.sync().catch(() => undefined);
    else if (error instanceof MissingRowError) await follower?.reload().catch(() => undefined);
  }

  #asStoreError(cause: unknown): StrolchError {
    return cause instanceof StrolchError ? cause : this.#notApplied(cause);
  }

  #notApplied(cause: unknown): StoreError {
    const message = `The commit to ${this.context.store.description} failed, and nothing was applied: ${messageOf(cause)}`;
    return new StoreError(message, { cause });
  }
}

function needsRow(change: Change, { objectType, type, id }: ElementKey): boolean {
  return change.before !== undefined && change.id === id && change.type === type && change.objectType === objectType;
}
