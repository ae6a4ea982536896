import { isDeepStrictEqual } from 'node:util';
import type { ReadTransaction } from '@strolch/agent';
import { messageOf, quote, ValidationError } from '@strolch/errors';
import { parseJson, parseState, stringifyJson, toFlatJson } from '@strolch/model';
import type { Activity, AnyElement, FlatInputOptions, JsonObject, TimeOrdering } from '@strolch/model';
import { fillOwnValues, parseValueInput, settableKeysOf, type Faults } from '@strolch/model/internal';
import { unknownName } from './warnings.js';

/** Told of a key in a flat body that sets nothing, before any value is read. Either may refuse it by throwing. */
export interface Leftovers {
  /** The element has no such field. */
  unknown(key: string, known: ReadonlySet<string>): void;
  /** It differs from what the element holds, but flat JSON cannot set it. */
  unsettable(key: string): void;
}

function refuse(field: string): never {
  throw new ValidationError(`${field.slice(0, 100)}: Flat JSON cannot set it. Send full JSON.`, { field });
}

const REFUSING: Leftovers = { unknown: refuse, unsettable: refuse };

/** Collects a warning for each. */
export function warningOfLeftovers(warnings: string[]): Leftovers {
  return {
    unknown: (key, known) => void warnings.push(unknownName('field', key, known, warnings.length)),
    unsettable: (key) => void warnings.push(`The field ${quote(key)} cannot be set here, and was ignored.`),
  };
}

/** Read elsewhere, or sent back as they were given. */
const HEADER = ['objectType', 'type', 'id', 'name', 'version', 'locator'];
const FIELDS = {
  Resource: [],
  Order: ['state', 'date'],
  Activity: ['timeOrdering', 'elements'],
  Action: ['state', 'resourceType', 'resourceId'],
} as const;

/**
 * Sets all that a flat body can set: the name, the parameters, the fields of the element's kind, and its steps. With
 * `faults`, the values of the element itself that are refused are added there instead of thrown.
 */
export function fillFromBody(
  element: AnyElement,
  body: unknown,
  options: FlatInputOptions,
  leftovers = REFUSING,
  faults?: Faults,
): void {
  const json = objectIn(body);
  const input = { ...options, distinctKeys: true };
  const without = options.ignoreHidden ? (['hidden'] as const) : [];
  const before = toFlatJson(element, { distinctKeys: true, activityDepth: 0, without });
  const settable = new Set([...HEADER, ...FIELDS[element.objectType], ...settableKeysOf(element, input)]);
  const known = new Set([...Object.keys(before), ...settable]);
  for (const key of Object.keys(json)) {
    if (!known.has(key)) attempt(faults, key.slice(0, 100), () => leftovers.unknown(key, known));
    else if (!settable.has(key) && !isDeepStrictEqual(json[key], parseJson(stringifyJson(before[key]))))
      leftovers.unsettable(key);
  }

  fillOwnValues(element, json, input, faults);
  fillFields(element, json, faults);
  if (element.objectType === 'Activity') fillSteps(element, json.elements ?? [], options);
}

/** The body for an element that is made from its template. An order whose date it leaves out or empty is dated now. */
export function withDateOfNewOrder(tx: ReadTransaction, element: AnyElement, body: unknown): JsonObject {
  const json = objectIn(body);
  if (element.objectType !== 'Order' || (json.date ?? '') !== '') return json;
  return { ...json, date: new Date(tx.agent.clock.now()).toISOString() };
}

/** Gives a new element the id in the body, if there is one. */
export function takeId(element: AnyElement, body: unknown, faults: Faults | undefined): void {
  const { id } = objectIn(body);
  if (id !== undefined) attempt(faults, 'id', () => void (element.id = id as string));
}

function attempt(faults: Faults | undefined, field: string, work: () => void): void {
  if (faults) faults.attempt(field, work);
  else work();
}

function fillFields(element: AnyElement, json: JsonObject, faults: Faults | undefined): void {
  const set = (field: string, assign: (text: string) => unknown, nullable = false): void => {
    const text = json[field] === null && nullable ? '' : json[field];
    if (text === undefined) return;
    try {
      if (typeof text !== 'string') throw new ValidationError(`Expected text, but got ${quote(text)}.`);
      assign(text);
    } catch (error) {
      const fault = new ValidationError(`${field}: ${messageOf(error)}`, { field });
      if (!faults) throw fault;
      faults.all.push(fault);
    }
  };
  if (element.objectType === 'Order' || element.objectType === 'Action')
    set('state', (text) => (element.state = parseState(text)));
  if (element.objectType === 'Order') set('date', (text) => (element.date = parseValueInput('Date', text)), true);
  if (element.objectType === 'Activity') set('timeOrdering', (text) => (element.timeOrdering = text as TimeOrdering));
  if (element.objectType === 'Action')
    for (const field of ['resourceType', 'resourceId'] as const) set(field, (text) => (element[field] = text), true);
}

function fillSteps(activity: Activity, given: unknown, options: FlatInputOptions): void {
  const steps = activity.elements;
  const isSame =
    Array.isArray(given) &&
    given.length === steps.length &&
    steps.every(({ id }, at) => (given[at] as JsonObject | null)?.id === id);
  if (!isSame) {
    const reason = `elements: Flat JSON must list the steps of ${quote(activity.id)} as they are. To add, remove or move one, send full JSON.`;
    throw new ValidationError(reason, { field: 'elements' });
  }
  steps.forEach((step, at) => {
    try {
      fillFromBody(step, given[at], options);
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      throw new ValidationError(`elements[${at}].${error.message}`, { field: `elements[${at}].${error.field}` });
    }
  });
}

function objectIn(value: unknown): JsonObject {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as JsonObject;
  throw new ValidationError(`body: Expected an object, but got ${quote(value ?? null)}.`, { field: 'body' });
}
