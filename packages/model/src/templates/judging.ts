// The rules that an element keeps or breaks by itself, and against its former state.
import type { Violation } from '@strolch/errors';
import type { RootElement } from '../elements/kinds.js';
import type { Slot } from '../elements/layout.js';
import { sameValue } from '../values/codecs.js';
import type { HeldValue } from '../values/types.js';
import type { Schema, SchemaField } from './schema.js';
import { shapeOf } from './shape.js';
import { isBlank, type Breach } from './value-rules.js';

const LONGEST_VALUE = 200;

/** The element must have been fitted to the schema. */
export function violationsIn(schema: Schema, element: RootElement, before: RootElement | undefined): Violation[] {
  const { places, counts } = shapeOf(schema, element._layout);
  const violations: Violation[] = [];
  for (const { position, slot, field, path } of places) {
    if (!field || path === undefined) continue;
    const value = element._values[position] as HeldValue;
    const breach = (before && breachOfFixed(field, value, before)) ?? field.check?.(value);
    if (breach) violations.push(violationAt(element, path, slot, value, breach));
  }
  for (const [{ header, checkCount }, count] of counts) {
    const breach = checkCount!(count);
    if (breach) violations.push({ locator: element.locator, field: header.id, value: `${count} rows`, ...breach });
  }
  return violations;
}

/** Whether an update is right by what it changes alone, since that concerns no other element and breaks no rule. */
export function isPlainUpdate(schema: Schema, element: RootElement, before: RootElement): boolean {
  if (element._layout !== before._layout) return false;
  const { layout, places } = shapeOf(schema, element._layout);
  if (layout !== element._layout) return false;
  const [values, former] = [element._values, before._values];
  for (let position = 0; position < values.length; position++) {
    const value = values[position] as HeldValue;
    if (Object.is(value, former[position])) continue;
    const { field, path } = places[position]!;
    if (path === undefined || (field && (schema.involved.has(field) || field.check?.(value)))) return false;
  }
  return true;
}

export function violationAt(
  { locator }: RootElement,
  field: string,
  slot: Slot,
  value: HeldValue,
  { rule, message }: Breach,
  hidden = slot.hidden,
): Violation {
  if (hidden) return { locator, field, rule, message };
  const text = value === null ? null : slot.codec.format(value);
  return {
    locator,
    field,
    rule,
    value: text && text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text,
    message,
  };
}

function breachOfFixed(
  { rules, bagId, id, slot }: SchemaField,
  value: HeldValue,
  before: RootElement,
): Breach | undefined {
  const former = (rules.fixed ?? rules.sequence) ? before._layout.slot(bagId, id) : undefined;
  if (former?.codec !== slot.codec) return undefined;
  const was = before._values[former.position] as HeldValue;
  return isBlank(former, was) || sameValue(was, value)
    ? undefined
    : { rule: 'fixed', message: 'It cannot change once it is set.' };
}
