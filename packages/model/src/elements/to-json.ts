import { quote, ValidationError } from '@strolch/errors';
import { put, type JsonObject } from '../json-object.js';
import { toLocator } from '../locator.js';
import { losesItems, TIMED_CODECS, type Codec } from '../values/codecs.js';
import { formatTime } from '../values/dates.js';
import type { RawValue } from '../values/types.js';
import { NONE, type Description } from './description.js';
import type { AnyElement } from './kinds.js';
import type { BagLayout, Slot } from './layout.js';
import type { TimedState } from './timed-state.js';
import type { ValueChange } from './value-change.js';

export interface JsonOptions {
  /** Adds `locator` at every level. */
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
  /** Writes flattened lists as arrays instead of text. */
  readonly listsAsArrays?: boolean | undefined;
  /** How many levels of an activity's children to write. */
  readonly activityDepth?: number | undefined;
  /** Amends the JSON of each element, those inside an activity too. */
  readonly hook?: ((element: AnyElement, json: JsonObject) => void) | undefined;
}

export type JsonPart = 'objectType' | 'name' | 'version' | 'policies' | 'timedStates' | 'valueChanges' | 'hidden';

const NO_OPTIONS: JsonOptions = {};

/** Everything about an element, with each value as text. `fromFullJson` reads it back exactly. */
export function toFullJson(element: AnyElement, options: JsonOptions = NO_OPTIONS): JsonObject {
  return elementJson(element, false, options, 0);
}

/**
 * The element with the parameters of all bags as keys of its own. A Long beyond 2^53 is a bigint, which
 * `stringifyJson` can write.
 */
export function toFlatJson(element: AnyElement, options: JsonOptions = NO_OPTIONS): JsonObject {
  return elementJson(element, true, options, 0);
}

function elementJson(element: AnyElement, flat: boolean, options: JsonOptions, depth: number): JsonObject {
  const json = headerJson(element, options);
  const wants = (part: JsonPart): boolean => !options.without?.includes(part);
  const add = (key: string, value: unknown): void => {
    if (!Object.hasOwn(json, key)) return put(json, key, value);
    throw new ValidationError(
      `${element.locator} has no flat form, since the key ${quote(key)} would stand in it twice. ` +
        'Rename the parameter, or use the full form.',
    );
  };

  let bags: JsonObject | undefined;
  for (const bag of element._layout.bags.values()) {
    if (options.ignoreBags?.includes(bag.id) || options.ignoreBagTypes?.includes(bag.type)) continue;
    const nested = options.flatBags?.includes(bag.id) || options.flatBagTypes?.includes(bag.type);
    if (!flat && !nested) {
      put((bags ??= {}), bag.id, bagJson(element, bag, options));
      continue;
    }
    const values: JsonObject = {};
    for (const slot of bag.slots.values()) {
      if (isLeftOut(slot, options)) continue;
      const value = flatValue(slot, element._values[slot.position]!, options);
      if (nested) put(values, slot.id, value);
      else add(slot.id, value);
    }
    if (nested) add(bag.id, values);
  }
  if (bags) add('parameterBags', bags);

  if (element.objectType === 'Resource' && element._timedStates && wants('timedStates')) {
    const states = element.timedStates.filter((state) => !isLeftOut(state, options));
    if (flat) for (const state of states) add(state.id, pointsJson(state, 'date'));
    else if (states.length > 0) {
      add('timedStates', Object.fromEntries(states.map((state) => [state.id, timedStateJson(state, options)])));
    }
  }
  if (element._policies.size > 0 && wants('policies')) add('policies', Object.fromEntries(element._policies));
  if (element.objectType === 'Activity' && depth < (options.activityDepth ?? Infinity)) {
    const children = element.elements.map((child) => elementJson(child, flat, options, depth + 1));
    if (children.length > 0) add('elements', children);
  }
  if (element.objectType === 'Action' && element.changes.length > 0 && wants('valueChanges')) {
    add('valueChanges', element.changes.map(changeJson));
  }
  options.hook?.(element, json);
  return json;
}

function headerJson(element: AnyElement, { without, withLocator }: JsonOptions): JsonObject {
  const json: JsonObject = {};
  if (!without?.includes('objectType')) json.objectType = element.objectType;
  json.id = element.id;
  if (withLocator) json.locator = element.locator;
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

function bagJson(element: AnyElement, { id, name, type, slots }: BagLayout, options: JsonOptions): JsonObject {
  const locator = options.withLocator ? `${element.locator}/${toLocator('Bag', id)}` : undefined;
  const parameters: JsonObject = {};
  for (const slot of slots.values()) {
    if (isLeftOut(slot, options)) continue;
    const json = describe(slot, locator && `${locator}/${toLocator(slot.id)}`);
    put(parameters, slot.id, Object.assign(json, textValue(slot.codec, element._values[slot.position]!)));
  }
  return { id, ...(locator && { locator }), name, type, parameters };
}

function timedStateJson(state: TimedState, { withLocator }: JsonOptions): JsonObject {
  return Object.assign(describe(state, withLocator ? state.locator : undefined), { values: pointsJson(state, 'time') });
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

export function flatValue({ type, codec }: Slot, value: RawValue, { listsAsArrays }: JsonOptions): unknown {
  if (codec.item) {
    const text = codec.format(value);
    const asArray = listsAsArrays || losesItems(codec, value, text);
    return asArray ? (value as readonly RawValue[]).map(plainValue) : text;
  }
  return type === 'Date' || type === 'Duration' ? codec.format(value) : plainValue(value);
}

function plainValue(value: RawValue): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

function isLeftOut({ id, hidden }: Description, { ignoreParameters, without }: JsonOptions): boolean {
  return ignoreParameters?.includes(id) === true || (hidden && without?.includes('hidden') === true);
}

function pointTime(time: number | undefined): string {
  return time ? formatTime(time) : '-';
}
