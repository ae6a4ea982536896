import { quote, UsageError, ValidationError } from '@strolch/errors';
import { Duration, type Action, type State } from '@strolch/model';
import { rootOf } from '../elements.js';
import { isRunning, setDeadline, setError, timersOf } from '../marks.js';
import { ActionPolicy, millisOf, type Delay } from './action-policy.js';

const EXECUTED_TIMER = 'executed';
const WARNING_TIMER = 'warning';

/** The objective `duration` of the action, or of the nearest activity above it. */
export function durationOf(action: Action): Duration {
  if (!action.findObjectivesParam('duration') && action.findParameter('objectives', 'duration'))
    throw new ValidationError(
      `The duration for ${action.locator} is in the bag "objectives". Give it the id Objectives.`,
    );
  const { value, type, locator } = action.findObjectivesParam('duration', true);
  if (!(value instanceof Duration))
    throw new ValidationError(`${locator} must be a Duration, not of the type ${type}.`);
  if (value.toMillis() < 0) throw new ValidationError(`${locator} must not be negative, but is ${value.toString()}.`);
  return value;
}

/**
 * How the actions of a resource run. An instance serves one step, within that step's transaction, and a step may be
 * tried again after a conflict. So keep state in the model, and side effects in `this.tx.afterCommit`.
 */
export abstract class ExecutionPolicy extends ActionPolicy {
  static override readonly policyType: string = 'ExecutionPolicy';

  /** It must change nothing. After false, it is asked again when something that it read has changed. */
  async isExecutable(action: Action): Promise<boolean> {
    return action.state === 'Planned' || action.state === 'Stopped';
  }

  abstract toExecution(action: Action): Promise<void>;
  abstract toExecuted(action: Action): Promise<void>;
  abstract toWarning(action: Action): Promise<void>;
  abstract toError(action: Action): Promise<void>;
  abstract toStopped(action: Action): Promise<void>;

  /** Override it for the timers that you set with `setTimer`, and pass the others on. */
  async onTimer(action: Action, name: string): Promise<void> {
    if (name === EXECUTED_TIMER) await this.toExecuted(action);
    else if (name !== WARNING_TIMER)
      throw new UsageError(`The timer ${quote(name)} is due, but onTimer does not know it.`);
    else if (action.state === 'Execution') await this.toWarning(action);
  }

  /** Stores a deadline with a running action, in place of one of that name. It is dropped when the action stops running. */
  protected setTimer(action: Action, name: string, delay: Delay): void {
    if (!isRunning(action))
      throw new UsageError(`${action.locator} is ${action.state}. Set it to Execution before you give it a timer.`);
    setDeadline(action, name, this.now + millisOf(delay));
    this.tx.update(rootOf(action));
  }

  protected cancelTimer(action: Action, name: string): void {
    setDeadline(action, name, undefined);
    this.tx.update(rootOf(action));
  }

  /** Has `toExecuted` called after the delay, unless that has been asked for already. */
  protected delayToExecuted(action: Action, delay: Delay = durationOf(action)): void {
    if (!timersOf(action).some(({ name }) => name === EXECUTED_TIMER)) this.setTimer(action, EXECUTED_TIMER, delay);
  }

  /** Has `toWarning` called if the action is still in `Execution` after the delay. */
  protected delayToWarning(action: Action, delay: Delay = durationOf(action)): void {
    this.setTimer(action, WARNING_TIMER, delay);
  }

  /** Uniformly between two multiples of the delay, in milliseconds. */
  protected randomDelay(delay: Delay, minFactor: number, maxFactor: number): number {
    return millisOf(delay) * (minFactor + Math.random() * (maxFactor - minFactor));
  }

  /** Puts the action in `Error`. Unlike a throw, it keeps what this step has changed. */
  protected async fail(action: Action, reason: string): Promise<void> {
    await this.toError(action);
    setError(action, reason);
  }
}

/** Sets each state that it is asked for, and never completes by itself. */
export class SimpleExecution extends ExecutionPolicy {
  async toExecution(action: Action): Promise<void> {
    this.#stamp(action, 'Execution', 1);
  }

  async toExecuted(action: Action): Promise<void> {
    this.#stamp(action, 'Executed', 0);
  }

  async toWarning(action: Action): Promise<void> {
    this.setActionState(action, 'Warning');
  }

  async toError(action: Action): Promise<void> {
    this.#stamp(action, 'Error', 0);
  }

  async toStopped(action: Action): Promise<void> {
    this.#stamp(action, 'Stopped', 0);
  }

  /** A change without a `stateId` gives the action its start and end. */
  #stamp(action: Action, state: State, value: number): void {
    this.setActionState(action, state);
    action.addChange({ time: this.now, type: 'Float', value });
  }
}

/** Completes after the objective `duration`. */
export class DurationExecution extends SimpleExecution {
  override async toExecution(action: Action): Promise<void> {
    const delay = millisOf(await this.delayOf(action));
    await super.toExecution(action);
    if (delay > 0) this.delayToExecuted(action, delay);
    else await this.toExecuted(action);
  }

  /** How long the action takes. */
  protected async delayOf(action: Action): Promise<Delay> {
    return durationOf(action);
  }
}

/** Completes after between half and twice the objective `duration`. */
export class RandomDurationExecution extends DurationExecution {
  protected override async delayOf(action: Action): Promise<Delay> {
    return this.randomDelay(await super.delayOf(action), 0.5, 2);
  }
}
