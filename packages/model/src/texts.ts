import type { RootElement } from './elements/kinds.js';
import type { BagLayout, Layout, Slot } from './elements/layout.js';
import { RELATIONS, targetOf } from './elements/relations.js';
import { KEYS } from './templates/schema.js';

type TextSlots = Readonly<Record<'readable' | 'all', readonly Slot[]>>;

const TEXT_SLOTS = new WeakMap<Layout, TextSlots>();

/**
 * The name of an element, and the text in its parameters, lists and rows. With `readableOnly` that is what people read
 * there, and otherwise also what is hidden, and the ids in references outside the bag `relations`.
 */
export function textsOf(element: RootElement, readableOnly: boolean): string[] {
  const texts = [element.name];
  for (const slot of textSlotsOf(element._layout)[readableOnly ? 'readable' : 'all']) {
    const value = element._values[slot.position] as string | readonly string[] | null;
    if (typeof value === 'string') texts.push(value);
    else if (value) for (const item of value) texts.push(item);
  }
  return texts;
}

function textSlotsOf(layout: Layout): TextSlots {
  let slots = TEXT_SLOTS.get(layout);
  if (slots) return slots;
  const bags = [...layout.bags.values()].filter(({ id }) => id !== RELATIONS && id !== KEYS);
  const textIn = (bag: BagLayout): Slot[] =>
    [...bag.slots.values()].filter(({ type }) => type === 'String' || type === 'Text' || type === 'StringList');
  const filled = bags.filter(({ holds }) => holds !== 'Rows').flatMap(textIn);
  slots = { readable: filled.filter((slot) => !slot.hidden && !targetOf(slot)), all: bags.flatMap(textIn) };
  // A layout without a signature may still be edited.
  if (layout.signature !== undefined) TEXT_SLOTS.set(layout, slots);
  return slots;
}
