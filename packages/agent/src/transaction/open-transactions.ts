import { setTimeout as sleep } from 'node:timers/promises';
import { TimeoutError } from '@strolch/errors';
import type { Logger } from '../logger.js';

export interface Open {
  readonly action: string;
  /** How often it has been found idle since its last use. */
  idleSweeps: number;
  /** Whether it waits for the realm or its store, which is not being idle. */
  readonly isWaiting: boolean;
  close(reason: Error): void;
}

const SWEEPS_PER_TIMEOUT = 4;

/** The transactions of a realm that have not ended. Those that have been abandoned are rolled back. */
export class OpenTransactions {
  /** Not a `Set`, whose discarded tables keep ended transactions alive, which slows short ones by a sixth. */
  readonly #places: (Open | undefined)[] = [];
  readonly #free: number[] = [];
  readonly #sweeper: NodeJS.Timeout;

  constructor(
    private readonly idleTimeoutMillis: number,
    private readonly logger: Logger,
  ) {
    this.#sweeper = setInterval(() => this.#sweep(), idleTimeoutMillis / SWEEPS_PER_TIMEOUT).unref();
  }

  get size(): number {
    return this.#places.length - this.#free.length;
  }

  /** Gives its place, by which it is deleted. */
  add(open: Open): number {
    const place = this.#free.pop() ?? this.#places.length;
    this.#places[place] = open;
    return place;
  }

  delete(place: number): void {
    this.#places[place] = undefined;
    this.#free.push(place);
  }

  /** Lets them end by themselves until the deadline. */
  async closeAll(deadline: number, reason: Error): Promise<void> {
    while (this.size > 0 && Date.now() < deadline) await sleep(5);
    clearInterval(this.#sweeper);
    for (const open of this.#places) open?.close(reason);
  }

  #sweep(): void {
    for (const open of this.#places) {
      if (!open || open.isWaiting || ++open.idleSweeps <= SWEEPS_PER_TIMEOUT) continue;
      const error = new TimeoutError(
        `The transaction ${open.action} was idle for ${this.idleTimeoutMillis} ms, and has been rolled back.`,
      );
      this.logger.warn(error.message);
      open.close(error);
    }
  }
}
