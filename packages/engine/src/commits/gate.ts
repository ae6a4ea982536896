import type { Cluster } from '../store/contract.js';

/** Lets one holder in at a time, in the order of arrival. */
export class Gate {
  #held = false;
  #waiting: (() => void)[] = [];
  #next = 0;

  get isOpen(): boolean {
    return !this.#held;
  }

  async enter(): Promise<void> {
    if (this.#held) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#held = true;
  }

  leave(): void {
    const next = this.#waiting[this.#next++];
    // An index instead of shift, which is slow on long arrays.
    if (this.#next * 2 > this.#waiting.length) [this.#waiting, this.#next] = [this.#waiting.slice(this.#next), 0];
    if (next) next();
    else this.#held = false;
  }
}

interface Term {
  readonly acquired: Promise<() => Promise<void>>;
  readonly ended: Promise<void>;
  readonly end: () => void;
  users: number;
  closing: boolean;
}

/** This agent's hold on the write lock of a shared store. Transactions that want it at the same time share one term. */
export class WriteLease {
  #term: Term | undefined;

  constructor(
    private readonly cluster: Cluster,
    /** Takes in all that other agents have committed. */
    private readonly catchUp: () => Promise<void>,
  ) {}

  /**
   * Gives the function that leaves again. Once anyone has left, newcomers wait for the next term, so that other agents
   * get their turn. The writing of a batch is `urgent`: those who hold the term are waiting for it.
   */
  async join(urgent = false): Promise<() => void> {
    while (this.#term?.closing && !(urgent && this.#term.users > 0)) await this.#term.ended;
    const term = (this.#term ??= this.#begin());
    term.users++;
    const leave = (): void => {
      term.closing = true;
      if (--term.users > 0) return;
      // A lock that cannot be released has gone with its connection.
      const released = term.acquired.then((release) => release()).catch(() => undefined);
      void released.then(() => {
        this.#term = undefined;
        term.end();
      });
    };
    await term.acquired.catch((error: unknown) => {
      leave();
      throw error;
    });
    return leave;
  }

  #begin(): Term {
    const acquired = this.cluster.lockWrites().then(async (release) => {
      await this.catchUp().catch(async (error: unknown) => {
        await release().catch(() => undefined);
        throw error;
      });
      return release;
    });
    let end!: () => void;
    return { acquired, ended: new Promise((resolve) => (end = resolve)), end, users: 0, closing: false };
  }
}
