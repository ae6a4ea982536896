import type { ReadTransaction } from '@strolch/agent';
import type { RelationTarget, RootElement } from '@strolch/model';

const MOST_KEPT = 20_000;

/** Gets elements of one type with one trip to the store for each batch, and remembers the recent ones. */
export class Fetcher {
  readonly #known = new Map<string, RootElement | undefined>();

  constructor(
    private readonly tx: ReadTransaction,
    private readonly target: RelationTarget,
  ) {}

  /** Afterwards, and until the next call, `get` knows these ids. */
  async fetch(ids: readonly string[]): Promise<void> {
    const known = this.#known;
    if (known.size > MOST_KEPT) known.clear();
    const { objectType, type } = this.target;
    const keys = [];
    for (const id of ids) {
      if (id === '' || known.has(id)) continue;
      known.set(id, undefined);
      keys.push({ objectType, type, id });
    }
    if (keys.length === 0) return;
    for (const element of await this.tx.getAll(keys)) if (element) known.set(element.id, element);
  }

  get(id: string): RootElement | undefined {
    return this.#known.get(id);
  }
}
