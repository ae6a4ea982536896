import type { Cluster } from '../store/contract.js';

interface Term {
  readonly acquired: Promise<() => Promise<void>>;
  readonly ended: Promise<void>;
  readonly end: () => void;
  caughtUp: Promise<void> | undefined;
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
   * Takes the lock and catches up, and gives the function that leaves again. Once anyone has left, newcomers wait for
   * the next term, so that other agents get their turn. Work that those who hold the term wait for is `urgent`.
   */
  async join(urgent = false): Promise<() => void> {
    const leave = await this.hold(urgent);
    await (this.#term!.caughtUp ??= this.catchUp()).catch((error: unknown) => {
      leave();
      throw error;
    });
    return leave;
  }

  /** As `join`, without catching up. */
  async hold(urgent: boolean): Promise<() => void> {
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
    let end!: () => void;
    const ended = new Promise<void>((resolve) => (end = resolve));
    return { acquired: this.cluster.lockWrites(), caughtUp: undefined, ended, end, users: 0, closing: false };
  }
}
