import { AsyncResource } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';

/** How long a stop waits for work in the background. */
const STOP_GRACE_MILLIS = 10_000;

/** Work that outlives the call that began it. */
export class Background {
  readonly #scope = new AsyncResource('strolch.Background');
  readonly #running = new Set<Promise<unknown>>();

  /** Runs it outside any transaction that the caller has open, since it would count as nested in that. */
  run<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#scope.runInAsyncScope(work);
    const ended: Promise<unknown> = result.catch(() => undefined).then(() => this.#running.delete(ended));
    this.#running.add(ended);
    return result;
  }

  async idle(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }
}

/** Waits for work that has been told to stop, but not for ever. */
export async function withGrace(work: Promise<unknown>): Promise<void> {
  const done = new AbortController();
  await Promise.race([work, sleep(STOP_GRACE_MILLIS, undefined, { signal: done.signal })]).catch(() => undefined);
  done.abort();
}
