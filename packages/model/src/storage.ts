import { bagsText } from './bags-text.js';
import { Action } from './elements/action.js';
import { Activity, type TimeOrdering } from './elements/activity.js';
import type { Description } from './elements/description.js';
import type { AnyElement, RootElement } from './elements/kinds.js';
import { Layout } from './elements/layout.js';
import { Order } from './elements/order.js';
import { Resource } from './elements/resource.js';
import type { ValueChange } from './elements/value-change.js';
import type { JsonObject } from './json-object.js';
import type { ElementKey } from './locator.js';
import type { State } from './state.js';
import { PARAMETER_CODECS, TIMED_CODECS, type Codec } from './values/codecs.js';
import { Decimal, exactNumberOf } from './values/decimal.js';
import type { HeldValue, RawValue, TimedType, TimedValue } from './values/types.js';
import { Version } from './version.js';

/**
 * A committed element as the row of a database: exact, self-contained and quick to read. Stored data outlives
 * releases, so a change to this form needs a new format version in every store.
 */
export interface ElementRecord extends ElementKey {
  readonly name: string;
  readonly version: number;
  readonly createdBy: string;
  /** In epoch milliseconds. */
  readonly created: number;
  readonly updatedBy: string;
  /** In epoch milliseconds. */
  readonly updated: number;
  readonly deleted?: boolean;
  /** JSON that describes the bags and parameters. Elements of one shape have the same text. */
  readonly layout: string;
  /** JSON with the values, as `{"bags":{"parameters":{"quantity":3}}}`, and with the parts of the element's kind. */
  readonly content: string;
}

interface Content {
  bags: Record<string, JsonObject>;
  policies?: Record<string, string>;
  date?: number;
  state?: State;
  timedStates?: (Description & { type: TimedType; values: [number, unknown][] })[];
  timeOrdering?: TimeOrdering;
  elements?: Step[];
  resourceType?: string | undefined;
  resourceId?: string | undefined;
  changes?: (Omit<ValueChange, 'value'> & { value: unknown })[];
}

type Parts = Omit<Content, 'bags' | 'elements'>;

interface Step extends Content {
  objectType: 'Activity' | 'Action';
  id: string;
  name: string;
  type: string;
  layout: string;
}

/** The element must have a version. */
export function toRecord(element: RootElement): ElementRecord {
  const { objectType, type, id, name } = element;
  const { version, createdBy, createdTime: created, updatedBy, updatedTime: updated, deleted } = element.version!;
  element._share();
  const content = contentText(element, partsOf(element));
  const layout = element._layout.signature!;
  return { objectType, type, id, name, version, createdBy, created, updatedBy, updated, deleted, layout, content };
}

/** If true, the records of two committed elements have the same `layout`. */
export function haveSameLayout(a: RootElement, b: RootElement): boolean {
  return a._layout === b._layout;
}

/** Gives a read-only element. */
export function fromRecord(record: ElementRecord): RootElement {
  const element = build(record, JSON.parse(record.content) as Content) as RootElement;
  element._version = versionOf(record);
  return element.freeze();
}

/** The element's layout must be shared. */
function contentText(element: AnyElement, parts: Parts): string {
  const rest = Object.keys(parts).length === 0 ? '' : `,${JSON.stringify(parts).slice(1, -1)}`;
  const steps = element.objectType === 'Activity' ? `,"elements":[${element.elements.map(stepText).join(',')}]` : '';
  return `{"bags":${bagsText(element._layout, element._values, encodeValue)}${rest}${steps}}`;
}

function stepText(step: Activity | Action): string {
  step._share();
  const { objectType, id, name, type } = step;
  const head: Omit<Step, keyof Content> = { objectType, id, name, type, layout: step._layout.signature! };
  return contentText(step, Object.assign(head, partsOf(step)));
}

function partsOf(element: AnyElement): Parts {
  const content: Parts = {};
  if (element._policies.size > 0) content.policies = Object.fromEntries(element._policies);
  switch (element.objectType) {
    case 'Resource':
      if (!element._timedStates) return content;
      content.timedStates = element.timedStates.map(
        ({ id, name, type, interpretation, uom, hidden, index, values }) => {
          const points = values.map(({ time, value }): [number, unknown] => [time, encodeValue(value)]);
          return { id, name, type, interpretation, uom, hidden, index, values: points };
        },
      );
      return content;
    case 'Order':
      return Object.assign(content, { date: element._time, state: element.state });
    case 'Activity':
      return Object.assign(content, { state: element.state, timeOrdering: element.timeOrdering });
    case 'Action': {
      const { state, resourceType, resourceId } = element;
      const changes = element.changes.map((change) => ({ ...change, value: encodeValue(change.value) }));
      return Object.assign(content, { state, resourceType, resourceId, changes });
    }
  }
}

function build(head: Step | ElementRecord, content: Content): AnyElement {
  const element = create(head, content);
  const layout = layoutOf(head.layout);
  const values = new Array<HeldValue>(layout.size);
  for (const bag of layout.bags.values()) {
    const stored = content.bags[bag.id]!;
    for (const slot of bag.slots.values())
      values[slot.position] = stored[slot.id] === null ? null : decode(slot.codec, stored[slot.id]);
  }
  element._layout = layout;
  element._values = values;
  if (content.policies) element._policies = new Map(Object.entries(content.policies));
  return element;
}

function create({ objectType, id, name, type }: Step | ElementRecord, content: Content): AnyElement {
  const header = { id, name, type: reuse(type) };
  switch (objectType) {
    case 'Resource': {
      const resource = new Resource(header);
      for (const state of content.timedStates ?? []) {
        const values = state.values.map(([time, value]) => ({ time, value: decodeTimed(state.type, value) }));
        resource.addTimedState({ ...state, values });
      }
      return resource;
    }
    case 'Order':
      return new Order({ date: new Date(content.date!), state: content.state, ...header });
    case 'Activity': {
      const activity = new Activity({ timeOrdering: content.timeOrdering, ...header });
      for (const step of content.elements!) activity.addElement(build(step, step) as Activity | Action);
      return activity;
    }
    case 'Action': {
      const { state, resourceType, resourceId } = content;
      const changes = content.changes!.map((change) => ({ ...change, value: decodeTimed(change.type, change.value) }));
      return new Action({ state, resourceType, resourceId, changes, ...header });
    }
  }
}

/** PostgreSQL refuses NUL and lone surrogates anywhere in a JSON document. */
const NEEDS_ESCAPE = /[\0\uD800-\uDFFF]/u;

/**
 * What JSON cannot hold exactly is stored as its text: a Long, a Duration, NaN, the infinities and -0. A Decimal is a
 * number, so that indexes order it. One with too many digits for that is an object, which passes every filter.
 */
export function encodeValue(value: HeldValue): unknown {
  switch (typeof value) {
    case 'string':
      return NEEDS_ESCAPE.test(value) ? { escaped: JSON.stringify(value) } : value;
    case 'number':
      return Number.isFinite(value) && !Object.is(value, -0) ? value : PARAMETER_CODECS.Float.format(value);
    case 'boolean':
      return value;
    default:
      if (value === null) return null;
      if (value instanceof Decimal) return exactNumberOf(value) ?? { decimal: String(value) };
      return Array.isArray(value) ? value.map(encodeValue) : String(value);
  }
}

function decode(codec: Codec, stored: unknown): RawValue {
  if (typeof stored === 'string') return codec.empty === '' ? stored : codec.parse(stored);
  if (typeof stored !== 'object') return codec.check(stored);
  if (Array.isArray(stored)) return codec.check(stored.map((item) => decode(codec.item!, item)));
  const { decimal, escaped } = stored as { decimal?: string; escaped: string };
  return decimal === undefined ? (JSON.parse(escaped) as string) : codec.parse(decimal);
}

function decodeTimed(type: TimedType, stored: unknown): TimedValue {
  return decode(TIMED_CODECS[type], stored) as TimedValue;
}

let lastLayout = Layout.fromSignature('[]');

/** Rows come sorted by type, and comparing with the last text is quicker than hashing it. */
function layoutOf(signature: string): Layout {
  return signature === lastLayout.signature ? lastLayout : (lastLayout = Layout.fromSignature(signature));
}

let lastVersion = new Version(0, '', 0, '', 0, false);

/** Elements that were stored together have equal versions, and can share one. */
function versionOf({ version, createdBy, created, updatedBy, updated, deleted = false }: ElementRecord): Version {
  const last = lastVersion;
  const sameTimes = last.updatedTime === updated && last.createdTime === created && last.version === version;
  if (sameTimes && last.createdBy === createdBy && last.updatedBy === updatedBy && last.deleted === deleted)
    return last;
  return (lastVersion = new Version(version, reuse(createdBy), created, reuse(updatedBy), updated, deleted));
}

const labels = new Map<string, string>();

/** A driver makes a new string for each row's type and user. */
function reuse(label: string): string {
  const known = labels.get(label);
  if (known !== undefined) return known;
  if (labels.size >= 10_000) labels.clear();
  labels.set(label, label);
  return label;
}
