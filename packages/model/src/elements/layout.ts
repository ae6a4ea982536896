import { AlreadyExistsError, quote, ValidationError } from '@strolch/errors';
import { codecOf, DECIMAL_LIMITS, parseParameterType, type Codec } from '../values/codecs.js';
import type { HeldValue, ParameterType } from '../values/types.js';
import { NONE, type Description } from './description.js';
import { checkRules, type Rules } from './rules.js';

/** What a parameter has beyond Java's. */
export interface ParameterTraits {
  /** The decimals of a Decimal. Defaults to 2. */
  readonly scale?: number | undefined;
  /** Whether it may be unset. Defaults to true for a Decimal, a Day, and one that is required. */
  readonly optional?: boolean | undefined;
  /** They count only in a template. */
  readonly rules?: Rules | undefined;
}

/**
 * `Fields` are those of a defined template. `Rows` is the blank row of a list, whose rows are the bags that have its id
 * as their type. `Keys` are what the commit derives for the indexes of rules.
 */
export type BagContent = 'Fields' | 'Rows' | 'Keys';

/** What a bag has beyond Java's. */
export interface BagTraits {
  readonly holds?: BagContent | undefined;
  /** They count only in a template. */
  readonly rules?: Rules | undefined;
}

export interface ParameterDescription extends Description, ParameterTraits {
  readonly type: ParameterType;
}

export interface Slot extends ParameterDescription {
  /** Where an element holds this parameter's value. */
  readonly position: number;
  readonly codec: Codec;
}

export interface BagHeader extends BagTraits {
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
  traits?: ParameterTraits,
];
type BagTuple = [id: string, name: string, type: string, slots: SlotTuple[], traits?: BagTraits];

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
    for (const [bagId, bagName, bagType, slots, ofBag] of JSON.parse(signature) as BagTuple[]) {
      const bag = layout.addBag({
        id: bagId,
        name: bagName,
        type: bagType,
        holds: ofBag?.holds,
        rules: checkRules(ofBag?.rules),
      });
      for (const [id, name, type, interpretation = NONE, uom = NONE, hidden = false, index = 0, traits] of slots) {
        const [known, { scale, optional, rules }] = [parseParameterType(type), traits ?? {}];
        layout.addSlot(bag, {
          id,
          name,
          type: known,
          interpretation,
          uom,
          hidden,
          index,
          scale,
          optional,
          rules: checkRules(rules),
        });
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

  /** Whether the bag is a row of a list. */
  isRow(bag: BagHeader): boolean {
    return bag.holds === undefined && this.bags.get(bag.type)?.holds === 'Rows';
  }

  /** Whether the bag's parameters are values of the element itself, and not of its rows or derived. */
  isPlain(bag: BagHeader): boolean {
    return bag.holds === 'Fields' || (bag.holds === undefined && !this.isRow(bag));
  }

  /** The rows of a list. XML keeps no order of bags, so their ids tell it. */
  rowsOf(listId: string): BagLayout[] {
    return [...this.bags.values()]
      .filter(({ type, holds }) => type === listId && holds === undefined)
      .sort((a, b) => a.id.length - b.id.length || (a.id < b.id ? -1 : 1));
  }

  addBag({ id, name, type, holds, rules }: BagHeader): BagLayout {
    if (this.bags.has(id)) throw new AlreadyExistsError(`There is already a bag ${quote(id)}.`);
    const bag = { id, name, type, holds, rules, slots: new Map<string, Slot>() };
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
  share(values: readonly HeldValue[]): { layout: Layout; values: HeldValue[] } {
    const bags = [...this.bags.values()].map((bag) => ({ bag, slots: [...bag.slots.values()] }));
    const tuples = bags.map(({ bag: { id, name, type, holds, rules }, slots }): BagTuple =>
      (holds ?? rules) ? [id, name, type, slots.map(toTuple), { holds, rules }] : [id, name, type, slots.map(toTuple)],
    );
    return {
      layout: Layout.fromSignature(JSON.stringify(tuples)),
      values: bags.flatMap(({ slots }) => slots).map((slot) => values[slot.position]!),
    };
  }
}

export function toSlot(description: ParameterDescription, position: number): Slot {
  const { id, name, type, interpretation, uom, hidden, index, scale, optional = false, rules } = description;
  return {
    id,
    name,
    type,
    interpretation,
    uom,
    hidden,
    index,
    scale,
    optional,
    rules,
    position,
    codec: codecOf(type, scale),
  };
}

/** Checks them, and fills in the defaults. */
export function toTraits(type: ParameterType, given: ParameterTraits): ParameterTraits {
  const { defaultScale, mostScale } = DECIMAL_LIMITS;
  const rules = checkRules(given.rules);
  const { scale = type === 'Decimal' ? defaultScale : undefined, optional = isOptionalByDefault(type, rules) } = given;
  if (scale !== undefined && (type !== 'Decimal' || !Number.isInteger(scale) || scale < 0 || scale > mostScale))
    throw new ValidationError(`Only a Decimal has a scale, and that is from 0 to ${mostScale}.`, { field: 'scale' });
  if (typeof optional !== 'boolean')
    throw new ValidationError(`optional must be true or false, not ${quote(optional)}.`, { field: 'optional' });
  return { scale, optional, rules };
}

/** Those that `toTraits` needs to be told. Undefined if there are none. */
export function statedTraits({ type, scale, optional, rules }: ParameterDescription): ParameterTraits | undefined {
  const statesOptional = optional === true || isOptionalByDefault(type, rules);
  if (!statesOptional && !rules) return undefined;
  return { ...(scale !== undefined && { scale }), ...(statesOptional && { optional }), ...(rules && { rules }) };
}

function isOptionalByDefault(type: ParameterType, rules: Rules | undefined): boolean {
  return type === 'Decimal' || type === 'Day' || rules?.required === true;
}

function toTuple(slot: Slot): SlotTuple {
  const { id, name, type, interpretation, uom, hidden, index } = slot;
  const traits = statedTraits(slot);
  if (traits) return [id, name, type, interpretation, uom, hidden, index, traits];
  if (hidden || index !== 0) return [id, name, type, interpretation, uom, hidden, index];
  return interpretation === NONE && uom === NONE ? [id, name, type] : [id, name, type, interpretation, uom];
}

export const EMPTY_LAYOUT: Layout = Layout.fromSignature('[]');
