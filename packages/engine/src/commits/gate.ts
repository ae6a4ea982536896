import type { EngineClock } from '../time/clock.js';
import { WaitingLine, type WaitLimits } from '../time/waiting-line.js';

interface Waiter {
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

/** Lets one holder in at a time, in the order of arrival. */
export class Gate {
  readonly #line: WaitingLine<Waiter>;
  #held = false;

  constructor(limits: WaitLimits, clock: EngineClock) {
    this.#line = new WaitingLine('a transaction that runs alone', limits, clock, (waiters, error) =>
      waiters.forEach(({ reject }) => reject(error)),
    );
  }

  get isOpen(): boolean {
    return !this.#held;
  }

  async enter(isRetry: boolean): Promise<void> {
    if (this.#held) await new Promise<void>((resolve, reject) => this.#line.join({ resolve, reject }, isRetry));
    this.#held = true;
  }

  leave(): void {
    const next = this.#line.first;
    if (!next) return void (this.#held = false);
    this.#line.leave(next);
    next.waiter.resolve();
  }
}
