import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import { KeyMap } from '../keys.js';
import type { Audit, Change } from '../store/contract.js';
import { ChangeLog } from './change-log.js';

/** Which commits a snapshot sees. */
export interface View {
  /** It sees the batches up to this one. */
  readonly sequence: number;
  /** It also sees this agent's commits up to this ticket, durable or not; 0 unless it is a retry. */
  readonly ticket: number;
}

/** A commit on the timeline. */
export interface Step {
  /** Its place among this agent's commits; Infinity for those of other agents. */
  readonly ticket: number;
  /** Infinity until it is durable. */
  sequence: number;
  readonly changes: readonly Change[];
  /** Undefined if they are not known, as those of other agents are not. */
  readonly audits: readonly Audit[] | undefined;
  links?: Link[];
}

/** One change of an element, in a chain from its newest change back. */
export interface Link {
  step: Step;
  readonly change: Change;
  older: Link | undefined;
  newer: Link | undefined;
}

/** The state after one batch, and how many snapshots are open on it. */
export interface Epoch {
  readonly sequence: number;
  /** What led from this state to the next. */
  steps: readonly Step[];
  /** The changes of this agent's commits that waited during it, and the queue that they were taken from. */
  early: { readonly log: ChangeLog; readonly waiting: readonly Step[] } | undefined;
  snapshots: number;
  next: Epoch | undefined;
  previous: Epoch | undefined;
}

const NO_STEPS: readonly Step[] = [];

const NO_STEP: Step = { ticket: Infinity, sequence: Infinity, changes: [], audits: [] };

/** The links of a large commit, made bit by bit beforehand, since taking its place in the order cannot be cut up. */
export class LinksAhead {
  /** @internal */
  readonly links: Link[] = [];
  /** @internal */
  readonly chains = new KeyMap<Link>();

  /** Each element at most once. */
  add(change: Change): void {
    const link: Link = { step: NO_STEP, change, older: undefined, newer: undefined };
    this.links.push(link);
    this.chains.set(change, link);
  }
}

export function sees(view: View, step: Step): boolean {
  return step.sequence <= view.sequence || step.ticket <= view.ticket;
}

/**
 * The recent changes of a realm: those that wait for the store, and those that an open snapshot must not see. Laid
 * over the newest committed state, in memory or in a store, it gives the state of any open snapshot.
 */
export class Timeline {
  /** This agent's commits that are not durable yet, in their order. It is another array after a withdrawal. */
  waiting: readonly Step[] = [];
  /** What has reached the newest state since the oldest snapshot, by sequence. A large batch arrives in parts. */
  readonly applied = new ChangeLog();
  #chains = new KeyMap<Link>();
  #links = 0;
  #oldest: Epoch;
  #newest: Epoch;

  constructor(sequence: number) {
    this.#oldest = this.#newest = epochOf(sequence, undefined);
  }

  get sequence(): number {
    return this.#newest.sequence;
  }

  /** Keeps all later changes until `release`. */
  pin(): Epoch {
    this.#newest.snapshots++;
    return this.#newest;
  }

  release(epoch: Epoch): void {
    if (--epoch.snapshots === 0 && epoch === this.#oldest) this.#prune();
  }

  /** Makes a commit known before it is durable. */
  add(step: Step, ahead?: LinksAhead): void {
    if (ahead) this.#adopt(step, ahead);
    else this.addPart(step, step.changes);
  }

  /** Links the next of a step's changes. No snapshot may see the step until all are added. */
  addPart(step: Step, changes: readonly Change[]): void {
    for (const change of changes) (step.links ??= []).push(this.#link(step, change));
  }

  /** Forgets a commit that has failed, or that every snapshot sees. */
  remove(step: Step): void {
    if (!step.links) return;
    this.#links -= step.links.length;
    // Taking a large commit out link by link would hold up all requests.
    if (this.#links === 0) return void (this.#chains = new KeyMap());
    for (const { change, older, newer } of step.links) {
      if (older) older.newer = newer;
      if (newer) newer.older = older;
      else if (older) this.#chains.set(change, older);
      else this.#chains.delete(change);
    }
  }

  /** Notes that changes of the next batch are in the newest state. Between its parts, new snapshots may be taken. */
  noteApplied(changes: readonly Change[], isPart: boolean): void {
    if (isPart || this.#hasSnapshots) this.applied.add(changes, this.sequence + 1);
  }

  /** Marks the steps as the next durable batch. */
  advance(steps: readonly Step[]): void {
    const previous = this.#newest;
    const sequence = previous.sequence + 1;
    const needed = this.#hasSnapshots;
    for (const step of steps) {
      step.sequence = sequence;
      if (needed && !step.links) this.addPart(step, step.changes);
    }
    previous.steps = steps;
    this.#newest = previous.next = epochOf(sequence, previous);
    this.#prune();
  }

  /** The newest change of an element. Without one, every snapshot sees its committed state. */
  chain(objectType: ObjectType, type: string, id: string): Link | undefined {
    return this.#links === 0 ? undefined : this.#chains.get(objectType, type, id);
  }

  /** Whether the element has been changed by a commit that the view does not see. */
  changedSince(view: View, key: ElementKey): boolean {
    for (let link = this.#chains.at(key); link && link.step.sequence > view.sequence; link = link.older) {
      if (link.step.ticket > view.ticket) return true;
    }
    return false;
  }

  /** The durable commits after a sequence, newest first. */
  *stepsAfter(sequence: number): Generator<Step> {
    for (let epoch = this.#newest.previous; epoch && epoch.sequence >= sequence; epoch = epoch.previous)
      yield* epoch.steps;
  }

  /** The commits with tickets in a range that were not durable at a sequence, oldest first. */
  waitingAt(sequence: number, afterTicket: number, upToTicket: number): Step[] {
    const waiting = this.waiting.slice(this.waiting.findLastIndex(({ ticket }) => ticket <= afterTicket) + 1);
    const steps = [...this.stepsAfter(sequence), ...waiting];
    return steps
      .filter(({ ticket }) => afterTicket < ticket && ticket <= upToTicket)
      .sort((a, b) => a.ticket - b.ticket);
  }

  /** Their changes by ticket, at least up to one. All that ask about one epoch share the log. */
  earlyLog(ticket: number, epoch = this.#newest): ChangeLog {
    const { waiting } = this;
    if (epoch.early?.waiting !== waiting) epoch.early = { log: new ChangeLog(), waiting };
    const { log } = epoch.early;
    if (log.lastMark < ticket)
      for (const step of this.waitingAt(epoch.sequence, log.lastMark, ticket)) log.add(step.changes, step.ticket);
    return log;
  }

  get #hasSnapshots(): boolean {
    return this.#newest.snapshots > 0 || this.#newest !== this.#oldest;
  }

  #link(step: Step, change: Change): Link {
    const older = this.#chains.at(change);
    const link: Link = { step, change, older, newer: undefined };
    if (older) older.newer = link;
    this.#chains.set(change, link);
    this.#links++;
    return link;
  }

  #adopt(step: Step, { links, chains }: LinksAhead): void {
    this.#links += links.length;
    for (const link of links) link.step = step;
    for (const older of this.#chains.values()) {
      const link = chains.at(older.change);
      if (link) [link.older, older.newer] = [older, link];
      else chains.set(older.change, older);
    }
    step.links = links;
    this.#chains = chains;
  }

  #prune(): void {
    const { sequence } = this.#oldest;
    while (this.#oldest.snapshots === 0 && this.#oldest.next) {
      const { steps, next } = this.#oldest;
      for (const step of steps) this.remove(step);
      // A closed transaction may still be held somewhere, and must not keep what came after it.
      this.#oldest.next = next.previous = undefined;
      this.#oldest.steps = NO_STEPS;
      this.#oldest.early = undefined;
      this.#oldest = next;
    }
    if (sequence < Math.min(this.#oldest.sequence, this.applied.lastMark))
      this.applied.forgetUpTo(this.#oldest.sequence);
  }
}

function epochOf(sequence: number, previous: Epoch | undefined): Epoch {
  return { sequence, steps: NO_STEPS, early: undefined, snapshots: 0, next: undefined, previous };
}

/** The element as the view sees it. */
export function resolve(newest: Link, view: View): RootElement | undefined {
  let link = newest;
  while (!sees(view, link.step)) {
    if (!link.older) return link.change.before;
    link = link.older;
  }
  return link.change.after;
}
