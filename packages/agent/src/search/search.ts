import { KeyMap, type Batches } from '@strolch/engine/internal';
import { UsageError } from '@strolch/errors';
import { OBJECT_TYPES, RELATIONS } from '@strolch/model';
import type { ElementKey, ObjectType, RootElement, RootElements, State } from '@strolch/model';
import { ParameterLookup, targetOf } from '@strolch/model/internal';
import { SEARCH_PRIVILEGE } from '@strolch/privilege/internal';
import { allOf, state, type Condition } from '@strolch/query';
import { dataOf, matcherOf, relationsOf, type ConditionData } from '@strolch/query/internal';
import type { ReadTransaction } from '../core/read-transaction.js';
import { SearchResult } from './result.js';

/** A search over elements of some kinds. Roles allow it by its `name` under the privilege `Search`. */
export abstract class StrolchSearch<K extends ObjectType> {
  abstract readonly name: string;
  protected abstract readonly objectTypes: readonly K[];
  #types: readonly string[] | undefined;
  readonly #conditions: Condition[] = [];
  #internal = false;

  /** Required. Without arguments, all types are searched. */
  types(...types: string[]): this {
    this.#types = types;
    return this;
  }

  /** Several conditions must all hold. */
  where(condition: Condition): this {
    this.#conditions.push(condition);
    return this;
  }

  /** Has the search checked as `internal` instead of by its name. A role must still allow that. */
  internal(): this {
    this.#internal = true;
    return this;
  }

  /** Checks the privilege at once. The elements are read when the result is used. */
  search(tx: ReadTransaction): SearchResult<RootElements[K]> {
    const types = this.#types;
    if (!types) throw new UsageError(`The search ${this.name} must say which types it looks at. Call types().`);
    this.assertAllowed(tx);
    return this.#result(tx, this.objectTypes, (objectType, condition) =>
      tx._reader.search(objectType, types, condition),
    );
  }

  /** Searches elements that the caller already has, and so checks no privilege. */
  searchIn(tx: ReadTransaction, elements: Iterable<RootElements[K]>): SearchResult<RootElements[K]> {
    const types = this.#types ?? [];
    const candidates = [...elements].filter(({ type }) => types.length === 0 || types.includes(type));
    return this.#result(tx, [candidates], (batch) => [batch]);
  }

  /** Override it to guard a search by another privilege. */
  protected assertAllowed(tx: ReadTransaction): void {
    tx.certificate.assertAllowed(SEARCH_PRIVILEGE, this.#internal ? 'internal' : namesOf(this.name));
  }

  #result<Source>(
    tx: ReadTransaction,
    sources: readonly Source[],
    candidates: (source: Source, condition: ConditionData) => Batches,
  ): SearchResult<RootElements[K]> {
    const condition = dataOf(allOf(...this.#conditions));
    const relations = relationsOf(condition);
    async function* source(): AsyncGenerator<readonly RootElement[]> {
      const related = new RelatedElements(relations);
      const matches = matcherOf(condition, (element, relation) => related.of(element, relation));
      for (const each of sources) {
        for await (const batch of candidates(each, condition)) {
          if (relations.length > 0) await related.fetch(tx, batch);
          yield batch.filter(matches);
        }
      }
    }
    const deliver = (element: RootElement): void => tx._reader.noteAccess(element);
    return new SearchResult({
      source,
      deliver,
      filters: [],
      keys: [],
      project: (element) => element as RootElements[K],
    });
  }
}

export class ResourceSearch extends StrolchSearch<'Resource'> {
  readonly name: string = 'strolch.ResourceSearch';
  protected readonly objectTypes = ['Resource'] as const;
}

export abstract class StatefulSearch<K extends 'Order' | 'Activity'> extends StrolchSearch<K> {
  withState(wanted: State): this {
    return this.where(state().isEqualTo(wanted));
  }

  stateIsIn(...states: State[]): this {
    return this.where(state().isIn(states));
  }
}

export class OrderSearch extends StatefulSearch<'Order'> {
  readonly name: string = 'strolch.OrderSearch';
  protected readonly objectTypes = ['Order'] as const;
}

export class ActivitySearch extends StatefulSearch<'Activity'> {
  readonly name: string = 'strolch.ActivitySearch';
  protected readonly objectTypes = ['Activity'] as const;
}

export class RootElementSearch extends StrolchSearch<ObjectType> {
  readonly name: string = 'strolch.RootElementSearch';
  protected readonly objectTypes = OBJECT_TYPES;
}

/** Java's role files know the built-in searches by their class. */
function namesOf(name: string): string[] {
  return name.startsWith('strolch.') ? [name, name.replace('strolch.', 'li.strolch.search.')] : [name];
}

/** The targets of the relations of one batch, fetched together so that matching needs no `await`. */
class RelatedElements {
  readonly #lookups: Map<string, ParameterLookup>;
  #targets = new KeyMap<RootElement | null>();

  constructor(relations: readonly string[]) {
    this.#lookups = new Map(relations.map((relation) => [relation, new ParameterLookup(RELATIONS, relation)]));
  }

  async fetch(tx: ReadTransaction, batch: readonly RootElement[]): Promise<void> {
    const targets = (this.#targets = new KeyMap());
    const keys: ElementKey[] = [];
    for (const lookup of this.#lookups.values()) {
      for (const element of batch) {
        const key = keyOf(element, lookup);
        if (!key || targets.at(key) === null) continue;
        targets.set(key, null);
        keys.push(key);
      }
    }
    for (const target of await tx._reader.getAll(keys)) if (target) targets.set(target, target);
  }

  of(element: RootElement, relation: string): RootElement | undefined {
    const key = keyOf(element, this.#lookups.get(relation)!);
    return (key && this.#targets.at(key)) ?? undefined;
  }
}

function keyOf(element: RootElement, lookup: ParameterLookup): ElementKey | undefined {
  const id = lookup.read(element);
  if (typeof id !== 'string' || id === '') return undefined;
  const target = targetOf(lookup.describe(element)!);
  return target && { objectType: target.objectType, type: target.type, id };
}
