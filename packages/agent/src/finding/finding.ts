import { quote, UsageError, ValidationError } from '@strolch/errors';
import { OBJECT_TYPES, type RootElement, type TargetKey } from '@strolch/model';
import type { Where } from '@strolch/query';
import {
  conditionFor,
  conjunctionOf,
  conjunctsOf,
  dataOf,
  fieldIn,
  itemTypeOf,
  orderIn,
  Scope,
} from '@strolch/query/internal';
import type { FilterContext, ValueField, Viewer } from '@strolch/query/internal';
import { isTemplateDefinition } from '@strolch/model/internal';
import type { Reader } from '../transaction/reader.js';
import type { Query } from './execution.js';
import { SearchResult } from './result.js';
import { COUNTING, extreme, grouped, summing, type Totalling } from './totals.js';
import type { FoundElement, GroupKey, NumberPath, OrderPath, SumAt, ValueAt, ValuePath } from './types.js';

/** A total for each value of a field, in the order of the values. */
export interface Grouping<D, Key> {
  count(): Promise<Map<Key, number>>;
  sum<P extends NumberPath<D>>(field: P): Promise<Map<Key, SumAt<D, P>>>;
  min<P extends ValuePath<D>>(field: P): Promise<Map<Key, ValueAt<D, P> | null>>;
  max<P extends ValuePath<D>>(field: P): Promise<Map<Key, ValueAt<D, P> | null>>;
}

/** The elements of one template that fit a filter. Its fields can be named. */
export class Finding<D extends TargetKey> extends SearchResult<FoundElement<D>> {
  readonly #scope: Scope;
  readonly #context: FilterContext;

  /** @internal */
  constructor(query: Query, scope: Scope, context: FilterContext) {
    super(query, (element: RootElement) => element as FoundElement<D>);
    this.#scope = scope;
    this.#context = context;
  }

  /** Those that also fit this. */
  where(where: Where<D>): Finding<D> {
    const more = dataOf(conditionFor(this.#scope, where, this.#context));
    return this.#with({ condition: conjunctionOf([this._query.condition, more].flatMap(conjunctsOf)) });
  }

  override filter(keep: (element: FoundElement<D>) => boolean): Finding<D> {
    return this.#with(super.filter(keep)._query);
  }

  /** By fields, of which the first decides: `orderBy('-price', 'name')`. */
  override orderBy(...keys: [OrderPath<D>, ...OrderPath<D>[]]): Finding<D>;
  override orderBy(sortValue: (element: FoundElement<D>) => unknown, reversed?: boolean): Finding<D>;
  override orderBy(...args: unknown[]): Finding<D> {
    if (typeof args[0] === 'function') return this.#with(super.orderBy(...(args as [() => unknown]))._query);
    if (!args.every((key) => typeof key === 'string'))
      throw new UsageError("Write a descending key as in orderBy('-price').");
    return this.#with({ order: [...orderIn(this.#scope, args, this.#context), ...this._query.order] });
  }

  /** Zero if there are no values. */
  async sum<P extends NumberPath<D>>(field: P): Promise<SumAt<D, P>> {
    return this.#total(summing(this.#field(field, 'sum'), field));
  }

  /** Null if there are no values. */
  async min<P extends ValuePath<D>>(field: P): Promise<ValueAt<D, P> | null> {
    return this.#total(extreme(this.#field(field, 'min'), false));
  }

  /** Null if there are no values. */
  async max<P extends ValuePath<D>>(field: P): Promise<ValueAt<D, P> | null> {
    return this.#total(extreme(this.#field(field, 'max'), true));
  }

  groupBy<P extends ValuePath<D>>(field: P): Grouping<D, GroupKey<ValueAt<D, P>>> {
    const key = this.#field(field, 'groupBy');
    return {
      count: () => this.#total(grouped(key, COUNTING)),
      sum: async (path) => this.#total(grouped(key, summing(this.#field(path, 'sum'), path))),
      min: async (path) => this.#total(grouped(key, extreme(this.#field(path, 'min'), false))),
      max: async (path) => this.#total(grouped(key, extreme(this.#field(path, 'max'), true))),
    };
  }

  #field(path: string, purpose: string): ValueField {
    const field = fieldIn(this.#scope, path, this.#context, purpose);
    if (!field.type || !itemTypeOf(field.type)) return field;
    throw new ValidationError(`${purpose}: ${quote(path)} is a list, and no single value.`, { field: purpose });
  }

  #total<R>(totalling: Totalling): Promise<R> {
    return this._run(async (execution) => {
      const total = totalling.start(execution.related.of);
      for await (const batch of execution.batches()) total.add(batch);
      return total.result() as R;
    }, totalling.reads);
  }

  #with(changes: Partial<Query>): Finding<D> {
    return new Finding({ ...this._query, ...changes }, this.#scope, this.#context);
  }
}

/** All elements of a template. To a `viewer`, hidden parameters do not exist, and paths lead only to what it may get. */
export function findAll<D extends TargetKey>(reader: Reader, template: D, name: string, viewer?: Viewer): Finding<D> {
  const { objectType, type } = template;
  if (!OBJECT_TYPES.includes(objectType) || typeof type !== 'string')
    throw new UsageError(`Say what to find by a definition, or as in { objectType: 'Resource', type: 'Book' }.`);
  const { catalog, certificate, context } = reader;
  const model = catalog.templateOf(template) ?? (isTemplateDefinition(template) ? template.template : undefined);
  const caller = { username: certificate.username, properties: certificate.properties, now: context.clock.now() };
  const condition = conjunctionOf([]);
  const query = { reader, name, objectTypes: [objectType], types: [type], condition, filters: [], order: [], viewer };
  return new Finding(query, Scope.of(template, model), { catalog, caller, viewer });
}
