import { UsageError } from '@strolch/errors';
import { OBJECT_TYPES } from '@strolch/model';
import type { ObjectType, RootElement, RootElements, State, TargetKey } from '@strolch/model';
import { SEARCH_PRIVILEGE } from '@strolch/privilege/internal';
import { allOf, state, type Condition, type Where } from '@strolch/query';
import { dataOf } from '@strolch/query/internal';
import type { ReadTransaction } from '../core/read-transaction.js';
import { findAll, type Finding } from '../finding/finding.js';
import { SearchResult } from '../finding/result.js';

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
    return this.#result(tx, types);
  }

  /** Searches elements that the caller already has, and so checks no privilege. */
  searchIn(tx: ReadTransaction, elements: Iterable<RootElements[K]>): SearchResult<RootElements[K]> {
    const types = this.#types ?? [];
    const candidates = [...elements].filter(({ type }) => types.length === 0 || types.includes(type));
    return this.#result(tx, types, candidates);
  }

  /** Override it to guard a search by another privilege. */
  protected assertAllowed(tx: ReadTransaction): void {
    tx.certificate.assertAllowed(SEARCH_PRIVILEGE, this.#internal ? 'internal' : namesOf(this.name));
  }

  #result(
    tx: ReadTransaction,
    types: readonly string[],
    given?: readonly RootElement[],
  ): SearchResult<RootElements[K]> {
    const { name, objectTypes } = this;
    const condition = dataOf(allOf(...this.#conditions));
    const query = { reader: tx._reader, name, objectTypes, types, given, condition, filters: [], order: [] };
    return new SearchResult(query, (element) => element as RootElements[K]);
  }
}

/** A named search of one template, typed as `tx.find` is. Roles allow it by its `name` under the privilege `Search`. */
export class TemplateSearch<D extends TargetKey> {
  constructor(
    readonly name: string,
    private readonly template: D,
    private readonly where: Where<D> = allOf(),
  ) {}

  /** Checks the privilege at once. The elements are read when the result is used. */
  search(tx: ReadTransaction): Finding<D> {
    tx.certificate.assertAllowed(SEARCH_PRIVILEGE, namesOf(this.name));
    return findAll(tx._reader, this.template, this.name).where(this.where);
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
