// Brings an element to the shape of its template, where that loses nothing.
import { quote, type Violation } from '@strolch/errors';
import { NONE } from '../elements/description.js';
import type { RootElement } from '../elements/kinds.js';
import type { Slot } from '../elements/layout.js';
import { sameValue } from '../values/codecs.js';
import { convertValue } from '../values/conversion.js';
import type { HeldValue } from '../values/types.js';
import { heldAt } from './holdings.js';
import { violationAt, violationsIn } from './judging.js';
import type { Schema } from './schema.js';
import { shapeOf, type Place, type Source } from './shape.js';
import { isBlank } from './value-rules.js';

/**
 * Adds the fields that a writable element lacks, carries over renamed ones and converts types. If a value does not
 * survive that, the element stays as it is, and the faults are given. A value in another unit is such a fault, unless it
 * is the template that has changed, and the element `isStored`.
 */
export function fitToSchema(schema: Schema, element: RootElement, isStored = false): Violation[] {
  element._share();
  settleDoubles(schema, element);
  const faults = settleMismatches(schema, element);
  const { layout, places } = shapeOf(schema, element._layout);
  const values = places.map((place) => {
    const value = valueFor(place, element._values);
    const { from, slot, field, path } = place;
    if (!from || !field || value === null) return value ?? null;
    const refuse = (message: string): void =>
      void faults.push(
        violationAt(element, path!, from, element._values[from.position]!, { rule: 'type', message }, slot.hidden),
      );
    if (value === undefined) refuse(`It cannot become ${nameOfType(slot)} without loss.`);
    else if (!isStored && from.uom !== slot.uom && from.uom !== NONE && slot.uom !== NONE && !isBlank(slot, value))
      refuse(`It is given as ${quote(from.uom)}, but the template has ${quote(slot.uom)}.`);
    return value ?? null;
  });
  const isSame = layout === element._layout && values.every((value, at) => sameValue(value, element._values[at]!));
  if (faults.length === 0 && isSame) return faults;
  // A copy tells what else is wrong with one that does not fit.
  const fitted = faults.length === 0 ? element : element.getClone();
  fitted._assertWritable();
  fitted._layout = layout;
  fitted._values = values;
  if (fitted === element) return faults;
  const named = new Set(faults.map(({ field }) => field));
  return [...faults, ...violationsIn(schema, fitted, undefined).filter(({ field }) => !named.has(field))];
}

/** Undefined if the value does not survive. */
function valueFor({ slot, from, field }: Place, values: readonly HeldValue[]): HeldValue | undefined {
  if (!from) return field ? field.initial : slot.optional ? null : slot.codec.empty;
  const value = values[from.position] as HeldValue;
  if (!field || (from.codec === slot.codec && from.optional === slot.optional)) return value;
  if (value === null || isBlank(from, value)) {
    if (slot.optional) return null;
    if (value === null || from.codec !== slot.codec) return field.initial;
  }
  return from.codec === slot.codec ? value : convertValue(value, from.type, slot);
}

/**
 * Of a field that is there under two ids, the one that says nothing gives way. If both have values, the former is set
 * aside, or it would take over as soon as the field is unset or set to its default.
 */
function settleDoubles(schema: Schema, element: RootElement): void {
  const { doubles } = shapeOf(schema, element._layout);
  const values = [...(doubles.length > 0 ? element._values : [])];
  const valueOf = ({ position }: Slot): HeldValue => values[position] as HeldValue;
  for (const { field, present, former } of doubles) {
    let needless = former;
    if (!isBlank(former.slot, valueOf(former.slot))) {
      const value = valueOf(present.slot);
      if (isBlank(present.slot, value) || sameValue(value, field.initial)) needless = present;
      else setAside(element, former);
    }
    element.removeParameter(needless.bagId, needless.slot.id);
  }
  element._share();
}

function setAside(element: RootElement, { bagId, slot }: Source): void {
  const id = `${slot.id}-former`;
  element.removeParameter(bagId, id);
  element.addParameter(bagId, { ...element.getParameter(bagId, slot.id, true).toInit(), id });
}

/** Rows and a parameter do not convert into each other, so the one that is no longer wanted must be empty. */
function settleMismatches(schema: Schema, element: RootElement): Violation[] {
  const { notRows, notParameters } = shapeOf(schema, element._layout);
  const faults: Violation[] = [];
  for (const { bagId, slot } of notRows) {
    const value = heldAt(element, { bagId, id: slot.id });
    const breach = { rule: 'type', message: 'It cannot become rows without loss.' } as const;
    if (isBlank(slot, value)) element.removeParameter(bagId, slot.id);
    else faults.push(violationAt(element, slot.id, slot, value, breach));
  }
  for (const { id, slot } of notParameters) {
    const count = element._layout.rowsOf(id).length;
    const message = `It cannot become ${nameOfType(slot)} without loss.`;
    if (count === 0) element.removeParameterBag(id);
    else faults.push({ locator: element.locator, field: id, rule: 'type', value: `${count} rows`, message });
  }
  element._share();
  return faults;
}

function nameOfType({ type, scale }: Slot): string {
  return `${/^I/.test(type) ? 'an' : 'a'} ${type}${scale === undefined ? '' : ` with ${scale} decimals`}`;
}
