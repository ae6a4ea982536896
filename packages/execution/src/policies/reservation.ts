import { UsageError, ValidationError } from '@strolch/errors';
import type { Action } from '@strolch/model';
import { rootOf } from '../elements.js';
import { reservedBy } from '../marks.js';
import { isFreeOrWait, isReserved, release, reserve } from '../reservations.js';
import { ATTEMPTS, waitInLine } from '../waiting/attempt.js';
import { jobsTopic, type JobCounts } from '../waiting/job-counts.js';
import { DurationExecution } from './execution.js';

/** The types of action that take no time. */
export const RESERVATION_TYPES: readonly string[] = ['Reserve', 'Release', 'JobCountSemaphore'];

/** How many activities of which types a `JobCountSemaphore` lets be under way. */
export function semaphoreOf(action: Action): { limit: number; types: readonly string[] } {
  const { value: limit, locator } = action.findObjectivesParam('jobCountSemaphore', true);
  if (typeof limit !== 'number') throw new ValidationError(`${locator} must be an Integer.`);
  const named = action.findObjectivesParam('jobCountSemaphoreTypes');
  if (!named || named.isEmpty) return { limit, types: [rootOf(action).type] };
  if (named.type === 'StringList') return { limit, types: named.value as readonly string[] };
  if (named.type === 'String') return { limit, types: [named.value as string] };
  throw new ValidationError(`${named.locator} must be a StringList.`);
}

/** Knows the action types `Reserve`, `Release` and `JobCountSemaphore`. Any other takes its `duration`. */
export class ReservationExecution extends DurationExecution {
  override async isExecutable(action: Action): Promise<boolean> {
    if (!(await super.isExecutable(action))) return false;
    if (action.type === 'Reserve') return this.mayReserve(action);
    return action.type !== 'JobCountSemaphore' || this.#hasRoom(action);
  }

  override async toExecution(action: Action): Promise<void> {
    if (!RESERVATION_TYPES.includes(action.type)) return super.toExecution(action);
    if (action.type === 'JobCountSemaphore') {
      // Asked again and counted at once, since other activities are being admitted at the same time.
      if (!this.#hasRoom(action)) return;
      this.#jobs.add(rootOf(action));
    }
    await this.toExecuted(action);
  }

  override async toExecuted(action: Action): Promise<void> {
    if (action.type === 'Release') await release(this.tx, await this.getResource(action), action);
    if (action.type === 'Reserve') {
      const resource = await this.getResource(action);
      // A Reserve that someone sets to Executed does not take the resource from its holder.
      if (!isReserved(resource)) reserve(this.tx, resource, action);
    }
    await super.toExecuted(action);
  }

  protected async mayReserve(action: Action): Promise<boolean> {
    return isFreeOrWait(this.tx, await this.getResource(action));
  }

  #hasRoom(action: Action): boolean {
    const { limit, types } = semaphoreOf(action);
    if (this.#jobs.count(types, rootOf(action)) < limit) return true;
    waitInLine(this.tx, `fewer than ${limit}`, types.map(jobsTopic));
    return false;
  }

  get #jobs(): JobCounts {
    const attempt = ATTEMPTS.get(this.tx);
    if (attempt) return attempt.jobs;
    throw new UsageError('Only the ExecutionHandler can run a JobCountSemaphore.');
  }
}

const REFUSED_TIMER = 'reservationRefused';

/** A `Reserve` of a reserved resource fails instead of waiting. */
export class ToErrorReservationExecution extends ReservationExecution {
  override async toExecution(action: Action): Promise<void> {
    if (action.type !== 'Reserve' || !isReserved(await this.getResource(action))) return super.toExecution(action);
    this.setActionState(action, 'Execution');
    this.setTimer(action, REFUSED_TIMER, 0);
  }

  override async onTimer(action: Action, name: string): Promise<void> {
    if (name !== REFUSED_TIMER) return super.onTimer(action, name);
    const resource = await this.getResource(action);
    const owner = reservedBy(resource);
    await this.fail(action, `${resource.locator} was already reserved${owner ? ` by ${owner}` : ''}.`);
  }

  protected override async mayReserve(): Promise<boolean> {
    return true;
  }
}
