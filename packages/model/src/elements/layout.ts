import { AlreadyExistsError, quote } from '@strolch/errors';
import { PARAMETER_CODECS, parseParameterType, type Codec } from '../values/codecs.js';
import type { ParameterType, RawValue } from '../values/types.js';
import { NONE, type Description } from './description.js';

export interface ParameterDescription extends Description {
  readonly type: ParameterType;
}

export interface Slot extends ParameterDescription {
  /** Where an element holds this parameter's value. */
  readonly position: number;
  readonly codec: Codec;
}

export interface BagHeader {
  readonly id: string;
  readonly name: string;
  readonly type: string;
}

export interface BagLayout extends BagHeader {
  readonly slots: Map<string, Slot>;
}

type SlotTuple = [
  id: string,
  name: string,
  type: string,
  interpretation?: string,
  uom?: string,
  hidden?: boolean,
  index?: number,
];
type BagTuple = [id: string, name: string, type: string, slots: SlotTuple[]];

/** Forgetting a layout only costs a second copy of it, so the table is simply emptied when it is full. */
const TABLE_CHARACTERS = 4_000_000;
const table = new Map<string, Layout>();
let tableCharacters = 0;

/**
 * The bags and parameters of an element, without the values. Elements of the same shape share one layout, and hold
 * only an array of values. A layout is either shared and immutable, or belongs to one element, which edits it in place.
 */
export class Layout {
  readonly bags = new Map<string, BagLayout>();
  /** The JSON text that describes a shared layout in full. Stores keep it, so its form is part of their format. */
  signature: string | undefined;
  /** How many positions have been given out. */
  size = 0;

  static fromSignature(signature: string): Layout {
    const known = table.get(signature);
    if (known) return known;
    const layout = new Layout();
    for (const [bagId, bagName, bagType, slots] of JSON.parse(signature) as BagTuple[]) {
      const bag = layout.addBag({ id: bagId, name: bagName, type: bagType });
      for (const [id, name, type, interpretation = NONE, uom = NONE, hidden = false, index = 0] of slots) {
        layout.addSlot(bag, { id, name, type: parseParameterType(type), interpretation, uom, hidden, index });
      }
    }
    layout.signature = signature;
    if ((tableCharacters += signature.length) > TABLE_CHARACTERS) {
      table.clear();
      tableCharacters = signature.length;
    }
    table.set(signature, layout);
    return layout;
  }

  slot(bagId: string, id: string): Slot | undefined {
    return this.bags.get(bagId)?.slots.get(id);
  }

  addBag({ id, name, type }: BagHeader): BagLayout {
    if (this.bags.has(id)) throw new AlreadyExistsError(`There is already a bag ${quote(id)}.`);
    const bag = { id, name, type, slots: new Map<string, Slot>() };
    this.bags.set(id, bag);
    return bag;
  }

  addSlot(bag: BagLayout, description: ParameterDescription): Slot {
    if (bag.slots.has(description.id)) {
      throw new AlreadyExistsError(`The bag ${quote(bag.id)} already has a parameter ${quote(description.id)}.`);
    }
    const slot = toSlot(description, this.size++);
    bag.slots.set(slot.id, slot);
    return slot;
  }

  editableCopy(): Layout {
    const copy = new Layout();
    for (const bag of this.bags.values()) copy.bags.set(bag.id, { ...bag, slots: new Map(bag.slots) });
    copy.size = this.size;
    return copy;
  }

  /** The shared layout of this shape, and the values in its positions, which follow the order of the bags. */
  share(values: readonly RawValue[]): { layout: Layout; values: RawValue[] } {
    const bags = [...this.bags.values()].map((bag) => ({ bag, slots: [...bag.slots.values()] }));
    const tuples = bags.map(({ bag, slots }): BagTuple => [bag.id, bag.name, bag.type, slots.map(toTuple)]);
    return {
      layout: Layout.fromSignature(JSON.stringify(tuples)),
      values: bags.flatMap(({ slots }) => slots).map((slot) => values[slot.position]!),
    };
  }
}

export function toSlot(description: ParameterDescription, position: number): Slot {
  const { id, name, type, interpretation, uom, hidden, index } = description;
  return { id, name, type, interpretation, uom, hidden, index, position, codec: PARAMETER_CODECS[type] };
}

function toTuple({ id, name, type, interpretation, uom, hidden, index }: Slot): SlotTuple {
  if (hidden || index !== 0) return [id, name, type, interpretation, uom, hidden, index];
  return interpretation === NONE && uom === NONE ? [id, name, type] : [id, name, type, interpretation, uom];
}

export const EMPTY_LAYOUT: Layout = Layout.fromSignature('[]');
