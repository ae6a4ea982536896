import { UsageError } from '@strolch/errors';
import { checkLabel, MODEL_LIMITS } from '../checks.js';
import type { RootElement } from '../elements/kinds.js';
import { toSlot, type Layout } from '../elements/layout.js';
import { newId } from '../ids.js';

/** The type of templates. A template's id is the type of the elements made from it. */
export const TEMPLATE = 'Template';

/** For each shared layout, the same without rules. That is itself if it has none. */
const plainLayouts = new WeakMap<Layout, Layout>();

/**
 * A new, writable element with the template's parameters and values. That of a defined template has its id as its name,
 * and as an Order the present time as its date.
 */
export function fromTemplate<E extends RootElement>(template: E, id: string = newId()): E {
  if (template.type !== TEMPLATE) throw new UsageError(`${template.locator} is not of the type ${TEMPLATE}.`);
  const element = template.getClone() as E;
  element._type = checkLabel(template.id, 'type', MODEL_LIMITS.typeLength);
  element._layout = withoutRules(element._layout);
  element.id = id;
  if (element._isDefined) {
    element.name = id;
    if (element.objectType === 'Order') element.date = new Date();
  }
  return element;
}

/** Whether it is a template that sets a rule or is defined, and so is the schema of its type. */
export function hasRules(element: RootElement | undefined): element is RootElement {
  if (element?.type !== TEMPLATE || element.id === TEMPLATE) return false;
  for (const { holds, rules, slots } of element._layout.bags.values())
    if ((holds ?? rules) || [...slots.values()].some((slot) => slot.rules)) return true;
  return false;
}

function withoutRules(layout: Layout): Layout {
  let plain = plainLayouts.get(layout);
  if (plain) return plain;
  const copy = layout.editableCopy();
  for (const bag of layout.bags.values()) {
    const slots = Array.from(
      bag.slots,
      ([id, slot]) => [id, toSlot({ ...slot, rules: undefined }, slot.position)] as const,
    );
    copy.bags.set(bag.id, { ...bag, rules: undefined, slots: new Map(slots) });
  }
  plainLayouts.set(layout, (plain = copy.share([]).layout));
  return plain;
}
