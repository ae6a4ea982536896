import { quote, ValidationError } from '@strolch/errors';
import { put, type JsonObject } from '../json-object.js';
import { toLocator } from '../locator.js';
import { losesItems, TIMED_CODECS, type Codec } from '../values/codecs.js';
import { formatTime } from '../values/dates.js';
import type { HeldValue, RawValue } from '../values/types.js';
import { NONE, type Description } from './description.js';
import { freeKey, qualifiedKeys } from './flat-keys.js';
import type { AnyElement } from './kinds.js';
import { statedTraits, type BagLayout, type Slot } from './layout.js';
import { readRows } from './rows.js';
import type { TimedState } from './timed-state.js';
import type { ValueChange } from './value-change.js';

export interface JsonOptions {
  /** Adds `locator` at every level. A part whose locator has more than 2,500 characters goes without. */
  readonly withLocator?: boolean | undefined;
  /** Parts to leave out. */
  readonly without?: readonly JsonPart[] | undefined;
  readonly ignoreBags?: readonly string[] | undefined;
  readonly ignoreBagTypes?: readonly string[] | undefined;
  /** Ids of parameters and timed states to leave out. */
  readonly ignoreParameters?: readonly string[] | undefined;
  /** Ids of bags to write as one object of plain values each, under the bag's id. */
  readonly flatBags?: readonly string[] | undefined;
  /** As `flatBags`, by the type of the bag. */
  readonly flatBagTypes?: readonly string[] | undefined;
  /** Where two values would have one key, writes `bag:parameter` instead of throwing. */
  readonly distinctKeys?: boolean | undefined;
  /** Writes flattened lists as arrays instead of text. */
  readonly listsAsArrays?: boolean | undefined;
  /** How many levels of an activity's children to write. */
  readonly activityDepth?: number | undefined;
  /** Amends the JSON of each element, those inside an activity too. */
  readonly hook?: ((element: AnyElement, json: JsonObject) => void) | undefined;
}

export type JsonPart =
  'objectType' | 'name' | 'version' | 'policies' | 'timedStates' | 'valueChanges' | 'hidden' | 'indexKeys';

const NO_OPTIONS: JsonOptions = {};
const AS_ARRAYS: JsonOptions = { listsAsArrays: true };
/** Each locator repeats the ids above it, so without a limit a small element could have an enormous JSON. */
const LONGEST_LOCATOR = 2500;

/** Everything about an element, with each value as text. `fromFullJson` reads it back exactly. */
export function toFullJson(element: AnyElement, options: JsonOptions = NO_OPTIONS): JsonObject {
  return elementJson(element, false, options, 0, options.withLocator ? element.locator : undefined);
}

/**
 * The element with the parameters of all bags as keys of its own. A Long beyond 2^53 is a bigint, which
 * `stringifyJson` can write.
 */
export function toFlatJson(element: AnyElement, options: JsonOptions = NO_OPTIONS): JsonObject {
  return elementJson(element, true, options, 0, options.withLocator ? element.locator : undefined);
}

function elementJson(
  element: AnyElement,
  flat: boolean,
  options: JsonOptions,
  depth: number,
  locator: string | undefined,
): JsonObject {
  const json = headerJson(element, options, locator);
  const wants = (part: JsonPart): boolean => !options.without?.includes(part);
  const add = (key: string, value: unknown): void => {
    if (!Object.hasOwn(json, key)) return put(json, key, value);
    if (options.distinctKeys)
      return put(
        json,
        freeKey(key, (candidate) => Object.hasOwn(json, candidate)),
        value,
      );
    throw new ValidationError(
      `${element.locator} has no flat form, since the key ${quote(key)} would stand in it twice. ` +
        'Rename the parameter, or use the full form.',
    );
  };

  const standsAlone = (described: Description, bagId?: string): boolean => {
    if (isLeftOut(described, options)) return false;
    if (bagId === undefined) return wants('timedStates');
    const bag = element._layout.bags.get(bagId)!;
    return !isIgnored(bag, options) && !isNested(bag, options);
  };
  const keys = flat && options.distinctKeys ? qualifiedKeys(element, standsAlone, json) : undefined;

  let bags: JsonObject | undefined;
  for (const bag of element._layout.bags.values()) {
    if (isIgnored(bag, options)) continue;
    const nested = isNested(bag, options);
    if (!flat && !nested) {
      put((bags ??= {}), bag.id, bagJson(element, bag, options, below(locator, 'Bag', bag.id)));
      continue;
    }
    if (!nested && !element._layout.isPlain(bag)) {
      if (bag.holds === 'Rows' && !options.ignoreParameters?.includes(bag.id))
        add(bag.id, rowsJson(element, bag, options));
      continue;
    }
    const values: JsonObject = {};
    for (const slot of bag.slots.values()) {
      if (isLeftOut(slot, options)) continue;
      const held = element._values[slot.position]!;
      const value = bag.holds === 'Fields' ? fieldValue(slot, held) : flatValue(slot, held, options);
      if (nested) put(values, slot.id, value);
      else add(keys?.get(slot) ?? slot.id, value);
    }
    if (nested) add(bag.id, values);
  }
  if (bags) add('parameterBags', bags);

  if (element.objectType === 'Resource' && element._timedStates && wants('timedStates')) {
    const states = element.timedStates.filter((state) => !isLeftOut(state, options));
    if (flat) for (const state of states) add(keys?.get(state) ?? state.id, pointsJson(state, 'date'));
    else if (states.length > 0) {
      add('timedStates', Object.fromEntries(states.map((state) => [state.id, timedStateJson(state, locator)])));
    }
  }
  if (element._policies.size > 0 && wants('policies')) add('policies', Object.fromEntries(element._policies));
  if (element.objectType === 'Activity' && depth < (options.activityDepth ?? Infinity)) {
    const children = element.elements.map((child) =>
      elementJson(child, flat, options, depth + 1, below(locator, child.id)),
    );
    if (children.length > 0) add('elements', children);
  }
  if (element.objectType === 'Action' && element.changes.length > 0 && wants('valueChanges')) {
    add('valueChanges', element.changes.map(changeJson));
  }
  options.hook?.(element, json);
  return json;
}

function headerJson(element: AnyElement, { without }: JsonOptions, locator: string | undefined): JsonObject {
  const json: JsonObject = {};
  if (!without?.includes('objectType')) json.objectType = element.objectType;
  json.id = element.id;
  if (locator) json.locator = locator;
  if (!without?.includes('name')) json.name = element.name;
  json.type = element.type;
  if (element.objectType === 'Order') {
    json.date = formatTime(element._time);
    json.state = element.state;
  } else if (element.objectType !== 'Resource') {
    if (element.objectType === 'Activity') json.timeOrdering = element.timeOrdering;
    else Object.assign(json, { resourceId: element.resourceId ?? null, resourceType: element.resourceType ?? '' });
    Object.assign(json, { state: element.state, start: pointTime(element.start), end: pointTime(element.end) });
  }
  if (element.objectType !== 'Action' && element.version && !without?.includes('version')) {
    json.version = element.version.toJSON();
  }
  return json;
}

function bagJson(
  element: AnyElement,
  { id, name, type, slots, holds, rules }: BagLayout,
  options: JsonOptions,
  locator: string | undefined,
): JsonObject {
  const parameters: JsonObject = {};
  for (const slot of slots.values()) {
    if (isLeftOut(slot, options)) continue;
    const json = describe(slot, below(locator, slot.id));
    const held = element._values[slot.position] as HeldValue;
    const value = held === null ? { value: null } : textValue(slot.codec, held);
    put(parameters, slot.id, Object.assign(json, statedTraits(slot), value));
  }
  return { id, ...(locator && { locator }), name, type, ...(holds && { holds }), ...(rules && { rules }), parameters };
}

function rowsJson(element: AnyElement, list: BagLayout, { without }: JsonOptions): JsonObject[] {
  const withoutHidden = without?.includes('hidden');
  return readRows(element, list, (slot, value) => (slot.hidden && withoutHidden ? undefined : fieldValue(slot, value)));
}

function timedStateJson(state: TimedState, ofOwner: string | undefined): JsonObject {
  return Object.assign(describe(state, below(ofOwner, 'State', state.id)), { values: pointsJson(state, 'time') });
}

function pointsJson({ values, type }: TimedState, timeKey: string): JsonObject[] {
  return values.map(({ time, value }) => ({ [timeKey]: pointTime(time), ...textValue(TIMED_CODECS[type], value) }));
}

function changeJson({ stateId, time, value, type, inverse }: ValueChange): JsonObject {
  const text = textValue(TIMED_CODECS[type], value);
  const json = { time: pointTime(time), ...text, type, ...(inverse && { inverse }) };
  return stateId ? { stateId, ...json } : json;
}

function describe(described: Description & { type: string }, locator: string | undefined): JsonObject {
  const { id, name, type, interpretation, uom, hidden, index } = described;
  const json: JsonObject = locator ? { id, locator, name, type } : { id, name, type };
  if (interpretation !== NONE) json.interpretation = interpretation;
  if (hidden) json.hidden = true;
  if (uom !== NONE) json.uom = uom;
  if (index !== 0) json.index = index;
  return json;
}

/** Where the text of a list does not read back as its items, they stand beside it. */
function textValue(codec: Codec, raw: RawValue): { value: string; items?: RawValue } {
  const value = codec.format(raw);
  return losesItems(codec, raw, value) ? { value, items: raw } : { value };
}

/** The value of a field of a defined template: a list is always an array, and a Long always text. */
export function fieldValue(slot: Slot, value: HeldValue): unknown {
  if (value !== null && slot.type === 'LongList') return (value as readonly bigint[]).map(String);
  return typeof value === 'bigint' ? String(value) : flatValue(slot, value, AS_ARRAYS);
}

export function flatValue({ type, codec }: Slot, value: HeldValue, { listsAsArrays }: JsonOptions): unknown {
  if (value === null) return null;
  if (codec.item) {
    const text = codec.format(value);
    const asArray = listsAsArrays || losesItems(codec, value, text);
    return asArray ? (value as readonly RawValue[]).map(plainValue) : text;
  }
  return type === 'Date' || typeof value === 'object' ? codec.format(value) : plainValue(value);
}

function plainValue(value: RawValue): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

function below(locator: string | undefined, ...segments: string[]): string | undefined {
  const longer = locator && `${locator}/${toLocator(...segments)}`;
  return longer && longer.length <= LONGEST_LOCATOR ? longer : undefined;
}

function isIgnored({ id, type, holds }: BagLayout, { ignoreBags, ignoreBagTypes, without }: JsonOptions): boolean {
  if (holds === 'Keys' && without?.some((part) => part === 'indexKeys' || part === 'hidden')) return true;
  return ignoreBags?.includes(id) === true || ignoreBagTypes?.includes(type) === true;
}

function isNested({ id, type }: BagLayout, { flatBags, flatBagTypes }: JsonOptions): boolean {
  return flatBags?.includes(id) === true || flatBagTypes?.includes(type) === true;
}

function isLeftOut({ id, hidden }: Description, { ignoreParameters, without }: JsonOptions): boolean {
  return ignoreParameters?.includes(id) === true || (hidden && without?.includes('hidden') === true);
}

function pointTime(time: number | undefined): string {
  return time ? formatTime(time) : '-';
}
