import type { ReadTransaction } from '@strolch/agent';
import type { RootElement } from '@strolch/model';
import type { RelationTarget } from '@strolch/model/internal';

const MOST_KEPT = 20_000;

/** Gets elements of one type with one trip to the store for each batch, and remembers the recent ones. */
export class Fetcher {
  /** Null for an id that no element has. */
  readonly #known = new Map<string, RootElement | null>();

  constructor(
    private readonly tx: ReadTransaction,
    private readonly target: RelationTarget,
  ) {}

  /** For each id, its element if there is one. */
  async fetch(ids: readonly string[]): Promise<(RootElement | null | undefined)[]> {
    const known = this.#known;
    if (known.size > MOST_KEPT) known.clear();
    const found = ids.map((id) => (id === '' ? null : known.get(id)));
    if (!found.includes(undefined)) return found;

    const { objectType, type } = this.target;
    const unknown = [...new Set(ids.filter((_, at) => found[at] === undefined))];
    const fetched = await this.tx.getAll(unknown.map((id) => ({ objectType, type, id })));
    unknown.forEach((id, at) => known.set(id, fetched[at] ?? null));
    return ids.map((id) => known.get(id));
  }
}
