import { didYouMean, NotFoundError, quote, UsageError } from '@strolch/errors';
import { checkLabel, type Found } from '../checks.js';
import { DECIMAL_LIMITS, expose, isEmptyValue, oneOf, PARAMETER_CODECS, parseParameterType } from '../values/codecs.js';
import { Decimal, type DecimalInput } from '../values/decimal.js';
import type { HeldValue, ParameterType, ParameterValues } from '../values/types.js';
import { Accessors } from './accessors.js';
import { capitalize, toDescription } from './description.js';
import type { FieldsOf, InputsOf, Typed } from './fields.js';
import {
  EMPTY_LAYOUT,
  toSlot,
  toTraits,
  type BagContent,
  type Layout,
  type ParameterDescription,
  type Slot,
} from './layout.js';
import { ParameterBag, type ParameterBagInit } from './parameter-bag.js';
import { Parameter, type ParameterInit } from './parameter.js';
import { listOf, readRows, toRowValues, writeRows } from './rows.js';
import { checkRules } from './rules.js';
import { checked, exposed, Faults } from './slot-values.js';
import { tellWatchers } from './watching.js';

/** The bag that is meant when none is named. */
export const PARAMETERS = 'parameters';

/** Names a parameter: its id in the bag `parameters`, or a bag's id and its own. */
export type ParameterAt = [id: string] | [bagId: string, id: string];

const NO_VALUES: HeldValue[] = [];
const BAG_CONTENTS: readonly BagContent[] = ['Fields', 'Rows', 'Keys'];

/** The bags and parameters of an element. Copies share the layout and the values until one of them is changed. */
export abstract class ParameterContainer extends Accessors<ParameterAt> {
  /** @internal */
  declare _layout: Layout;
  /** @internal */
  declare _values: HeldValue[];
  /** @internal `shared` means writable, with values that another element holds too. So does `watched`: see `watchOnce`. */
  declare _access: 'own' | 'shared' | 'watched' | 'readOnly';

  constructor() {
    super();
    this._layout = EMPTY_LAYOUT;
    this._values = NO_VALUES;
    this._access = 'shared';
  }

  abstract get locator(): string;

  /** Committed elements are read-only; `getClone` gives a writable copy. */
  get isReadOnly(): boolean {
    return this._access === 'readOnly';
  }

  /**
   * The value of the parameter with this id, in the bag `parameters` or else in the only bag that has one. It is null if
   * the parameter is unset. A list of rows comes as frozen objects.
   */
  get<E extends Typed, K extends keyof FieldsOf<E> & string>(this: E, id: K): FieldsOf<E>[K];
  get(id: string): unknown {
    const list = listOf(this._layout, id);
    if (list) return Object.freeze(readRows(this, list, exposed).map((row) => Object.freeze(row)));
    const slot = this.slotOfField(id);
    return exposed(slot, this._values[slot.position]!);
  }

  /** Changes the parameter that `get` reads. */
  set<E extends Typed, K extends keyof FieldsOf<E> & string>(
    this: E,
    id: K,
    value: FieldsOf<E>[K] | InputsOf<E>[K & keyof InputsOf<E>],
  ): E;
  set(id: string, value: unknown): this {
    const list = listOf(this._layout, id);
    if (list) {
      const faults = new Faults();
      const rows = toRowValues(this, list, value, faults, checked);
      faults.throwAny(this.locator);
      writeRows(this, list, rows);
    } else this._assign(this.slotOfField(id), value);
    return this;
  }

  /** In the order in which they were added. */
  get parameterBags(): ParameterBag[] {
    return Array.from(this._layout.bags.keys(), (id) => new ParameterBag(this, id));
  }

  hasParameterBag(id: string): boolean {
    return this._layout.bags.has(id);
  }

  getParameterBag<A extends boolean = false>(id: string, assertExists?: A): Found<ParameterBag, A> {
    if (this._layout.bags.has(id)) return new ParameterBag(this, id);
    if (assertExists) throw this.missingBag(id);
    return undefined as Found<ParameterBag, A>;
  }

  addParameterBag({ id, name, type = 'Parameters', parameters = [], holds, rules }: ParameterBagInit): ParameterBag {
    checkLabel(id, 'id');
    this._editLayout().addBag({
      id,
      name: checkLabel(name ?? capitalize(id), 'name'),
      type: checkLabel(type, 'type'),
      holds: holds && oneOf(BAG_CONTENTS, holds, 'what a bag can hold'),
      rules: checkRules(rules),
    });
    try {
      for (const parameter of parameters) this.addParameter(id, parameter);
    } catch (error) {
      this.removeParameterBag(id);
      throw error;
    }
    return new ParameterBag(this, id);
  }

  /** Tells whether it was there. */
  removeParameterBag(id: string): boolean {
    return this._editLayout().bags.delete(id);
  }

  hasParameter(...at: ParameterAt): boolean {
    return this.slotAt(at) !== undefined;
  }

  /** Whether the parameter exists and holds more than its type's empty value. */
  isParamSet(...at: ParameterAt): boolean {
    const slot = this.slotAt(at);
    return slot !== undefined && !isEmptyValue(this._values[slot.position]!);
  }

  getParameter<A extends boolean = false>(id: string, assertExists?: A): Found<Parameter, A>;
  getParameter<A extends boolean = false>(bagId: string, id: string, assertExists?: A): Found<Parameter, A>;
  getParameter(first: string, second?: string | boolean, third?: boolean): Parameter | undefined {
    const [bagId, id, assertExists] = typeof second === 'string' ? [first, second, third] : [PARAMETERS, first, second];
    if (this._layout.slot(bagId, id)) return new Parameter(this, bagId, id);
    if (!assertExists) return undefined;
    const hint = didYouMean(id, this._layout.bags.get(bagId)?.slots.keys() ?? []);
    throw new NotFoundError(`${this.locator} has no parameter ${quote(id)} in the bag ${quote(bagId)}.${hint}`);
  }

  /** The bag must exist, unless it is `parameters`. */
  addParameter(...args: [init: ParameterInit] | [bagId: string, init: ParameterInit]): Parameter {
    const [bagId, init] = args.length === 1 ? [PARAMETERS, args[0]] : args;
    const type = parseParameterType(init.type);
    const description = Object.assign(toDescription(init), { type }, toTraits(type, init));
    const blank = description.optional ? null : PARAMETER_CODECS[type].empty;
    this.addSlot(bagId, description, init.value === undefined ? blank : init.value);
    return new Parameter(this, bagId, description.id);
  }

  /** Tells whether it was there. */
  removeParameter(...at: ParameterAt): boolean {
    const [bagId, id] = at.length === 1 ? [PARAMETERS, at[0]] : at;
    return this._editLayout().bags.get(bagId)?.slots.delete(id) ?? false;
  }

  /** Takes the value of the same parameter from another element. Both must have it. */
  copyParameterValue(source: ParameterContainer, ...at: ParameterAt): this {
    const [bagId, id] = at.length === 1 ? [PARAMETERS, at[0]] : at;
    const [to, from] = [this.getParameter(bagId, id, true), source.getParameter(bagId, id, true)];
    if (from.isUnset && to.optional) to.unset();
    else to.value = from.value;
    return this;
  }

  protected read<T extends ParameterType>(type: T, at: ParameterAt): ParameterValues[T] {
    return at.length === 1 ? this._read(type, PARAMETERS, at[0]) : this._read(type, at[0], at[1]);
  }

  protected write(type: ParameterType, args: readonly unknown[]): this {
    if (args.length === 2) this._write(type, PARAMETERS, args[0] as string, args[1]);
    else this._write(type, args[0] as string, args[1] as string, args[2]);
    return this;
  }

  /** @internal */
  _read<T extends ParameterType>(type: T, bagId: string, id: string): ParameterValues[T] {
    const slot = this._layout.slot(bagId, id);
    if (slot && slot.type !== type) this.assertInterchangeable(slot, type);
    return expose(
      type,
      slot ? (this._values[slot.position] ?? slot.codec.empty) : PARAMETER_CODECS[type].empty,
    ) as ParameterValues[T];
  }

  /** @internal */
  _write(type: ParameterType, bagId: string, id: string, value: unknown): void {
    const slot = this._layout.slot(bagId, id);
    if (!slot) {
      const { defaultScale, mostScale } = DECIMAL_LIMITS;
      const fitting = (): number =>
        Math.min(Math.max(Decimal.of(value as DecimalInput).scale, defaultScale), mostScale);
      const traits = toTraits(type, { scale: type === 'Decimal' ? fitting() : undefined });
      return this.addSlot(bagId, { type, ...toDescription({ id }), ...traits }, value);
    }
    if (slot.type !== type) this.assertInterchangeable(slot, type);
    this._assign(slot, value);
  }

  /** @internal */
  _assign(slot: Slot, value: unknown): void {
    this._editValues()[slot.position] = checked(slot, value);
  }

  /** @internal */
  _assertWritable(): void {
    if (this._access === 'watched') tellWatchers(this);
    if (this._access !== 'readOnly') return;
    throw new UsageError(`${this.locator} is read-only. Get it from a writing transaction, or use getClone(true).`);
  }

  /** @internal */
  _editValues(): HeldValue[] {
    if (this._access !== 'own') {
      this._assertWritable();
      this._values = this._values.slice();
      this._access = 'own';
    }
    return this._values;
  }

  /** @internal */
  _editLayout(): Layout {
    this._assertWritable();
    if (this._layout.signature !== undefined) this._layout = this._layout.editableCopy();
    return this._layout;
  }

  /** @internal Gives up the sole ownership of layout and values, so that a copy can hold them too. */
  _share(): void {
    if (this._layout.signature === undefined) {
      ({ layout: this._layout, values: this._values } = this._layout.share(this._values));
    }
    if (this._access === 'own') this._access = 'shared';
  }

  private addSlot(bagId: string, description: ParameterDescription, value: unknown): void {
    const raw = checked(toSlot(description, 0), value);
    if (!this._layout.bags.has(bagId)) {
      if (bagId !== PARAMETERS) throw this.missingBag(bagId);
      this.addParameterBag({ id: PARAMETERS });
    }
    const layout = this._editLayout();
    this._editValues()[layout.addSlot(layout.bags.get(bagId)!, description).position] = raw;
  }

  private slotAt(at: ParameterAt): Slot | undefined {
    return at.length === 1 ? this._layout.slot(PARAMETERS, at[0]) : this._layout.slot(at[0], at[1]);
  }

  private slotOfField(id: string): Slot {
    const preferred = this._layout.slot(PARAMETERS, id);
    if (preferred) return preferred;
    const bags = [...this._layout.bags.values()].filter((bag) => this._layout.isPlain(bag));
    const holders = bags.filter((bag) => bag.slots.has(id));
    if (holders.length === 1) return holders[0]!.slots.get(id)!;
    if (holders.length > 1) {
      throw new UsageError(`${this.locator} has ${quote(id)} in several bags. Use getParameter with the bag's id.`);
    }
    const known = bags.flatMap((bag) => [...bag.slots.keys()]);
    throw new UsageError(`${this.locator} has no parameter ${quote(id)}.${didYouMean(id, known)}`);
  }

  private assertInterchangeable(slot: Slot, type: ParameterType): void {
    if (slot.codec === PARAMETER_CODECS[type]) return;
    throw new UsageError(`The parameter ${quote(slot.id)} of ${this.locator} has the type ${slot.type}, not ${type}.`);
  }

  private missingBag(id: string): NotFoundError {
    return new NotFoundError(`${this.locator} has no bag ${quote(id)}.${didYouMean(id, this._layout.bags.keys())}`);
  }
}
