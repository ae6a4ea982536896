import type { AuditPage, AuditQuery } from '@strolch/engine';
import { describeKey } from '@strolch/engine/internal';
import { NotFoundError, quote, ValidationError } from '@strolch/errors';
import { fromTemplate, PARAMETERS, parseLocator, RELATIONS } from '@strolch/model';
import { TEMPLATE, type Action, type Activity, type AnyElement, type ElementKey, type Found } from '@strolch/model';
import type { Locatable, ObjectType, Order, Parameter, ParameterAt, Relation, RelationName } from '@strolch/model';
import type { Resource, RootElement, RootElements, TargetType, ToOne } from '@strolch/model';
import type { ElementOf, TargetKey, TargetOf, TemplateDefinition } from '@strolch/model';
import { findInElement, referencedKeys } from '@strolch/model/internal';
import type { Certificate } from '@strolch/privilege';
import type { Filter, Where } from '@strolch/query';
import { findAll, type Finding } from '../finding/finding.js';
import type { Reader } from '../transaction/reader.js';
import { follow, followOne } from '../transaction/relations.js';
import { doesNotExist } from '../transaction/workspace.js';
import type { Agent } from './agent.js';
import type { Realm } from './realm.js';

export type Operation = 'Get' | 'Add' | 'Update' | 'Remove';

/**
 * One unchanging view of a realm. What is got by its id is read-only here, and a private, writable copy in a
 * `Transaction`. What is scanned or searched is always read-only.
 */
export class ReadTransaction {
  readonly #realm: Realm;

  /** @internal */
  constructor(
    realm: Realm,
    /** @internal */ readonly _reader: Reader,
  ) {
    this.#realm = realm;
  }

  get agent(): Agent {
    return this.#realm._agent;
  }

  get realm(): Realm {
    return this.#realm;
  }

  get certificate(): Certificate {
    return this._reader.certificate;
  }

  /** The label under which it is audited. */
  get action(): string {
    return this._reader.action;
  }

  /** An element of a defined template, with the types of its fields. It must exist, unless `assertExists` is false. */
  get<D extends TemplateDefinition, A extends boolean = true>(
    definition: D,
    id: string,
    assertExists?: A,
  ): Promise<Found<ElementOf<D>, A>> {
    return this.getBy(definition.objectType, definition.type, id, assertExists ?? true) as Promise<
      Found<ElementOf<D>, A>
    >;
  }

  /** The elements of a template that fit, read-only and with the types of their fields. Like a get, it checks no privilege. */
  find<D extends TargetKey>(template: D, where?: Where<D>): Finding<D> {
    const all = findAll(this._reader, template, 'find');
    return where === undefined ? all : all.where(where);
  }

  async getBy<K extends ObjectType, T extends string, A extends boolean = false>(
    objectType: K,
    type: T,
    id: string,
    assertExists?: A,
  ): Promise<Found<RootElements<T>[K], A>> {
    const got = this._reader.get(objectType, type, id);
    const element = got instanceof Promise ? await got : got;
    if (element) this._reader.noteAccess(element);
    else if (assertExists) throw doesNotExist({ objectType, type, id });
    return element as Found<RootElements<T>[K], A>;
  }

  getResourceBy<T extends string, A extends boolean = false>(
    type: T,
    id: string,
    assertExists?: A,
  ): Promise<Found<Resource<T>, A>> {
    return this.getBy('Resource', type, id, assertExists);
  }

  getOrderBy<T extends string, A extends boolean = false>(
    type: T,
    id: string,
    assertExists?: A,
  ): Promise<Found<Order<T>, A>> {
    return this.getBy('Order', type, id, assertExists);
  }

  getActivityBy<T extends string, A extends boolean = false>(
    type: T,
    id: string,
    assertExists?: A,
  ): Promise<Found<Activity<T>, A>> {
    return this.getBy('Activity', type, id, assertExists);
  }

  /** Many elements in one trip to the store: for each key its element, read-only, or undefined. */
  async getAll<K extends ObjectType>(keys: readonly ElementKey<K>[]): Promise<(RootElements[K] | undefined)[]> {
    const elements = await this._reader.getAll(keys);
    for (const element of elements) if (element) this._reader.noteAccess(element);
    return elements as (RootElements[K] | undefined)[];
  }

  async has(key: ElementKey): Promise<boolean> {
    return (await this._reader.getAll([key]))[0] !== undefined;
  }

  /** A new, writable element of the type, with a fresh id. It is stored once it is added. */
  async getTemplate<K extends ObjectType, T extends string, A extends boolean = false>(
    objectType: K,
    type: T,
    assertExists?: A,
  ): Promise<Found<RootElements<T>[K], A>> {
    const [template] = await this._reader.getAll([{ objectType, type: TEMPLATE, id: type }]);
    if (!template && assertExists) throw new NotFoundError(`There is no ${objectType} template ${quote(type)}.`);
    return (template && fromTemplate(template)) as Found<RootElements<T>[K], A>;
  }

  getResourceTemplate<T extends string, A extends boolean = false>(
    type: T,
    assertExists?: A,
  ): Promise<Found<Resource<T>, A>> {
    return this.getTemplate('Resource', type, assertExists);
  }

  getOrderTemplate<T extends string, A extends boolean = false>(
    type: T,
    assertExists?: A,
  ): Promise<Found<Order<T>, A>> {
    return this.getTemplate('Order', type, assertExists);
  }

  getActivityTemplate<T extends string, A extends boolean = false>(
    type: T,
    assertExists?: A,
  ): Promise<Found<Activity<T>, A>> {
    return this.getTemplate('Activity', type, assertExists);
  }

  /** The elements that a reference in any bag points at. Those that do not exist are left out, unless asserted. */
  async getReferenced(reference: Parameter, assertExists = false): Promise<RootElement[]> {
    const keys = referencedKeys(reference);
    if (keys.length > 1) await this._reader.getAll(keys);
    const found = await Promise.all(
      keys.map(({ objectType, type, id }) => this.getBy(objectType, type, id, assertExists)),
    );
    return found.filter((element) => element !== undefined);
  }

  getResourceByRelation<E extends AnyElement, R extends RelationName<E, ToOne<'Resource'>>, A extends boolean = false>(
    from: E,
    relation: R,
    assertExists?: A,
  ): Promise<Found<Resource<TargetType<E, R>> & TargetOf<E, R>, A>> {
    return followOne(this, 'Resource', from, relation, assertExists);
  }

  getOrderByRelation<E extends AnyElement, R extends RelationName<E, ToOne<'Order'>>, A extends boolean = false>(
    from: E,
    relation: R,
    assertExists?: A,
  ): Promise<Found<Order<TargetType<E, R>> & TargetOf<E, R>, A>> {
    return followOne(this, 'Order', from, relation, assertExists);
  }

  getActivityByRelation<E extends AnyElement, R extends RelationName<E, ToOne<'Activity'>>, A extends boolean = false>(
    from: E,
    relation: R,
    assertExists?: A,
  ): Promise<Found<Activity<TargetType<E, R>> & TargetOf<E, R>, A>> {
    return followOne(this, 'Activity', from, relation, assertExists);
  }

  getResourcesByRelation<E extends AnyElement, R extends RelationName<E, Relation<'Resource'>>>(
    from: E,
    relation: R,
    assertExists = false,
  ): Promise<(Resource<TargetType<E, R>> & TargetOf<E, R>)[]> {
    return follow(this, 'Resource', from, relation, assertExists);
  }

  getOrdersByRelation<E extends AnyElement, R extends RelationName<E, Relation<'Order'>>>(
    from: E,
    relation: R,
    assertExists = false,
  ): Promise<(Order<TargetType<E, R>> & TargetOf<E, R>)[]> {
    return follow(this, 'Order', from, relation, assertExists);
  }

  getActivitiesByRelation<E extends AnyElement, R extends RelationName<E, Relation<'Activity'>>>(
    from: E,
    relation: R,
    assertExists = false,
  ): Promise<(Activity<TargetType<E, R>> & TargetOf<E, R>)[]> {
    return follow(this, 'Activity', from, relation, assertExists);
  }

  /** The resource that an action is done with. */
  async getResourceFor<A extends boolean = false>(action: Action, assertExists?: A): Promise<Found<Resource, A>> {
    const { resourceType, resourceId } = action;
    if (resourceType && resourceId) return this.getResourceBy(resourceType, resourceId, assertExists);
    if (assertExists) throw new NotFoundError(`${action.locator} names no resource.`);
    return undefined as Found<Resource, A>;
  }

  /** The element, bag, parameter, timed state or step that a locator names. */
  async findElement<A extends boolean = false>(locator: string, assertExists?: A): Promise<Found<Locatable, A>> {
    const { objectType, type, id, path } = parseLocator(locator);
    const root = await this.getBy(objectType, type, id);
    const found = root && findInElement(root, path);
    if (!found && assertExists) throw new NotFoundError(`${locator} does not exist.`);
    return found as Found<Locatable, A>;
  }

  /** The parameter of the element, or else of the nearest one above it along a relation such as `parent`. */
  async findParameterOnHierarchy(
    element: AnyElement,
    relation: string,
    ...at: ParameterAt
  ): Promise<Parameter | undefined> {
    const [bagId, id] = at.length === 1 ? [PARAMETERS, at[0]] : at;
    const visited = new Set<string>();
    for (let current: AnyElement | undefined = element; current;) {
      const found = current.getParameter(bagId, id);
      if (found) return found;
      if (visited.has(current.locator))
        throw new ValidationError(`The relation ${quote(relation)} leads from ${current.locator} back to itself.`);
      visited.add(current.locator);
      const reference: Parameter | undefined = current.getParameter(RELATIONS, relation);
      [current] = reference ? await this.getReferenced(reference) : [];
    }
    return undefined;
  }

  /** How many elements there are of these types, or of all. */
  async getCount(objectType: ObjectType, ...types: string[]): Promise<number> {
    const counts = [...(await this._reader.count(objectType, types))];
    return counts.reduce((sum, [type, count]) => (types.length === 0 || types.includes(type) ? sum + count : sum), 0);
  }

  /** The types that have elements, sorted, with how many each has. */
  async getTypes(objectType: ObjectType): Promise<Map<string, number>> {
    return new Map([...(await this._reader.count(objectType, []))].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  /** The elements of these types, or of all, in no order and in bounded memory. */
  async *stream<K extends ObjectType>(objectType: K, ...types: string[]): AsyncGenerator<RootElements[K]> {
    for await (const batch of this.scan(objectType, types)) {
      for (const element of batch) {
        this._reader.noteAccess(element);
        yield element;
      }
    }
  }

  /** As `stream`, but in batches, which is quicker. A store may use `filters` to leave out elements early. */
  scan<K extends ObjectType>(
    objectType: K,
    types: readonly string[],
    filters: readonly Filter[] = [],
  ): AsyncIterable<readonly RootElements[K][]> {
    return this._reader.scan(objectType, types, filters) as AsyncIterable<readonly RootElements[K][]>;
  }

  /** Oldest first, with removals. Without `enableVersioning` there is only the current one. */
  async getVersions<K extends ObjectType>(key: ElementKey<K>): Promise<RootElements[K][]> {
    const versions = await this._reader.versions(key);
    if (versions[0]) this._reader.noteAccess(versions[0]);
    return versions as RootElements[K][];
  }

  async getVersion<K extends ObjectType>(key: ElementKey<K>, version: number): Promise<RootElements[K]> {
    const found = (await this.getVersions(key)).findLast((element) => element.version?.version === version);
    if (!found) throw new NotFoundError(`${describeKey(key)} has no version ${version}.`);
    return found;
  }

  /** The audit trail, newest first. */
  getAudits(query: AuditQuery = {}): Promise<AuditPage> {
    return this._reader.audits(query);
  }

  /** Whether the user has a privilege such as `UpdateResource` for the element's type. */
  hasPrivilege(operation: Operation, element: Omit<ElementKey, 'id'>): boolean {
    return this.certificate.isAllowed(operation + element.objectType, element.type, element);
  }

  /** As `hasPrivilege`, but throws. Getting and changing elements checks nothing by itself. */
  assertHasPrivilege(operation: Operation, element: Omit<ElementKey, 'id'>): void {
    this.certificate.assertAllowed(operation + element.objectType, element.type, element);
  }

  /** Keeps this transaction out of the audit trail. */
  suppressAudits(): void {
    this._reader.assertOpen();
    this._reader.auditing = false;
  }
}
