import type { Transaction } from '@strolch/agent';
import { isPassing } from '../failures.js';

/** Rolls a transaction back, so that it can be run again without one of its steps. */
class Setback extends Error {
  constructor(
    readonly step: string,
    cause: unknown,
  ) {
    super(`The step ${step} was taken back.`, { cause });
  }
}

/**
 * A transaction has no savepoints, yet a policy that throws must leave nothing half done. So the whole transaction is
 * rolled back and run again, this time knowing how that step ends.
 */
export class Setbacks {
  readonly #causes = new Map<string, unknown>();

  /** Runs the transaction until it meets no new setback. */
  async overcome<T>(transact: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await transact();
      } catch (error) {
        if (!(error instanceof Setback)) throw error;
        this.#causes.set(error.step, error.cause);
      }
    }
  }

  has(step: string): boolean {
    return this.#causes.has(step);
  }

  /** Runs the work, or `instead` if the work has been seen to throw. */
  async guard<T>(
    tx: Transaction,
    step: string,
    work: () => Promise<T>,
    instead: (cause: unknown) => T | Promise<T>,
  ): Promise<T> {
    if (this.#causes.has(step)) return instead(this.#causes.get(step));
    try {
      const result = await work();
      // What the commit would refuse is this step's fault too.
      await tx.flush();
      return result;
    } catch (error) {
      throw error instanceof Setback || isPassing(error) ? error : new Setback(step, error);
    }
  }
}
