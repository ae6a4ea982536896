import { quote, UsageError, ValidationError } from '@strolch/errors';
import { checkLabel } from '../checks.js';
import { plainBagsOf, qualifiedKeys } from '../elements/flat-keys.js';
import type { AnyElement, RootElement } from '../elements/kinds.js';
import type { BagLayout, Slot } from '../elements/layout.js';
import { heldRows, toRowValues, withUnseen, writeRows } from '../elements/rows.js';
import { Faults } from '../elements/slot-values.js';
import { isJsonObject, own, type JsonObject } from '../json-object.js';
import { sameValue } from '../values/codecs.js';
import type { HeldValue } from '../values/types.js';
import { fromJsonInput } from './json-value.js';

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

/**
 * As `fillFromFlatJson`, for any element. The steps of an activity stay as they are. With `collected`, what is refused is
 * added there instead of thrown, and the other values are set.
 */
export function fillOwnValues(element: AnyElement, json: unknown, options: FlatInputOptions, collected?: Faults): void {
  if (!isJsonObject(json)) throw new ValidationError(`Expected an object, but got ${quote(json)}.`);
  element._assertWritable();

  const faults = collected ?? new Faults();
  for (const key of options.sameId ? IDENTITY : IDENTITY.slice(0, 2)) {
    if (json[key] === undefined || json[key] === element[key]) continue;
    faults.all.push(
      new ValidationError(`${key}: Expected ${quote(element[key])}, but got ${quote(json[key])}.`, { field: key }),
    );
  }
  let { name } = element;
  if (json.name !== undefined) faults.attempt('name', () => (name = checkLabel(nameText(json.name), 'name')));

  const updates: [Slot, HeldValue][] = [];
  for (const input of flatInputsOf(element, options)) {
    const { slot } = input;
    const [key, value] = givenFor(input, json);
    if (value === undefined && isOptional(slot, options)) continue;
    faults.attempt(key, () => {
      if ((value === '' || value === null) && options.nonEmpty?.includes(slot.id))
        throw new ValidationError('The value cannot be empty.');
      updates.push([slot, toValue(slot, value, () => [element._values[slot.position]!])]);
    });
  }
  const lists = listInputsOf(element, options)
    .filter((list) => own(json, list.id) !== undefined || !isOptional(list, options))
    .map((list) => ({ list, rows: rowsFrom(element, list, own(json, list.id), faults, options) }));
  if (!collected) faults.throwAny(element._isDefined ? element.locator : undefined);

  if (name !== element.name) element.name = name;
  const values = element._editValues();
  for (const [slot, value] of updates) values[slot.position] = value;
  for (const { list, rows } of lists) writeRows(element, list, rows);
}

function toValue(slot: Slot, given: unknown, current: () => readonly HeldValue[]): HeldValue {
  const value = fromJsonInput(slot, given);
  // What a client was given, it may send back.
  if (isAllFinite(value) || current().some((held) => sameValue(value, held))) return value;
  throw new ValidationError(`${quote(given)} is not a finite number. Write one such as 1.5.`);
}

function rowsFrom(
  element: AnyElement,
  list: BagLayout,
  given: unknown,
  faults: Faults,
  { ignoreHidden }: FlatInputOptions,
): HeldValue[][] {
  const columns = [...list.slots.values()];
  const isKept = ({ hidden }: Slot): boolean => hidden && ignoreHidden === true;
  const former = heldRows(element, list);
  const read = (slot: Slot, value: unknown): HeldValue =>
    toValue(slot, value, () => former.map((row) => row[columns.indexOf(slot)]!));
  const offered = columns.filter((slot) => !isKept(slot)).map(({ id }) => id);
  const rows = toRowValues(element, list, given, faults, read, offered);
  return offered.length === columns.length ? rows : withUnseen(list, rows, former, isKept);
}

/** The blank rows of the lists that flat JSON sets. */
export function listInputsOf(element: AnyElement, { ignoreBags, ignoreParameters }: FlatInputOptions): BagLayout[] {
  return [...element._layout.bags.values()].filter(
    ({ id, holds }) => holds === 'Rows' && !ignoreBags?.includes(id) && !ignoreParameters?.includes(id),
  );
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
  for (const bag of plainBagsOf(element._layout)) {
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
  const lists = listInputsOf(element, options).map(({ id }) => id);
  return [...flatInputsOf(element, options).flatMap(({ nestedIn, keys }) => nestedIn ?? keys), ...lists];
}

function givenFor({ nestedIn, keys }: FlatInput, json: JsonObject): [key: string, value: unknown] {
  const source = nestedIn === undefined ? json : own(json, nestedIn);
  if (source === undefined) return [keys[0], undefined];
  if (!isJsonObject(source))
    throw new ValidationError(`${nestedIn}: Expected an object, but got ${quote(source)}.`, { field: nestedIn });
  const key = keys.find((candidate) => own(source, candidate) !== undefined) ?? keys.at(-1)!;
  return [key, own(source, key)];
}

function isAllFinite(value: HeldValue): boolean {
  return Array.isArray(value) ? value.every(isAllFinite) : typeof value !== 'number' || Number.isFinite(value);
}

export function isOptional({ id }: { readonly id: string }, { optional }: FlatInputOptions): boolean {
  return optional === true || optional?.includes(id) === true;
}

/** A book may well be called 1984. */
function nameText(name: unknown): unknown {
  return typeof name === 'number' || typeof name === 'boolean' ? String(name) : name;
}
