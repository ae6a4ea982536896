import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster, LeadOptions } from '@strolch/engine';
import type { Logger } from '../logger.js';

/** Called each time this agent becomes the leader. The signal is aborted when it no longer is. */
export type Leader = (term: AbortSignal) => unknown;

/** Keeps standing for a role until it is stopped. Without a cluster there is no one else, and it leads at once. */
export class Candidacy {
  readonly #stopped = new AbortController();
  readonly #running: Promise<void>;
  #term: AbortController | undefined;

  constructor(
    private readonly name: string,
    private readonly leader: Leader,
    private readonly cluster: Cluster | undefined,
    private readonly options: LeadOptions | undefined,
    private readonly retryMillis: number,
    private readonly logger: Logger,
  ) {
    this.#running = this.#stand();
  }

  /** Resolves when the leader's call has returned and the role is handed back. */
  stop(): Promise<void> {
    this.#stopped.abort();
    return this.#running;
  }

  /** It stands again afterwards. */
  endTerm(): void {
    this.#term?.abort();
  }

  async #stand(): Promise<void> {
    const { signal: stopped } = this.#stopped;
    while (!stopped.aborted) {
      const term = (this.#term = new AbortController());
      const end = (): void => term.abort();
      stopped.addEventListener('abort', end);
      // A store that is down reports that elsewhere.
      const resign = await this.cluster?.tryLead(this.name, end, this.options).catch(() => undefined);
      if ((resign ?? !this.cluster) && !term.signal.aborted) await this.#serve(term);
      await resign?.().catch(() => undefined);
      stopped.removeEventListener('abort', end);
      await sleep(this.retryMillis, undefined, { signal: stopped, ref: false }).catch(() => undefined);
    }
  }

  async #serve(term: AbortController): Promise<void> {
    const ended = new Promise((resolve) => term.signal.addEventListener('abort', resolve));
    try {
      await this.leader(term.signal);
      await ended;
    } catch (err) {
      if (!term.signal.aborted) this.logger.error({ err }, `The leader of ${this.name} failed, and stands down`);
      term.abort();
    }
  }
}
