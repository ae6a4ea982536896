import { quote, ValidationError } from '@strolch/errors';
import { inField, MODEL_LIMITS } from '../checks.js';
import { Action } from '../elements/action.js';
import { Activity, nestedTooDeep, parseTimeOrdering } from '../elements/activity.js';
import type { DescriptionInit } from '../elements/description.js';
import type { AnyElement, RootElement, RootElements } from '../elements/kinds.js';
import type { BagContent } from '../elements/layout.js';
import { Order } from '../elements/order.js';
import { Resource } from '../elements/resource.js';
import type { Rules } from '../elements/rules.js';
import { meansUnset } from '../elements/slot-values.js';
import type { ValueChange } from '../elements/value-change.js';
import { isJsonObject, own, type JsonObject } from '../json-object.js';
import { OBJECT_TYPES, type ObjectType } from '../locator.js';
import { parseState } from '../state.js';
import {
  oneOf,
  PARAMETER_CODECS,
  parseParameterType,
  parseTimedType,
  TIMED_CODECS,
  type Codec,
} from '../values/codecs.js';
import { parsePointTime, parseTime } from '../values/dates.js';
import type { RawValue, TimedValue } from '../values/types.js';
import { Version } from '../version.js';
import { fromJsonValue } from './json-value.js';

/** Reads what `toFullJson` writes. With `objectType`, any other kind is refused. */
export function fromFullJson<K extends ObjectType = ObjectType>(json: unknown, objectType?: K): RootElements[K] {
  return readElement(new Place(json, ''), objectType ? [objectType] : OBJECT_TYPES, 1) as RootElements[K];
}

/** A JSON object and the path to it, which every error names. */
class Place {
  readonly json: JsonObject;

  constructor(
    json: unknown,
    readonly path: string,
  ) {
    if (!isJsonObject(json)) throw this.error(`Expected an object, but got ${quote(json)}.`);
    this.json = json;
  }

  has(key: string): boolean {
    return (own(this.json, key) ?? undefined) !== undefined;
  }

  value(key: string, codec: Codec): RawValue {
    return this.attempt(() => fromJsonValue(codec, own(this.json, key)), key);
  }

  text<T = string>(key: string, parse?: (text: string) => T): T {
    const text = this.value(key, PARAMETER_CODECS.String) as string;
    return parse ? this.attempt(() => parse(text), key) : (text as T);
  }

  optional<T = string>(key: string, parse?: (text: string) => T): T | undefined {
    return this.has(key) ? this.text(key, parse) : undefined;
  }

  flag(key: string): boolean | undefined {
    return this.has(key) ? (this.value(key, PARAMETER_CODECS.Boolean) as boolean) : undefined;
  }

  object(key: string): Place {
    return new Place(own(this.json, key) ?? {}, this.pathTo(key));
  }

  list(key: string): Place[] {
    const items = own(this.json, key) ?? [];
    if (!Array.isArray(items)) throw this.error(`Expected a list, but got ${quote(items)}.`, key);
    return items.map((item, index) => new Place(item, `${this.pathTo(key)}[${index}]`));
  }

  /** The values of an object that is keyed by their ids. */
  keyed(key: string): Place[] {
    const parent = this.object(key);
    return Object.entries(parent.json).map(([id, json]) => {
      const place = new Place(json, parent.pathTo(id));
      if (place.text('id') !== id) throw place.error(`It must equal the key ${quote(id)}.`, 'id');
      return place;
    });
  }

  attempt<T>(work: () => T, key?: string): T {
    try {
      return work();
    } catch (error) {
      const field = this.pathTo(key);
      throw field === '' ? error : inField(field, error);
    }
  }

  private error(reason: string, key?: string): ValidationError {
    const field = this.pathTo(key);
    return field === '' ? new ValidationError(reason) : new ValidationError(`${field}: ${reason}`, { field });
  }

  private pathTo(key: string | undefined): string {
    return key === undefined ? this.path : this.path === '' ? key : `${this.path}.${key}`;
  }
}

function readElement(place: Place, kinds: readonly string[], depth: number): AnyElement {
  const kind = place.text('objectType', (text) => oneOf(kinds, text, 'the expected kind of element'));
  if (kind === 'Activity' && depth > MODEL_LIMITS.activityDepth) throw nestedTooDeep();
  const element = create(place, kind);
  for (const bag of place.keyed('parameterBags')) readBag(element, bag);
  const policies = place.object('policies');
  for (const type of Object.keys(policies.json)) policies.text(type, (value) => element.setPolicyDef(type, value));
  if (depth === 1 && place.has('version')) (element as RootElement).version = readVersion(place.object('version'));
  if (element instanceof Resource) for (const state of place.keyed('timedStates')) readTimedState(element, state);
  if (element instanceof Activity) {
    for (const child of place.list('elements')) {
      const step = readElement(child, ['Activity', 'Action'], depth + 1) as Activity | Action;
      child.attempt(() => element.addElement(step));
    }
  }
  return element;
}

function create(place: Place, kind: string): AnyElement {
  const header = { id: place.text('id'), name: place.text('name'), type: place.text('type') };
  if (kind === 'Resource') return place.attempt(() => new Resource(header));
  if (kind === 'Activity') {
    const timeOrdering = place.optional('timeOrdering', parseTimeOrdering);
    return place.attempt(() => new Activity({ timeOrdering, ...header }));
  }
  const state = place.optional('state', parseState);
  if (kind === 'Order') {
    const date = place.has('date') ? new Date(place.value('date', PARAMETER_CODECS.Date) as number) : undefined;
    return place.attempt(() => new Order({ state, date, ...header }));
  }
  const resource = { resourceType: place.optional('resourceType'), resourceId: place.optional('resourceId') };
  const changes = place.list('valueChanges').map(readChange);
  return place.attempt(() => new Action({ state, changes, ...header, ...resource }));
}

function readBag(element: AnyElement, place: Place): void {
  const header = { id: place.text('id'), name: place.text('name'), type: place.text('type') };
  const traits = { holds: place.optional<BagContent>('holds'), rules: own(place.json, 'rules') as Rules };
  const bag = place.attempt(() => element.addParameterBag(Object.assign(header, traits)));
  for (const parameter of place.keyed('parameters')) {
    const init = Object.assign(describe(parameter), {
      type: parameter.text('type', parseParameterType),
      scale: parameter.has('scale') ? (parameter.value('scale', TIMED_CODECS.Integer) as number) : undefined,
      optional: parameter.flag('optional'),
      rules: own(parameter.json, 'rules') as Rules,
    });
    const { id } = parameter.attempt(() => bag.addParameter(init));
    const slot = element._layout.slot(bag.id, id)!;
    element._assign(
      slot,
      meansUnset(slot, own(parameter.json, 'value') ?? null) ? null : readValue(parameter, slot.codec),
    );
  }
}

function readTimedState(resource: Resource, place: Place): void {
  const type = place.text('type', parseTimedType);
  const values = place.list('values').map((point) => ({
    time: point.text('time', parsePointTime),
    value: readValue(point, TIMED_CODECS[type]) as TimedValue,
  }));
  const init = { type, values, ...describe(place) };
  place.attempt(() => resource.addTimedState(init));
}

function readChange(place: Place): ValueChange {
  const type = place.text('type', parseTimedType);
  return {
    type,
    time: place.text('time', parsePointTime),
    value: readValue(place, TIMED_CODECS[type]) as TimedValue,
    stateId: place.optional('stateId'),
    inverse: place.flag('inverse'),
  };
}

/** `items` counts only while it agrees with `value`, since a client that does not know it edits the text alone. */
function readValue(place: Place, codec: Codec): RawValue {
  const items = codec.item && place.has('items') ? place.value('items', codec) : undefined;
  return items !== undefined && codec.format(items) === place.json.value ? items : place.value('value', codec);
}

function readVersion(place: Place): Version {
  const init = {
    version: place.value('version', PARAMETER_CODECS.Float) as number,
    createdBy: place.text('createdBy'),
    created: place.optional('createdAt', parseTime) ?? place.text('created', parseTime),
    updatedBy: place.optional('updatedBy'),
    updated: place.optional('updated', parseTime),
    deleted: place.flag('deleted'),
  };
  return place.attempt(() => Version.of(init));
}

function describe(place: Place): DescriptionInit {
  return {
    id: place.text('id'),
    name: place.text('name'),
    interpretation: place.optional('interpretation'),
    uom: place.optional('uom'),
    hidden: place.flag('hidden'),
    index: place.has('index') ? (place.value('index', TIMED_CODECS.Integer) as number) : undefined,
  };
}
