import { NotFoundError, quote, UsageError, ValidationError } from '@strolch/errors';
import { checkLabel, checkTrimmedLabel, MODEL_LIMITS, type Found } from '../checks.js';
import type { JsonObject } from '../json-object.js';
import { toLocator, type ObjectType } from '../locator.js';
import type { Version } from '../version.js';
import type { Activity } from './activity.js';
import { PARAMETERS } from './container.js';
import type { AnyElement } from './kinds.js';
import type { ParameterBagInit } from './parameter-bag.js';
import type { Parameter } from './parameter.js';
import { RelationContainer } from './relations.js';
import { toFullJson } from './to-json.js';

export interface ElementInit<T extends string = string> {
  readonly id: string;
  readonly name: string;
  readonly type: T;
  readonly bags?: readonly ParameterBagInit[] | undefined;
}

const NO_POLICIES: ReadonlyMap<string, string> = new Map();

/** Policies that no copy shares yet, and that can therefore be changed in place. */
class OwnPolicies extends Map<string, string> {}

/** What Resources, Orders, Activities and Actions have in common. */
export abstract class StrolchElement<T extends string = string> extends RelationContainer {
  /** @internal */
  declare _id: string;
  /** @internal */
  declare _name: string;
  /** @internal */
  declare _type: T;
  /** @internal Copies share it: change it through `_editPolicies`. */
  declare _policies: ReadonlyMap<string, string>;

  constructor(init: ElementInit<T>) {
    super();
    const checked: boolean = init instanceof StrolchElement;
    this._id = checked ? init.id : checkLabel(init.id, 'id', MODEL_LIMITS.idLength);
    this._name = checked ? init.name : checkLabel(init.name, 'name');
    this._type = checked ? init.type : (checkLabel(init.type, 'type', MODEL_LIMITS.typeLength) as T);
    this._policies = NO_POLICIES;
    if (init.bags) for (const bag of init.bags) this.addParameterBag(bag);
  }

  abstract get objectType(): ObjectType | 'Action';

  get id(): string {
    return this._id;
  }

  set id(id: string) {
    this._assertWritable();
    if (this.parent) throw new UsageError(`Take ${this.locator} out of its activity before you change its id.`);
    checkLabel(id, 'id', MODEL_LIMITS.idLength);
    if (this._name === this._id && this._isDefined) this._name = id;
    this._id = id;
  }

  get name(): string {
    return this._name;
  }

  set name(name: string) {
    this._assertWritable();
    this._name = checkLabel(name, 'name');
  }

  get type(): T {
    return this._type;
  }

  /** The activity that this is a step of. */
  get parent(): Activity | undefined {
    return undefined;
  }

  get locator(): string {
    const { parent } = this;
    return parent ? `${parent.locator}/${toLocator(this._id)}` : toLocator(this.objectType, this._type, this._id);
  }

  /** Policy type to `key:<name>` or `java:<class>`. */
  get policies(): ReadonlyMap<string, string> {
    return new Map(this._policies);
  }

  getPolicyDef(policyType: string): string | undefined {
    return this._policies.get(policyType);
  }

  /** Undefined removes it. Both texts are trimmed, as they are in XML. */
  setPolicyDef(policyType: string, definition: string | undefined): this {
    const policies = this._editPolicies();
    if (definition === undefined) policies.delete(policyType);
    else if (/^(key|java):./s.test(checkTrimmedLabel(definition, 'policy'))) {
      policies.set(checkTrimmedLabel(policyType, 'policy type'), definition.trim());
    } else throw new ValidationError(`${quote(definition)} is no policy. Write key:<name> or java:<class>.`);
    return this;
  }

  /** The policy of this element, or else of the nearest activity above it that has one. */
  findPolicy(policyType: string): string | undefined {
    return this.getPolicyDef(policyType) ?? this.parent?.findPolicy(policyType);
  }

  /** The parameter of this element, or else of the nearest activity above it that has it. */
  findParameter<A extends boolean = false>(id: string, assertExists?: A): Found<Parameter, A>;
  findParameter<A extends boolean = false>(bagId: string, id: string, assertExists?: A): Found<Parameter, A>;
  findParameter(first: string, second?: string | boolean, third?: boolean): Parameter | undefined {
    const [bagId, id, assertExists] = typeof second === 'string' ? [first, second, third] : [PARAMETERS, first, second];
    const found = this.getParameter(bagId, id) ?? this.parent?.findParameter(bagId, id);
    if (found ?? !assertExists) return found;
    throw new NotFoundError(`Neither ${this.locator} nor an activity above it has ${quote(id)} in ${quote(bagId)}.`);
  }

  /** `findParameter` in the bag `Objectives`. */
  findObjectivesParam<A extends boolean = false>(id: string, assertExists?: A): Found<Parameter, A> {
    return this.findParameter('Objectives', id, assertExists);
  }

  /** @internal Whether it is of a defined template, and so has its id as its name until it is given one. */
  get _isDefined(): boolean {
    return this._layout.bags.get(PARAMETERS)?.holds === 'Fields';
  }

  /** @internal */
  _editPolicies(): Map<string, string> {
    this._assertWritable();
    return this._policies instanceof OwnPolicies ? this._policies : (this._policies = new OwnPolicies(this._policies));
  }

  /** @internal */
  override _share(): void {
    super._share();
    if (this._policies instanceof OwnPolicies) this._policies = new Map(this._policies);
  }

  /** A deep, writable copy that belongs to no activity. */
  getClone(): this {
    this._share();
    const copy = this._copy();
    copy._layout = this._layout;
    copy._values = this._values;
    copy._policies = this._policies;
    return copy;
  }

  /** Makes the element and all in it read-only, for good. */
  freeze(): this {
    this._share();
    this._access = 'readOnly';
    return this;
  }

  /** The full JSON form. */
  toJSON(): JsonObject {
    return toFullJson(this as unknown as AnyElement);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): JsonObject {
    return this.toJSON();
  }

  /** @internal A new element with the header of this one and the parts that only its kind has. */
  abstract _copy(): this;
}

/** An element that a realm stores under its kind, type and id. */
export abstract class StrolchRootElement<T extends string = string> extends StrolchElement<T> {
  /** @internal */
  declare _version: Version | undefined;

  constructor(init: ElementInit<T>) {
    super(init);
    this._version = undefined;
  }

  abstract override get objectType(): ObjectType;

  /** Set by each commit. An update that carries a version is refused if the stored element has moved on. */
  get version(): Version | undefined {
    return this._version;
  }

  set version(version: Version | undefined) {
    this._assertWritable();
    this._version = version;
  }

  override getClone(keepVersion = false): this {
    const copy = super.getClone();
    if (keepVersion) copy._version = this._version;
    return copy;
  }
}
