import type { ReloadCause, State } from '../snapshots/state.js';
import type { Step } from '../snapshots/timeline.js';
import type { Batch, Change, Commit } from '../store/contract.js';
import type { EngineClock } from '../time/clock.js';
import { CHANGES_PER_TURN, inSlices } from '../time/turn.js';
import type { CommitQueue, Pending } from './queue.js';
import { changesRules } from './read-set.js';

/** This agent's batch while it is with the store. */
export interface Flight {
  readonly batch: Batch;
  readonly commits: readonly Pending[];
  /** The state that it was made for. */
  readonly state: State;
  /** Resolves when the store has answered, and the answer has been acted on. */
  readonly ended: Promise<void>;
  /** That can happen before the answer, since the batch may come from the log first. */
  published: boolean;
}

/** Holds the state that new snapshots are taken from, and alone moves it on. */
export class Publisher {
  flight: Flight | undefined;
  rulesVersion = 0;
  #state: State;
  #lastWork: Promise<unknown> = Promise.resolve();

  constructor(
    state: State,
    private readonly queue: CommitQueue,
    private readonly clock: EngineClock,
    private readonly onCommit: (commit: Commit) => void,
  ) {
    this.#state = state;
  }

  get state(): State {
    return this.#state;
  }

  /** Large batches are published with pauses. So all that touches the state or the flight goes through here, one at a time. */
  inOrder<T>(work: () => T | Promise<T>): Promise<T> {
    const done = this.#lastWork.then(work);
    this.#lastWork = done.catch(() => undefined);
    return done;
  }

  /** For a small commit in a realm without a store, while no other waits. */
  publishAtOnce(commit: Commit): void {
    const changes = this.#state.apply(commit.changes);
    this.#state.advance([{ ticket: Infinity, sequence: Infinity, changes, audits: commit.audits }], undefined);
    if (changesRules(commit)) this.rulesVersion++;
    this.onCommit(commit);
  }

  /** Does nothing if the state has moved on without it. */
  async publishOwn(flight: Flight): Promise<void> {
    const { batch, commits, state } = flight;
    if (state !== this.#state || batch.sequence !== state.sequence + 1) return;
    if (isLarge(batch)) for await (const changes of inSlices(changesOf(batch), this.clock)) state.apply(changes, true);
    else for (const { changes } of commits) state.apply(changes);
    this.queue.takeFirst(commits.length);
    flight.published = true;
    this.#advance(commits, batch);
  }

  /** Publishes a batch of the store, if it is the next. Gives false if it belongs to another history. */
  async take(batch: Batch): Promise<boolean> {
    const { state, flight } = this;
    if (state.contradicts(batch) || state.contradicts({ sequence: batch.sequence - 1, id: batch.previous }))
      return false;
    if (batch.sequence !== state.sequence + 1) return true;
    await (flight?.batch.id === batch.id && flight.state === state
      ? this.publishOwn(flight)
      : this.#publishOther(batch));
    return true;
  }

  /** Open snapshots keep the old state, and can no longer commit. */
  replace(state: State, cause: ReloadCause, differences: readonly Change[]): void {
    this.queue.moveTo(state.timeline);
    state.setIndexes(this.#state.indexes);
    this.#state.replacedBecause = cause;
    this.#state = state;
    this.rulesVersion++;
    if (differences.length > 0) this.onCommit({ changes: differences, audits: [], silent: false });
  }

  async #publishOther(batch: Batch): Promise<void> {
    const state = this.#state;
    const step: Step = { ticket: Infinity, sequence: Infinity, changes: changesOf(batch), audits: undefined };
    if (isLarge(batch)) {
      for await (const changes of inSlices(step.changes, this.clock)) {
        this.queue.withdrawReadersOf({ changes, audits: undefined });
        state.timeline.addPart(step, changes);
        state.apply(changes, true);
      }
    } else state.apply(step.changes);
    this.queue.withdrawReadersOf(step);
    this.#advance([step], batch);
  }

  #advance(steps: readonly Step[], { id, commits }: Batch): void {
    this.#state.advance(steps, id);
    if (steps.some(changesRules)) this.rulesVersion++;
    for (const commit of commits) this.onCommit(commit);
  }
}

function isLarge({ commits }: Batch): boolean {
  return commits.reduce((sum, { changes }) => sum + changes.length, -commits.length) >= CHANGES_PER_TURN;
}

function changesOf({ commits }: Batch): readonly Change[] {
  return commits.length === 1 ? commits[0]!.changes : commits.flatMap((commit) => commit.changes);
}
