import type { ReadTransaction } from '@strolch/agent';
import { quote } from '@strolch/errors';
import { referencedKeys, rowBagIdsOf, targetOf, type RelationTarget } from '@strolch/model/internal';
import type { ElementKey, Order, Parameter, ParameterType, RootElement } from '@strolch/model';
import { overLimit, type ProjectionLimits } from '../limits.js';
import { Failure } from '../results.js';
import { entriesOf, type EntitySelection, type RecordSelection, type Selection } from '../selection.js';
import { fits, toWire } from './values.js';
import type { Field, OwnField, ParameterField, RowsField, View, Views } from './views.js';

/** An element as the entity that the answer is written from. `record` is there once the loader has finished. */
export interface Link {
  readonly id: string;
  record?: unknown;
}

interface Wish {
  readonly view: View;
  readonly selection: RecordSelection;
  readonly link: Link;
}

/**
 * Builds the records that a selection asks for. It follows relations level by level, with one trip to the store for
 * each, and builds the record of an element once for each place in the selection.
 */
export class Loader {
  readonly #links = new Map<Selection, Map<string, Link>>();
  readonly #elements = new Map<string, RootElement | undefined>();
  #wishes: Wish[] = [];
  readonly #counts = { records: 0, items: 0 };
  readonly #copies: [from: Link, to: Link][] = [];

  constructor(
    private readonly tx: ReadTransaction,
    private readonly views: Views,
    private readonly call: { readonly limits: ProjectionLimits; readonly signal: AbortSignal },
    /** After a write, too large an answer is cut instead of refused. */
    private readonly afterWrite = false,
  ) {}

  /** Asks for the record of an element. One that the caller has in hand is not fetched again. */
  wish(view: View, selection: RecordSelection, element: string | RootElement): Link {
    const id = typeof element === 'string' ? element : element.id;
    if (typeof element !== 'string') this.#elements.set(cacheKey(keyOf(view, id)), element);
    let links = this.#links.get(selection);
    if (!links) this.#links.set(selection, (links = new Map<string, Link>()));
    let link = links.get(id);
    if (!link) {
      links.set(id, (link = { id, record: this.#count('records', 1) }));
      if (!link.record) this.#wishes.push({ view, selection, link });
    }
    return link;
  }

  async finish(): Promise<void> {
    while (this.#wishes.length > 0) {
      this.call.signal.throwIfAborted();
      const wishes = this.#wishes;
      this.#wishes = [];
      await this.#fetch(wishes.map(({ view, link }) => keyOf(view, link.id)));
      for (const wish of wishes) wish.link.record = this.#record(wish);
    }
    for (const [from, to] of this.#copies) to.record = from.record;
  }

  async #fetch(keys: readonly ElementKey[]): Promise<void> {
    const missing = new Map(keys.map((key) => [cacheKey(key), key]));
    for (const name of missing.keys()) if (this.#elements.has(name)) missing.delete(name);
    if (missing.size === 0) return;
    const elements = await this.tx.getAll([...missing.values()]);
    [...missing.keys()].forEach((name, index) => this.#elements.set(name, elements[index]));
  }

  #record({ view, selection, link }: Wish): unknown {
    const key = keyOf(view, link.id);
    const element = this.#elements.get(cacheKey(key));
    // The privilege comes first, so that a user without it cannot tell which ids exist.
    if (!this.tx.hasPrivilege('Get', element ?? key)) {
      const { username } = this.tx.certificate;
      return new Failure(403, `The user ${username} may not read ${view.type} ${quote(link.id)}.`);
    }
    if (!element) return new Failure(404, `${view.type} ${quote(link.id)} does not exist.`);
    return Object.fromEntries(
      entriesOf(selection.fields).map(([name, asked]) => [name, this.#value(element, view.fields.get(name)!, asked)]),
    );
  }

  #value(element: RootElement, field: Field, asked: Selection): unknown {
    if (field.source === 'own') return ownValue(element, field.name);
    if (field.source === 'keyedBag') {
      const parameters = element.getParameterBag(field.bagId)?.parameters.filter(({ hidden }) => !hidden) ?? [];
      return this.#list(parameters, asked, (parameter, entity) => {
        const shared = this.#link(field.target, parameter.id, entity);
        const own = { id: shared.id, [field.bag.tag]: parameterValue(parameter, field.bag.valueType) };
        this.#copies.push([shared, own]);
        return own;
      });
    }
    if (field.source === 'rows') return this.#rows(element, field, asked);
    return this.#parameter(element.getParameter(field.parameter.bagId, field.parameter.id), field, asked);
  }

  #rows(element: RootElement, { bagId, columns }: RowsField, asked: Selection): unknown {
    const wanted = entriesOf(((asked as { item: Selection }).item as RecordSelection).fields);
    const rowOf = (rowId: string): object =>
      Object.fromEntries(
        wanted.map(([id, column]) => [id, this.#parameter(element.getParameter(rowId, id), columns.get(id)!, column)]),
      );
    const rowIds = rowBagIdsOf(element, bagId);
    return this.#count('items', rowIds.length) ?? rowIds.map(rowOf);
  }

  #parameter(parameter: Parameter | undefined, field: ParameterField, asked: Selection): unknown {
    const declared = field.parameter;
    if (!parameter || parameter.hidden) return null;
    if (field.source === 'parameter') return parameterValue(parameter, declared.type, field.isField);

    const target = targetOf(parameter);
    if (
      parameter.type !== declared.type ||
      target?.objectType !== field.target.objectType ||
      target.type !== field.target.type
    )
      return new Failure(409, `${parameter.locator} is not the relation that its template declares.`);
    const ids = referencedKeys(parameter).map(({ id }) => id);
    if (asked.kind !== 'entity') return this.#list(ids, asked, (id, entity) => this.#link(target, id, entity));
    return ids[0] === undefined ? null : this.#link(target, ids[0], asked);
  }

  #list<T>(items: readonly T[], asked: Selection, link: (item: T, entity: EntitySelection) => Link): Link[] | Failure {
    const entity = (asked as { item: Selection }).item as EntitySelection;
    return this.#count('items', items.length) ?? items.map((item) => link(item, entity));
  }

  #link(target: RelationTarget, id: string, { tags }: EntitySelection): Link {
    return tags.record ? this.wish(this.views.of(target)!, tags.record as RecordSelection, id) : { id };
  }

  /** Stops a fan-out before it is fetched. */
  #count(what: 'records' | 'items', more: number): Failure | undefined {
    const { limits } = this.call;
    return (this.#counts[what] += more) > limits.entries ? overLimit(limits, 'entries', this.afterWrite) : undefined;
  }
}

export function keyOf({ objectType, type }: RelationTarget, id: string): ElementKey {
  return { objectType, type, id };
}

function cacheKey({ objectType, type, id }: ElementKey): string {
  return `${objectType}/${type}\0${id}`;
}

function ownValue(element: RootElement, name: OwnField): unknown {
  return name === 'version' ? (element.version?.version ?? null) : toWire((element as Order)[name]);
}

function parameterValue(parameter: Parameter, declared: ParameterType, isField = false): unknown {
  if (parameter.isUnset) return null;
  if (fits(parameter.type, declared)) return toWire(parameter.value, isField);
  return new Failure(409, `${parameter.locator} is of the type ${parameter.type}, not ${declared}.`);
}
