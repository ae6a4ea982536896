import type { Snapshot } from '../snapshots/snapshot.js';
import type { State } from '../snapshots/state.js';
import { sees, type LinksAhead, type Step, type Timeline } from '../snapshots/timeline.js';
import type { Commit } from '../store/contract.js';
import type { EngineClock } from '../time/clock.js';
import { WaitingLine, type Place, type WaitLimits } from '../time/waiting-line.js';
import { Interference, touchAudits, touchesRange } from './interference.js';
import { changesRules, type ReadSet } from './read-set.js';

/** A commit that has passed validation and waits for the store. */
export interface Pending extends Step, Commit {
  readonly audits: Commit['audits'];
  timeline: Timeline;
  /** Undefined for one that only records audits, and so depends on nothing. */
  readonly reads: ReadSet | undefined;
  /** Whether it read from commits that were not durable yet. */
  readonly speculative: boolean;
  /** Gives its caller true, false to have it run again, or an error. Only the first answer counts. */
  readonly answer: (outcome: boolean | Error) => void;
  /** While it is with the store, only the store's answer can settle it. */
  inFlight: boolean;
  inQueue: boolean;
  /** How often its batch was lost on the way to the store. */
  losses: number;
  /** Set once it has waited too long. */
  overdue: Error | undefined;
}

/** So that the bound on waiting commits also bounds their memory. One import alone must not fill the queue, though. */
const CHANGES_PER_WEIGHT = 20;
const MOST_WEIGHT = 1000;

/** This agent's commits that are not durable yet, in their order. */
export class CommitQueue {
  readonly #line: WaitingLine<Pending>;
  #pending: Pending[] = [];
  #lastTicket = 0;
  /** The last that changed a rule. While it waits, no other change is let in. */
  #ruleChange: Pending | undefined;
  /** The last ticket that had been given out when a pending commit was last withdrawn. */
  #withdrawnAt = 0;

  constructor(limits: WaitLimits, clock: EngineClock) {
    this.#line = new WaitingLine('a turn to commit', limits, clock, (overdue, error) => {
      for (const pending of overdue) pending.overdue = error;
      this.withdrawOverdue();
    });
  }

  get isEmpty(): boolean {
    return this.#pending.length === 0;
  }

  /** Whether any that waits has something to store. */
  get hasContent(): boolean {
    return !this.#pending.every(isEmptyCommit);
  }

  get holdsRuleChange(): boolean {
    if (this.#ruleChange?.inQueue === false) this.#ruleChange = undefined;
    return this.#ruleChange !== undefined;
  }

  /** The ticket of a snapshot that is to see all commits that wait. */
  get ticketOfAll(): number {
    return this.isEmpty ? 0 : this.#lastTicket;
  }

  /** Whether nothing that was read from the snapshot has changed, or is about to. */
  isCurrent(state: State, snapshot: Snapshot, reads: ReadSet): boolean {
    const { timeline } = state;
    if (snapshot.state !== state || (snapshot.ticket > 0 && snapshot.ticket <= this.#withdrawnAt)) return false;
    if (snapshot.sequence === timeline.sequence && this.isEmpty) return true;
    for (const key of reads.keys) if (timeline.changedSince(snapshot, key)) return false;
    if (reads.ranges.length + reads.audits.length === 0) return true;
    const unseen = (step: Step): boolean => !sees(snapshot, step);
    if (new Interference([...timeline.stepsAfter(snapshot.sequence)].filter(unseen)).withQuestions(reads)) return false;
    if (reads.audits.length > 0 && touchAudits(this.#pending.filter(unseen), reads.audits)) return false;
    if (this.isEmpty || reads.ranges.length === 0) return true;
    const waiting = timeline.earlyLog(this.#lastTicket);
    return !reads.ranges.some((range) => touchesRange(waiting, snapshot.ticket, range));
  }

  /** Throws at once if the queue is full. */
  add(
    { changes, audits, silent }: Commit,
    timeline: Timeline,
    reads: ReadSet | undefined,
    speculative: boolean,
    ahead: LinksAhead | undefined,
  ): Promise<boolean> {
    let settle!: (outcome: boolean | Error) => void;
    const pending: Pending = {
      ticket: this.#lastTicket + 1,
      sequence: Infinity,
      changes,
      audits,
      silent,
      timeline,
      reads,
      speculative,
      answer: (outcome) => {
        this.#line.leave(place);
        settle(outcome);
      },
      inFlight: false,
      inQueue: true,
      losses: 0,
      overdue: undefined,
    };
    const weight = Math.min(1 + Math.floor(changes.length / CHANGES_PER_WEIGHT), MOST_WEIGHT);
    const place: Place<Pending> = this.#line.join(pending, speculative, weight);
    this.#lastTicket++;
    timeline.add(pending, ahead);
    this.#pending.push(pending);
    if (changesRules(pending)) this.#ruleChange = pending;
    timeline.waiting = this.#pending;
    return new Promise((resolve, reject) => {
      settle = (outcome) => (typeof outcome === 'boolean' ? resolve(outcome) : reject(outcome));
    });
  }

  first(count: number): Pending[] {
    return this.#pending.slice(0, count);
  }

  /** For the first ones, which need not wait any longer. */
  takeFirst(count: number): void {
    for (const pending of this.#pending.splice(0, count)) pending.inQueue = false;
  }

  /**
   * Fails commits with the error, or sends them back to be run again. Those that may have read from them go back too.
   * One that is in flight is taken out, but not answered.
   */
  withdraw(matches: (pending: Pending) => boolean, error?: Error): void {
    let anyWithdrawn = false;
    const timeline = this.#pending[0]?.timeline;
    const left = this.#pending.filter((pending) => {
      const matched = matches(pending);
      if (!matched && !(anyWithdrawn && pending.speculative)) return true;
      anyWithdrawn = true;
      pending.inQueue = false;
      pending.timeline.remove(pending);
      if (!pending.inFlight) pending.answer(matched && error ? error : false);
      return false;
    });
    if (!anyWithdrawn) return;
    timeline!.waiting = this.#pending = left;
    // A ticket is spent, so that snapshots taken from now on can be told from those that saw the withdrawn commits.
    this.#withdrawnAt = this.#lastTicket++;
  }

  /** Sends back those whose reads a batch of another agent has outdated. */
  withdrawReadersOf(step: Pick<Step, 'changes' | 'audits'>): void {
    const interference = new Interference([step]);
    const hasNewRules = changesRules(step);
    const isOutdated = (reads: ReadSet): boolean =>
      (hasNewRules && reads.rulesVersion !== undefined) ||
      interference.withKeys(reads) ||
      interference.withQuestions(reads);
    this.withdraw(({ reads }) => !!reads && isOutdated(reads));
  }

  /** After a reload. Only those that read nothing still hold. */
  moveTo(timeline: Timeline): void {
    this.withdraw(({ reads }) => reads !== undefined);
    for (const pending of this.#pending) (pending.timeline = timeline).add(pending);
    timeline.waiting = this.#pending;
  }

  withdrawOverdue(): void {
    const isDue = ({ overdue, inFlight }: Pending): boolean => overdue !== undefined && !inFlight;
    const first = this.#pending.find(isDue);
    if (first) this.withdraw(isDue, first.overdue);
  }
}

export function isEmptyCommit({ changes, audits }: Commit): boolean {
  return changes.length + audits.length === 0;
}
