import { NotFoundError, ValidationError } from '@strolch/errors';
import { inField } from '../checks.js';
import { toLocator } from '../locator.js';
import { expose, isEmptyValue } from '../values/codecs.js';
import type { ParameterType, ParameterValue, ParameterValues } from '../values/types.js';
import type { ParameterContainer } from './container.js';
import { toDescription, type Description, type DescriptionInit } from './description.js';
import { statedTraits, toSlot, type ParameterTraits, type Slot } from './layout.js';
import type { Rules } from './rules.js';
import { meansUnset } from './slot-values.js';

/** A parameter to add. Without a value, it is unset if it is optional, and otherwise gets its type's empty one. */
export type ParameterInit = {
  [T in ParameterType]: DescriptionInit &
    ParameterTraits & { readonly type: T; readonly value?: ParameterValues[T] | undefined };
}[ParameterType];

/** A handle on one parameter of an element. It holds nothing itself: reads and changes go to the element. */
export class Parameter implements Description {
  readonly objectType = 'Parameter';

  /** @internal */
  constructor(
    private readonly owner: ParameterContainer,
    readonly bagId: string,
    readonly id: string,
  ) {}

  get name(): string {
    return this.slot.name;
  }

  get type(): ParameterType {
    return this.slot.type;
  }

  get interpretation(): string {
    return this.slot.interpretation;
  }

  get uom(): string {
    return this.slot.uom;
  }

  get hidden(): boolean {
    return this.slot.hidden;
  }

  get index(): number {
    return this.slot.index;
  }

  /** The decimals of a Decimal. */
  get scale(): number | undefined {
    return this.slot.scale;
  }

  /** Whether it may be unset. */
  get optional(): boolean {
    return this.slot.optional === true;
  }

  /** What a template asks of it. */
  get rules(): Rules {
    return this.slot.rules ?? {};
  }

  get locator(): string {
    return `${this.owner.locator}/${toLocator('Bag', this.bagId, this.id)}`;
  }

  /** While it is unset, this is its type's empty value. */
  get value(): ParameterValue {
    const { type, position, codec } = this.slot;
    return expose(type, this.owner._values[position] ?? codec.empty);
  }

  set value(value: ParameterValue) {
    this.owner._assign(this.slot, value);
  }

  get isUnset(): boolean {
    return this.owner._values[this.slot.position] === null;
  }

  unset(): this {
    if (!this.optional) throw new ValidationError(`${this.id}: It cannot be unset.`, { field: this.id });
    this.owner._assign(this.slot, null);
    return this;
  }

  /** The text form, as in XML. It is empty while the parameter is unset. */
  get valueAsString(): string {
    const { codec, position } = this.slot;
    return this.isUnset ? '' : codec.format(this.owner._values[position]!);
  }

  set valueAsString(text: string) {
    const { slot } = this;
    try {
      this.owner._assign(slot, meansUnset(slot, text) ? null : slot.codec.parse(text));
    } catch (error) {
      throw inField(this.id, error);
    }
  }

  /** Whether it is unset or holds its type's empty value, which 0 and false are. */
  get isEmpty(): boolean {
    return isEmptyValue(this.owner._values[this.slot.position]!);
  }

  /** Changes the name, interpretation, uom, hidden flag or index. */
  describe(changes: Omit<DescriptionInit, 'id'>): this {
    const { slot } = this;
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    const changed = toSlot({ ...slot, ...toDescription({ ...slot, ...given, id: this.id }) }, slot.position);
    this.owner._editLayout().bags.get(this.bagId)!.slots.set(this.id, changed);
    return this;
  }

  /** What `addParameter` needs to make a copy of it elsewhere. */
  toInit(): ParameterInit {
    const { id, name, type, interpretation, uom, hidden, index } = this;
    const value = this.isUnset ? undefined : this.value;
    return { id, name, type, interpretation, uom, hidden, index, value, ...statedTraits(this.slot) } as ParameterInit;
  }

  private get slot(): Slot {
    const slot = this.owner._layout.slot(this.bagId, this.id);
    if (!slot) throw new NotFoundError(`${this.locator} has been removed.`);
    return slot;
  }
}
