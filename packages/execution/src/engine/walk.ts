import type { Transaction } from '@strolch/agent';
import type { Action, Activity, ActivityElement } from '@strolch/model';
import { failAction, forceError } from '../commands/actions.js';
import { plan } from '../commands/planning.js';
import { transition } from '../commands/transition.js';
import { hasFlag, isFinished, isUnplanned, setDeadline, setFlag, timersOf } from '../marks.js';
import { executionPolicyOf } from '../policies/lookup.js';
import { isFreeOrWait, lapsedReservations, owedBy, reserve } from '../reservations.js';
import type { Attempt } from '../waiting/attempt.js';
import { topicsRead, type Wait } from '../waiting/waits.js';
import type { Setbacks } from './setbacks.js';

/** Takes back the planning of an atomic group of which only a part could be planned. */
class PartlyPlanned extends Error {
  constructor(readonly topics: readonly string[]) {
    super('Only some of the actions could be planned.');
  }
}

/** Policies that keep sending an action back would otherwise hold the process for ever. */
const MOST_MOVES = 50;

/** Takes one activity as far as it can go now, within one transaction. */
export class Walk {
  readonly #lapsed: readonly Action[];
  readonly #moves = new Map<Action, number>();
  #lines: Wait[] = [];
  /** Defined once an action waits outside of a line, and so for all that the transaction has read. */
  #topics: string[] | undefined;
  #moved = false;

  constructor(
    private readonly tx: Transaction,
    private readonly root: Activity,
    private readonly attempt: Attempt,
    private readonly setbacks: Setbacks,
  ) {
    this.#lapsed = lapsedReservations(root);
  }

  get waits(): Wait[] {
    if (!this.#topics) return this.#lines;
    const { locator } = this.root;
    const topics = new Set([...this.#topics, ...topicsRead(this.tx)]);
    topics.delete(locator);
    return [...this.#lines, { name: locator, topics: [...topics] }];
  }

  async fireTimers(now: number): Promise<void> {
    const { tx } = this;
    for (const action of this.root.actions) {
      for (const { name, deadline } of timersOf(action)) {
        // An earlier timer may have cancelled or moved it.
        if (deadline > now || !timersOf(action).some((timer) => timer.name === name && timer.deadline <= now)) continue;
        setDeadline(action, name, undefined);
        tx.update(this.root);
        await this.#step(action, `timer ${name}`, async () => {
          const policy = await executionPolicyOf(tx, action);
          return transition(tx, action, () => policy.onTimer(action, name));
        });
      }
    }
  }

  /** Walks again after any change, since that may have freed an action that was passed, or added one. */
  async startActions(): Promise<void> {
    do {
      [this.#moved, this.#lines, this.#topics] = [false, [], undefined];
      await this.#visit(this.root);
    } while (this.#moved);
  }

  async #visit(element: ActivityElement): Promise<void> {
    if (element.objectType === 'Action') {
      if (isUnplanned(element)) await this.#plan(element);
      if (isReady(element) && (await this.#mayStart(element))) await this.#start(element);
      return;
    }
    const series = element.timeOrdering === 'Series';
    if (!series && isAtomic(element) && !(await this.#mayStartAll(element))) return;
    for (const child of element.elements) {
      // A policy may have taken it out meanwhile.
      if (child.parent !== element || isFinished(child)) continue;
      await this.#visit(child);
      if (series && !isFinished(child)) return;
    }
  }

  async #mayStartAll(activity: Activity): Promise<boolean> {
    const { actions } = activity;
    for (const action of actions)
      if (isUnplanned(action) && this.setbacks.has(stepOf(action, 'plan'))) await this.#plan(action);
    if (actions.some((action) => hasFlag(action, 'planningFailed'))) return false;
    if (!(await this.#planAll(activity, actions.filter(isUnplanned)))) return false;
    for (const action of actions) if (isReady(action) && !(await this.#mayStart(action))) return false;
    return true;
  }

  async #planAll(activity: Activity, actions: readonly Action[]): Promise<boolean> {
    if (actions.length === 0) return true;
    const planAll = async (): Promise<boolean> => {
      for (const action of actions) await this.#plan(action);
      const left = actions.filter(isUnplanned).length;
      if (left > 0 && left < actions.length) throw new PartlyPlanned(topicsRead(this.tx));
      return left === 0;
    };
    return this.setbacks.guard(this.tx, stepOf(activity, 'plan all'), planAll, (cause) => {
      if (!(cause instanceof PartlyPlanned)) throw cause;
      this.#topics = [...(this.#topics ?? []), ...cause.topics];
      return false;
    });
  }

  async #plan(action: Action): Promise<void> {
    this.attempt.line = undefined;
    await this.#step(action, 'plan', () => plan(this.tx, action));
    if (isUnplanned(action)) this.#wait();
  }

  async #mayStart(action: Action): Promise<boolean> {
    const { tx } = this;
    this.attempt.line = undefined;
    const executable = await this.#step(action, 'check', async () => {
      for (const resource of (await owedBy(tx, action, this.#lapsed)).keys())
        if (!isFreeOrWait(tx, resource)) return false;
      return (await executionPolicyOf(tx, action)).isExecutable(action);
    });
    if (!executable && isReady(action)) this.#wait();
    return executable;
  }

  async #start(action: Action): Promise<void> {
    const { tx } = this;
    this.attempt.line = undefined;
    await this.#step(action, 'start', async () => {
      for (const [resource, reserving] of await owedBy(tx, action, this.#lapsed)) {
        reserve(tx, resource, reserving);
        setFlag(reserving, 'reservationLapsed', false);
        tx.update(this.root);
      }
      const policy = await executionPolicyOf(tx, action);
      return transition(tx, action, () => policy.toExecution(action));
    });
    if (isReady(action)) this.#wait();
  }

  #wait(): void {
    if (this.attempt.line) this.#lines.push(this.attempt.line);
    else this.#topics ??= [];
  }

  /** Gives what the work gives. If that throws, the action fails, and this gives false. */
  async #step(action: Action, name: string, work: () => Promise<boolean>): Promise<boolean> {
    const { tx, setbacks } = this;
    const before = action.state;
    let failed = false;
    const result = await setbacks.guard(tx, stepOf(action, name), work, async (cause) => {
      await failSafely(tx, action, cause, setbacks);
      failed = true;
      return false;
    });
    if (failed || action.state !== before) this.#noteMove(action);
    return result;
  }

  #noteMove(action: Action): void {
    this.#moved = true;
    const moves = (this.#moves.get(action) ?? 0) + 1;
    this.#moves.set(action, moves);
    if (moves < MOST_MOVES || isFinished(action) || action.state === 'Error') return;
    forceError(this.tx, action, `Its policies changed its state ${moves} times without a pause. Use a timer to retry.`);
  }
}

/** The action ends in `Error` with this cause, even if its policies throw on being told so. */
export function failSafely(tx: Transaction, action: Action, cause: unknown, setbacks: Setbacks): Promise<void> {
  return setbacks.guard(
    tx,
    stepOf(action, 'fail'),
    () => failAction(tx, action, cause),
    () => forceError(tx, action, cause),
  );
}

function stepOf({ locator }: ActivityElement, name: string): string {
  return `${name} ${locator}`;
}

function isReady(action: Action): boolean {
  return action.state === 'Planned' || (action.state === 'Stopped' && hasFlag(action, 'resumeWanted'));
}

function isAtomic(activity: Activity): boolean {
  return activity.findParameter('atomicParallelExecution')?.value === true;
}
