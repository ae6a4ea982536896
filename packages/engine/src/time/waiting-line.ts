import { UnavailableError } from '@strolch/errors';
import type { EngineClock } from './clock.js';

/** They hold for each thing that transactions wait for. */
export interface WaitLimits {
  /** How many may wait while the line moves slowly. A burst that has only just come may be ten times as long. */
  readonly mostWaiting: number;
  readonly waitMillis: number;
}

export interface Place<T> {
  readonly waiter: T;
  readonly weight: number;
  readonly joinedAt: number;
  inLine: boolean;
  ahead: Place<T> | undefined;
  behind: Place<T> | undefined;
}

export const BURST_FACTOR = 10;
const TICK_MILLIS = 500;
/** A line is slow once its first has waited for so many ticks. */
const SLOW_TICKS = 2;

/**
 * Those who wait for one thing, in the order of their arrival, bounded in number and in time. Time is counted in
 * ticks of one timer, so a while in which the process could not run is held against nobody.
 */
export class WaitingLine<T> {
  readonly #tickMillis: number;
  #first: Place<T> | undefined;
  #last: Place<T> | undefined;
  #weight = 0;
  #ticks = 0;
  #cancelTick: (() => void) | undefined;

  constructor(
    /** What is waited for, as messages name it. */
    private readonly what: string,
    private readonly limits: WaitLimits,
    private readonly clock: EngineClock,
    /** Gets those who have waited too long, and have been taken out. */
    private readonly expire: (waiters: T[], error: UnavailableError) => void,
  ) {
    this.#tickMillis = Math.min(TICK_MILLIS, limits.waitMillis / 4);
  }

  get first(): Place<T> | undefined {
    return this.#first;
  }

  /** Throws if the line is full. Work that has `begun` is refused last, since it would otherwise be wasted. */
  join(waiter: T, begun: boolean, weight = 1): Place<T> {
    const isSlow = this.#first !== undefined && this.#ticks - this.#first.joinedAt >= SLOW_TICKS;
    const most = this.limits.mostWaiting * (isSlow && !begun ? 1 : BURST_FACTOR);
    if (this.#weight >= most) {
      throw new UnavailableError(
        `Too much is waiting for ${this.what}: the limit is ${most} transactions. Nothing was applied; try again later.`,
      );
    }
    const place = { waiter, weight, joinedAt: this.#ticks, inLine: true, ahead: this.#last, behind: undefined };
    if (this.#last) this.#last.behind = place;
    else this.#first = place;
    this.#last = place;
    this.#weight += weight;
    this.#keepTicking();
    return place;
  }

  leave(place: Place<T>): void {
    if (!place.inLine) return;
    const { ahead, behind } = place;
    if (ahead) ahead.behind = behind;
    else this.#first = behind;
    if (behind) behind.ahead = ahead;
    else this.#last = ahead;
    place.inLine = false;
    place.ahead = place.behind = undefined;
    this.#weight -= place.weight;
    if (this.#first) return;
    this.#cancelTick?.();
    this.#cancelTick = undefined;
  }

  #keepTicking(): void {
    if (this.#first) this.#cancelTick ??= this.clock.after(this.#tickMillis, () => this.#tick());
  }

  #tick(): void {
    const { waitMillis } = this.limits;
    const lastOverdue = ++this.#ticks - 1 - waitMillis / this.#tickMillis;
    const overdue: T[] = [];
    this.#cancelTick = undefined;
    while (this.#first && this.#first.joinedAt <= lastOverdue) {
      overdue.push(this.#first.waiter);
      this.leave(this.#first);
    }
    this.#keepTicking();
    if (overdue.length === 0) return;
    const message = `The wait for ${this.what} took over ${waitMillis} ms. Nothing was applied; try again later.`;
    this.expire(overdue, new UnavailableError(message));
  }
}

/** Puts the limits of a line on waits for work that goes on regardless. */
export class BoundedWaits {
  readonly #line: WaitingLine<(error: Error) => void>;

  constructor(what: string, limits: WaitLimits, clock: EngineClock) {
    this.#line = new WaitingLine(what, limits, clock, (waiters, error) => waiters.forEach((fail) => fail(error)));
  }

  /** `start` is not called if the line is full. `discard` gets a result that has come too late. */
  wait<T>(start: () => Promise<T>, begun: boolean, discard?: (result: T) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      const place = this.#line.join(reject, begun);
      const succeed = (result: T): void => {
        if (!place.inLine) return discard?.(result);
        this.#line.leave(place);
        resolve(result);
      };
      const fail = (error: Error): void => {
        this.#line.leave(place);
        reject(error);
      };
      new Promise<T>((started) => started(start())).then(succeed, fail);
    });
  }
}
