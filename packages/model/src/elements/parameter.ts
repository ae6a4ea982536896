import { NotFoundError } from '@strolch/errors';
import { inField } from '../checks.js';
import { toLocator } from '../locator.js';
import { expose, isEmptyValue } from '../values/codecs.js';
import type { ParameterType, ParameterValue, ParameterValues } from '../values/types.js';
import type { ParameterContainer } from './container.js';
import { toDescription, type Description, type DescriptionInit } from './description.js';
import { toSlot, type Slot } from './layout.js';

/** A parameter to add. Without a value, it gets its type's empty one. */
export type ParameterInit = {
  [T in ParameterType]: DescriptionInit & { readonly type: T; readonly value?: ParameterValues[T] | undefined };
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

  get locator(): string {
    return `${this.owner.locator}/${toLocator('Bag', this.bagId, this.id)}`;
  }

  get value(): ParameterValue {
    const { type, position } = this.slot;
    return expose(type, this.owner._values[position]!);
  }

  set value(value: ParameterValue) {
    this.owner._assign(this.slot, value);
  }

  /** The text form, as in XML. */
  get valueAsString(): string {
    const { codec, position } = this.slot;
    return codec.format(this.owner._values[position]!);
  }

  set valueAsString(text: string) {
    const { slot } = this;
    try {
      this.owner._assign(slot, slot.codec.parse(text));
    } catch (error) {
      throw inField(this.id, error);
    }
  }

  /** Whether it holds its type's empty value, which 0 and false are. */
  get isEmpty(): boolean {
    return isEmptyValue(this.owner._values[this.slot.position]!);
  }

  /** Changes the name, interpretation, uom, hidden flag or index. */
  describe(changes: Omit<DescriptionInit, 'id'>): this {
    const { slot } = this;
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    const changed = toSlot({ ...toDescription({ ...slot, ...given, id: this.id }), type: slot.type }, slot.position);
    this.owner._editLayout().bags.get(this.bagId)!.slots.set(this.id, changed);
    return this;
  }

  /** What `addParameter` needs to make a copy of it elsewhere. */
  toInit(): ParameterInit {
    const { id, name, type, interpretation, uom, hidden, index, value } = this;
    return { id, name, type, interpretation, uom, hidden, index, value } as ParameterInit;
  }

  private get slot(): Slot {
    const slot = this.owner._layout.slot(this.bagId, this.id);
    if (!slot) throw new NotFoundError(`${this.locator} has been removed.`);
    return slot;
  }
}
