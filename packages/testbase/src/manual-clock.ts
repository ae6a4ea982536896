import type { Clock } from '@strolch/agent';
import type { Duration } from '@strolch/model';

interface Timer {
  readonly time: number;
  readonly task: () => void | Promise<void>;
}

/** A clock that stands still until a test advances it. */
export class ManualClock implements Clock {
  #now: number;
  readonly #timers = new Set<Timer>();

  constructor(start: Date | number = Date.now()) {
    this.#now = Number(start);
  }

  now(): number {
    return this.#now;
  }

  schedule(time: number, task: () => void | Promise<void>): () => void {
    const timer = { time, task };
    this.#timers.add(timer);
    if (time <= this.#now) setImmediate(() => void (this.#timers.delete(timer) && task()));
    return () => void this.#timers.delete(timer);
  }

  /** Moves on from timer to timer, and waits for each one's task, and then for `settle`, before the next. */
  async advance(by: Duration | number, settle?: () => Promise<void>): Promise<void> {
    const end = this.#now + (typeof by === 'number' ? by : by.toMillis());
    for (;;) {
      await settle?.();
      const next = [...this.#timers].reduce((earliest, { time }) => Math.min(earliest, time), Infinity);
      if (next > end) break;
      this.#now = Math.max(this.#now, next);
      const due = [...this.#timers].filter(({ time }) => time === next);
      await Promise.all(due.map(async (timer) => this.#timers.delete(timer) && timer.task()));
    }
    this.#now = Math.max(this.#now, end);
  }
}
