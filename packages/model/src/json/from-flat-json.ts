import { quote, UsageError, ValidationError } from '@strolch/errors';
import { checkLabel, inField } from '../checks.js';
import type { RootElement } from '../elements/kinds.js';
import type { BagLayout, Slot } from '../elements/layout.js';
import { isJsonObject, own } from '../json-object.js';
import type { RawValue } from '../values/types.js';
import { fromJsonValue } from './json-value.js';

/** Which parameters flat JSON sets. Each list holds ids. */
export interface FlatInputOptions {
  /** Parameters that may be missing, and then keep their value; `true` for all. */
  readonly optional?: true | readonly string[] | undefined;
  /** Parameters that may not be `""`. */
  readonly nonEmpty?: readonly string[] | undefined;
  readonly ignoreParameters?: readonly string[] | undefined;
  readonly ignoreBags?: readonly string[] | undefined;
  readonly ignoreBagTypes?: readonly string[] | undefined;
  /** Leaves hidden parameters as they are. */
  readonly ignoreHidden?: boolean | undefined;
  /** Refuses an `id` that is not the element's, instead of ignoring it. */
  readonly sameId?: boolean | undefined;
  /** Bags whose values stand in an object under the bag's id. */
  readonly flatBags?: readonly string[] | undefined;
}

const IDENTITY = ['objectType', 'type', 'id'] as const;

/**
 * Sets the name and the parameters of a Resource or an Order from the keys of the same ids. Other keys are ignored.
 * If any value is refused, nothing is changed, and the error names every field at fault.
 */
export function fillFromFlatJson<E extends RootElement>(element: E, json: unknown, options: FlatInputOptions = {}): E {
  if (element.objectType === 'Activity') throw new UsageError('An Activity cannot be filled from flat JSON.');
  if (!isJsonObject(json)) throw new ValidationError(`Expected an object, but got ${quote(json)}.`);
  element._assertWritable();

  const faults: ValidationError[] = [];
  const attempt = (field: string, work: () => void): void => {
    try {
      work();
    } catch (error) {
      const fault = inField(field, error);
      if (!(fault instanceof ValidationError)) throw fault;
      faults.push(fault);
    }
  };

  for (const key of options.sameId ? IDENTITY : IDENTITY.slice(0, 2)) {
    if (json[key] === undefined || json[key] === element[key]) continue;
    faults.push(
      new ValidationError(`${key}: Expected ${quote(element[key])}, but got ${quote(json[key])}.`, { field: key }),
    );
  }
  let { name } = element;
  if (json.name !== undefined) attempt('name', () => (name = checkLabel(nameText(json.name), 'name')));

  const updates: [Slot, RawValue][] = [];
  for (const [bag, slot] of inputSlots(element, options)) {
    const source = options.flatBags?.includes(bag.id) ? own(json, bag.id) : json;
    const value = isJsonObject(source) ? own(source, slot.id) : source === undefined ? undefined : null;
    if (value === undefined && isOptional(slot, options)) continue;
    attempt(slot.id, () => {
      if (value === '' && options.nonEmpty?.includes(slot.id)) throw new ValidationError('The value cannot be empty.');
      updates.push([slot, fromJsonValue(slot.codec, value)]);
    });
  }
  if (faults[0]) throw new ValidationError(faults.map((fault) => fault.message).join(' '), { field: faults[0].field });

  element._name = name;
  const values = element._editValues();
  for (const [slot, value] of updates) values[slot.position] = value;
  return element;
}

export function inputSlots(element: RootElement, options: FlatInputOptions): [BagLayout, Slot][] {
  const slots: [BagLayout, Slot][] = [];
  for (const bag of element._layout.bags.values()) {
    if (options.ignoreBags?.includes(bag.id) || options.ignoreBagTypes?.includes(bag.type)) continue;
    for (const slot of bag.slots.values()) {
      if (!options.ignoreParameters?.includes(slot.id) && !(slot.hidden && options.ignoreHidden))
        slots.push([bag, slot]);
    }
  }
  return slots;
}

export function isOptional({ id }: Slot, { optional }: FlatInputOptions): boolean {
  return optional === true || optional?.includes(id) === true;
}

/** A book may well be called 1984. */
function nameText(name: unknown): unknown {
  return typeof name === 'number' || typeof name === 'boolean' ? String(name) : name;
}
