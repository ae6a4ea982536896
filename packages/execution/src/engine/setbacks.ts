import type { Transaction } from '@strolch/agent';
import { judgeNow } from '@strolch/agent/internal';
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

/** The rules refuse what one of these steps has left. */
interface Suspicion {
  readonly steps: readonly string[];
  readonly cause: unknown;
}

/** Rolls a transaction back, so that it can be run again up to the middle of these steps. */
class Trial extends Error {
  constructor(readonly suspicion: Suspicion) {
    super('The rules refuse one of the steps.');
  }
}

/**
 * A transaction has no savepoints, yet a policy that throws must leave nothing half done. So the whole transaction is
 * rolled back and run again, this time knowing how that step ends.
 */
export class Setbacks {
  readonly #causes = new Map<string, unknown>();
  /** The steps that each attempt has done. */
  readonly #done = new WeakMap<Transaction, Set<string>>();
  #suspicion: Suspicion | undefined;

  /** Runs the transaction until it meets no new setback. */
  async overcome<T>(transact: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await transact();
      } catch (error) {
        this.#suspicion = error instanceof Trial ? error.suspicion : undefined;
        if (error instanceof Setback) this.#causes.set(error.step, error.cause);
        else if (!this.#suspicion) throw error;
      }
    }
  }

  /**
   * Ends the work. If the rules of templates refuse it, the step after which they first do is at fault, or else the
   * last. They can judge an attempt only once, so that step is found by halving, in attempts that are rolled back.
   */
  async conclude(tx: Transaction): Promise<void> {
    const refusal = await refusalOf(tx);
    if (!refusal) return;
    const steps = [...(this.#done.get(tx) ?? [])];
    throw steps.length === 0 ? refusal.cause : suspect({ steps, ...refusal });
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
      if (!this.#done.get(tx)?.add(step)) this.#done.set(tx, new Set([step]));
      if (this.#suspicion) await this.#halve(tx, step, this.#suspicion);
      return result;
    } catch (error) {
      throw error instanceof Setback || error instanceof Trial || isPassing(error) ? error : new Setback(step, error);
    }
  }

  async #halve(tx: Transaction, step: string, { steps, cause }: Suspicion): Promise<void> {
    const half = steps.length >> 1;
    if (step !== steps[half - 1]) return;
    const refusal = await refusalOf(tx);
    throw suspect(refusal ? { steps: steps.slice(0, half), ...refusal } : { steps: steps.slice(half), cause });
  }
}

function suspect(suspicion: Suspicion): Error {
  return suspicion.steps.length === 1 ? new Setback(suspicion.steps[0]!, suspicion.cause) : new Trial(suspicion);
}

async function refusalOf(tx: Transaction): Promise<{ cause: unknown } | undefined> {
  try {
    await judgeNow(tx);
    return undefined;
  } catch (cause) {
    if (isPassing(cause)) throw cause;
    return { cause };
  }
}
