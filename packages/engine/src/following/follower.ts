import type { Publisher } from '../commits/publisher.js';
import type { ReloadCause } from '../snapshots/state.js';
import { positionOf } from '../store/reading.js';
import { differences } from './differences.js';
import { loadState, type LoadContext } from './loading.js';

/** A realm has thrown its state away, and has read it from its store again. */
export interface Reload {
  readonly cause: ReloadCause;
  /** Whether observers have been told of all that differs. Without a cache there is nothing to compare with. */
  readonly complete: boolean;
}

/** Keeps the state equal to the store's: by the log where that leads on from it, and otherwise by loading it again. */
export class Follower {
  #round: Promise<void> | undefined;
  #nextRound: Promise<void> | undefined;
  #isSuspect = false;

  constructor(
    private readonly context: LoadContext,
    private readonly publisher: Publisher,
    private readonly onReload: (reload: Reload) => void,
  ) {}

  /** Undefined while the store is not being read for changes. */
  get busy(): Promise<void> | undefined {
    return this.#nextRound ?? this.#round;
  }

  /** Resolves once all that the store had committed at the time of the call is visible, and nothing that it had not. */
  sync(): Promise<void> {
    if (!this.#round) return (this.#round = this.#follow().finally(() => (this.#round = undefined)));
    // The round under way may have asked the store before this call.
    const again = (): Promise<void> => {
      this.#nextRound = undefined;
      return this.#round ?? this.sync();
    };
    return (this.#nextRound ??= this.#round.then(again, again));
  }

  /** For a state that has turned out to differ from the store's, though their histories agree. */
  reload(): Promise<void> {
    this.#isSuspect = true;
    return this.sync();
  }

  async #follow(): Promise<void> {
    const isSuspect = this.#isSuspect;
    const cause = isSuspect ? 'diverged' : await this.#catchUp();
    if (cause) await this.#reload(cause);
    if (isSuspect) this.#isSuspect = false;
  }

  /** Gives the cause if the log does not lead from the state to the store's. */
  async #catchUp(): Promise<ReloadCause | undefined> {
    const { store } = this.context;
    const { publisher } = this;
    const { state } = publisher;
    const known = state.sequence;
    const target = await positionOf(store);
    if (target.sequence < known) return 'diverged';
    while (state.sequence < target.sequence) {
      const { sequence } = state;
      const batches = await store.cluster?.changesSince(sequence);
      for (const batch of batches ?? []) if (!(await publisher.inOrder(() => publisher.take(batch)))) return 'diverged';
      // A store without a log is ahead while it answers our own batch.
      if (!store.cluster) await publisher.flight?.ended;
      if (state.sequence === sequence) return 'behind';
    }
    return state.contradicts(target) ? 'diverged' : undefined;
  }

  async #reload(cause: ReloadCause): Promise<void> {
    const { publisher, context } = this;
    for (let isDone = false; !isDone;) {
      const { sequence } = publisher.state;
      const loaded = await loadState(context);
      loaded.setIndexes(publisher.state.indexes);
      await loaded.tables?.buildIndexes(context.clock);
      isDone = await publisher.inOrder(async () => {
        const { state } = publisher;
        // A batch of our own was acknowledged during the load, and must not vanish for a while.
        if (state.sequence > sequence && state.sequence > loaded.sequence) return false;
        const [old, current] = [state.tables, loaded.tables];
        publisher.replace(loaded, cause, old && current ? await differences(old, current, context.clock) : []);
        this.onReload({ cause, complete: context.cached });
        return true;
      });
    }
  }
}
