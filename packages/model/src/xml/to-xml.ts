import { toXmlText, writeXml, XML_DECLARATION, type XmlElement } from '@strolch/xml';
import { NONE, type Description } from '../elements/description.js';
import type { AnyElement, RootElement } from '../elements/kinds.js';
import type { Slot } from '../elements/layout.js';
import type { TimedState } from '../elements/timed-state.js';
import type { ValueChange } from '../elements/value-change.js';
import { losesItems, TIMED_CODECS, type Codec } from '../values/codecs.js';
import { formatTime } from '../values/dates.js';
import type { RawValue } from '../values/types.js';
import type { Version } from '../version.js';

const MODEL_START = `${XML_DECLARATION}<StrolchModel>\n`;
const MODEL_END = '</StrolchModel>\n';
const PIECE = 64 * 1024;

/** One element as a document of its own. */
export function toXml(element: RootElement): string {
  return XML_DECLARATION + writeXml(elementTag(element));
}

/** A `<StrolchModel>` document. */
export function toModelXml(elements: Iterable<RootElement>): string {
  return MODEL_START + Array.from(elements, (element) => writeXml(elementTag(element), 1)).join('') + MODEL_END;
}

/** As `toModelXml`, in pieces and in bounded memory. */
export async function* writeModelXml(
  elements: Iterable<RootElement> | AsyncIterable<RootElement>,
): AsyncGenerator<string> {
  let piece = MODEL_START;
  for await (const element of elements) {
    piece += writeXml(elementTag(element), 1);
    if (piece.length < PIECE) continue;
    yield piece;
    piece = '';
  }
  yield piece + MODEL_END;
}

function elementTag(element: AnyElement): XmlElement {
  const attributes: Record<string, string | undefined> = { Id: element.id, Name: element.name, Type: element.type };
  let parts: XmlElement[] = [];
  if (element.objectType === 'Resource') parts = element.timedStates.sort(byId).map(timedStateTag);
  else if (element.objectType === 'Order')
    Object.assign(attributes, { Date: time(element._time), State: element.state });
  else if (element.objectType === 'Activity') {
    attributes.TimeOrdering = element.timeOrdering;
    parts = element.elements.map(elementTag);
  } else {
    Object.assign(attributes, {
      State: element.state,
      ResourceId: element.resourceId,
      ResourceType: element.resourceType,
    });
    parts = element.changes.map(changeTag);
  }
  const version = element.objectType === 'Action' || element.parent ? undefined : element.version;
  return {
    name: element.objectType,
    attributes,
    children: [version && versionTag(version), ...bagTags(element), ...parts, policiesTag(element)],
  };
}

function bagTags({ _layout: layout, _values: values }: AnyElement): XmlElement[] {
  return [...layout.bags.values()].sort(byId).map(({ id, name, type, slots }) => ({
    name: 'ParameterBag',
    attributes: { Id: id, Name: name, Type: type },
    children: [...slots.values()]
      .sort((a, b) => a.index - b.index)
      .map((slot) => parameterTag(slot, values[slot.position]!)),
  }));
}

function parameterTag(slot: Slot, value: RawValue): XmlElement {
  const { Value, Exact } = slot.type === 'Date' ? { Value: time(value as number) } : valueAttributes(slot.codec, value);
  const asContent = slot.type === 'Text';
  return {
    name: 'Parameter',
    attributes: Object.assign(describe(slot), { Value: asContent ? undefined : Value, Exact }),
    text: asContent ? Value : undefined,
  };
}

function timedStateTag(state: TimedState): XmlElement {
  const codec = TIMED_CODECS[state.type];
  return {
    name: 'TimedState',
    attributes: describe(state),
    children: state.values.map((point) => ({
      name: 'Value',
      attributes: { Time: time(point.time), ...valueAttributes(codec, point.value) },
    })),
  };
}

function changeTag(change: ValueChange): XmlElement {
  return {
    name: 'ValueChange',
    attributes: {
      StateId: change.stateId,
      Time: time(change.time),
      ...valueAttributes(TIMED_CODECS[change.type], change.value),
      Type: change.type,
      Inverse: change.inverse ? 'true' : undefined,
    },
  };
}

function policiesTag({ _policies: policies }: AnyElement): XmlElement | undefined {
  if (policies.size === 0) return undefined;
  const types = [...policies.keys()].sort();
  return {
    name: 'Policies',
    children: types.map((type) => ({ name: 'Policy', attributes: { Type: type, Value: policies.get(type) } })),
  };
}

function versionTag({ version, createdBy, updatedBy, createdTime, updatedTime, deleted }: Version): XmlElement {
  return {
    name: 'Version',
    attributes: {
      Version: String(version),
      CreatedBy: createdBy,
      UpdatedBy: updatedBy,
      Created: time(createdTime),
      Updated: time(updatedTime),
      Deleted: String(deleted),
    },
  };
}

function describe(described: Description & { type: string }): Record<string, string | undefined> {
  const { id, name, type, interpretation, uom, hidden, index } = described;
  return {
    Id: id,
    Name: name,
    Type: type,
    Interpretation: interpretation === NONE ? undefined : interpretation,
    Uom: uom === NONE ? undefined : uom,
    Hidden: hidden ? 'true' : undefined,
    Index: index === 0 ? undefined : String(index),
  };
}

/** `Value` is the nearest that Java can read. Where that is not the value itself, `Exact` holds it as JSON. */
function valueAttributes(codec: Codec, value: RawValue): { Value: string; Exact?: string } {
  const text = codec.format(value);
  const Value = toXmlText(text);
  if (Value === text && !losesItems(codec, value, text)) return { Value };
  const json = JSON.stringify(value);
  return { Value, Exact: json.replace(/[\uFFFE\uFFFF]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`) };
}

function time(millis: number): string {
  return formatTime(millis, true);
}

function byId(a: { id: string }, b: { id: string }): number {
  return a.id < b.id ? -1 : 1;
}
