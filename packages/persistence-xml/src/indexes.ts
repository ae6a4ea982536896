import { isIndexFor, type Batch, type IndexDefinition, type ScanQuery } from '@strolch/engine';
import { pagesOf, ParameterIndex } from '@strolch/engine/internal';
import type { Filter } from '@strolch/query';
import type { Contents } from './contents.js';

/** They are collected and sorted anew for each page, so with more than these a scan is as quick. */
const MOST_CANDIDATES = 100_000;

/** The indexes of a store that is not cached. They are kept in memory, as its ids are, and built at every start. */
export class Indexes {
  /** Those that follow the commits, which includes one that is being built. */
  #following: ParameterIndex[] = [];
  readonly #complete = new WeakSet<ParameterIndex>();

  async set(definitions: readonly IndexDefinition[], contents: Contents): Promise<void> {
    this.#following = definitions.map((wanted) => {
      const field = { bagId: wanted.bagId, id: wanted.parameterId };
      return this.#find(wanted, { field }) ?? new ParameterIndex(wanted);
    });
    for (let first; (first = this.#following.find((index) => !this.#complete.has(index)));) {
      const { objectType, type } = first.definition;
      const building = this.#following.filter((index) => covers(index, { objectType, type }));
      // A commit meanwhile may leave an id under its old value too, which only makes it a needless candidate.
      for await (const page of pagesOf((query) => contents.scan(query), objectType, type))
        for (const index of building) for (const element of page) index.replace(element.id, undefined, element);
      for (const index of building) this.#complete.add(index);
    }
  }

  apply({ commits }: Batch): void {
    for (const index of this.#following)
      for (const { changes } of commits)
        for (const change of changes) if (covers(index, change)) index.replace(change.id, change.before, change.after);
  }

  /** The query with a filter on the ids that the best index gives, if any does. */
  narrow(query: ScanQuery): ScanQuery {
    let best: Set<string> | undefined;
    for (const filter of query.filters)
      best = this.#find(query, filter)?.candidates(filter, best?.size ?? MOST_CANDIDATES) ?? best;
    return best ? { ...query, filters: [...query.filters, { field: 'id', oneOf: [...best] }] } : query;
  }

  #find(subject: Subject, filter: Filter): ParameterIndex | undefined {
    return this.#following.find(
      (index) => this.#complete.has(index) && covers(index, subject) && isIndexFor(index.definition, filter),
    );
  }
}

type Subject = Pick<IndexDefinition, 'objectType' | 'type'>;

function covers({ definition }: ParameterIndex, { objectType, type }: Subject): boolean {
  return definition.objectType === objectType && definition.type === type;
}
