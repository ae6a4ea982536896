import { quote, UsageError, ValidationError } from '@strolch/errors';
import { checkLabel, inField } from '../checks.js';
import { qualifiedKeys } from '../elements/flat-keys.js';
import type { AnyElement, RootElement } from '../elements/kinds.js';
import type { Slot } from '../elements/layout.js';
import { isJsonObject, own, type JsonObject } from '../json-object.js';
import { sameValue } from '../values/codecs.js';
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
  /** A parameter that `toFlatJson` with `distinctKeys` writes as `bag:parameter` is not set by its id alone. */
  readonly distinctKeys?: boolean | undefined;
}

/** A parameter that flat JSON sets. */
export interface FlatInput {
  readonly slot: Slot;
  /** Set if the value stands in an object under its bag's id. */
  readonly nestedIn: string | undefined;
  /** The first that is given counts. */
  readonly keys: readonly [string, ...string[]];
}

const IDENTITY = ['objectType', 'type', 'id'] as const;

/**
 * Sets the name and the parameters of a Resource or an Order from the keys of the same ids. Other keys are ignored.
 * If any value is refused, nothing is changed, and the error names every field at fault.
 */
export function fillFromFlatJson<E extends RootElement>(element: E, json: unknown, options: FlatInputOptions = {}): E {
  if (element.objectType === 'Activity') throw new UsageError('An Activity cannot be filled from flat JSON.');
  fillOwnValues(element, json, options);
  return element;
}

/** As `fillFromFlatJson`, for any element. The steps of an activity stay as they are. */
export function fillOwnValues(element: AnyElement, json: unknown, options: FlatInputOptions): void {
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
  for (const input of flatInputsOf(element, options)) {
    const { slot } = input;
    const [key, value] = givenFor(input, json);
    if (value === undefined && isOptional(slot, options)) continue;
    attempt(key, () => {
      if ((value === '' || value === null) && options.nonEmpty?.includes(slot.id))
        throw new ValidationError('The value cannot be empty.');
      const raw = fromJsonValue(slot.codec, value);
      // What a client was given, it may send back.
      if (!isAllFinite(raw) && !sameValue(raw, element._values[slot.position]!))
        throw new ValidationError(`${quote(value)} is not a finite number. Write one such as 1.5.`);
      updates.push([slot, raw]);
    });
  }
  if (faults[0]) throw new ValidationError(faults.map((fault) => fault.message).join(' '), { field: faults[0].field });

  if (name !== element.name) element.name = name;
  const values = element._editValues();
  for (const [slot, value] of updates) values[slot.position] = value;
}

export function flatInputsOf(element: AnyElement, options: FlatInputOptions): FlatInput[] {
  const isNested = (bagId: string | undefined): boolean =>
    bagId !== undefined && options.flatBags?.includes(bagId) === true;
  const qualified = qualifiedKeys(
    element,
    ({ hidden }, bagId) => !(hidden && options.ignoreHidden) && !isNested(bagId),
  );
  const keysOf = (slot: Slot): FlatInput['keys'] => {
    const key = qualified.get(slot);
    if (key === undefined) return [slot.id];
    // These two are in some answers only, so the parameter may well have been written under its id.
    const mayBePlain = slot.id === 'locator' || (slot.id === 'version' && !(element as RootElement).version);
    return options.distinctKeys && !mayBePlain ? [key] : [key, slot.id];
  };
  const inputs: FlatInput[] = [];
  for (const bag of element._layout.bags.values()) {
    if (options.ignoreBags?.includes(bag.id) || options.ignoreBagTypes?.includes(bag.type)) continue;
    const nestedIn = isNested(bag.id) ? bag.id : undefined;
    for (const slot of bag.slots.values()) {
      if (!options.ignoreParameters?.includes(slot.id) && !(slot.hidden && options.ignoreHidden))
        inputs.push({ slot, nestedIn, keys: keysOf(slot) });
    }
  }
  return inputs;
}

/** The keys under which `fillOwnValues` looks for parameters. */
export function settableKeysOf(element: AnyElement, options: FlatInputOptions): string[] {
  return flatInputsOf(element, options).flatMap(({ nestedIn, keys }) => nestedIn ?? keys);
}

function givenFor({ nestedIn, keys }: FlatInput, json: JsonObject): [key: string, value: unknown] {
  const source = nestedIn === undefined ? json : own(json, nestedIn);
  if (source === undefined) return [keys[0], undefined];
  if (!isJsonObject(source))
    throw new ValidationError(`${nestedIn}: Expected an object, but got ${quote(source)}.`, { field: nestedIn });
  const key = keys.find((candidate) => own(source, candidate) !== undefined) ?? keys.at(-1)!;
  return [key, own(source, key)];
}

function isAllFinite(value: RawValue): boolean {
  return Array.isArray(value) ? value.every(isAllFinite) : typeof value !== 'number' || Number.isFinite(value);
}

export function isOptional({ id }: Slot, { optional }: FlatInputOptions): boolean {
  return optional === true || optional?.includes(id) === true;
}

/** A book may well be called 1984. */
function nameText(name: unknown): unknown {
  return typeof name === 'number' || typeof name === 'boolean' ? String(name) : name;
}
