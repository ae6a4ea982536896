import { writeXml, XML_DECLARATION, type XmlElement } from '@strolch/xml';
import type { Action } from '../elements/action.js';
import { NONE, type Description } from '../elements/description.js';
import type { AnyElement, RootElement } from '../elements/kinds.js';
import type { Slot } from '../elements/layout.js';
import type { TimedState } from '../elements/timed-state.js';
import type { ValueChange } from '../elements/value-change.js';
import { toLocator } from '../locator.js';
import { TIMED_CODECS } from '../values/codecs.js';
import { formatTime } from '../values/dates.js';
import type { HeldValue } from '../values/types.js';
import type { Version } from '../version.js';
import { blankText, isRoundedByJava, parameterValue, timedValue, type ValueAttributes } from './java-values.js';
import type { ModelXmlOptions } from './model-parser.js';
import { bagAttributes, parameterAttributes } from './traits.js';

const MODEL_START = `${XML_DECLARATION}<StrolchModel>\n`;
const MODEL_END = '</StrolchModel>\n';
const PIECE = 64 * 1024;

/** Takes a place whose value Java cannot hold, and what it makes of it. */
type LossListener = (locator: string, outcome: string) => void;

const CHANGED_TEXT = 'reads other text, since its XML has no way to write a control character, or this item of a list';

/** One element as a document of its own. */
export function toXml(element: RootElement): string {
  return XML_DECLARATION + writeXml(elementTag(element, undefined));
}

/**
 * A `<StrolchModel>` document. `onWarning` is told of each value that Java Strolch will read differently, and a comment
 * above its element says the same.
 */
export function toModelXml(elements: Iterable<RootElement>, options: Pick<ModelXmlOptions, 'onWarning'> = {}): string {
  return MODEL_START + Array.from(elements, (element) => modelEntry(element, options)).join('') + MODEL_END;
}

/** As `toModelXml`, in pieces and in bounded memory. */
export async function* writeModelXml(
  elements: Iterable<RootElement> | AsyncIterable<RootElement>,
  options: Pick<ModelXmlOptions, 'onWarning'> = {},
): AsyncGenerator<string> {
  let piece = MODEL_START;
  for await (const element of elements) {
    piece += modelEntry(element, options);
    if (piece.length < PIECE) continue;
    yield piece;
    piece = '';
  }
  yield piece + MODEL_END;
}

function modelEntry(element: RootElement, { onWarning }: Pick<ModelXmlOptions, 'onWarning'>): string {
  let comments = '';
  const tag = elementTag(element, (locator, outcome) => {
    const message = `${locator}: Java Strolch ${outcome}.`;
    comments += `  <!-- ${message.replace(/-(?=-)/g, '- ')} -->\n`;
    onWarning?.({ message });
  });
  return comments + writeXml(tag, 1);
}

function elementTag(element: AnyElement, onLoss: LossListener | undefined): XmlElement {
  const attributes: Record<string, string | undefined> = { Id: element.id, Name: element.name, Type: element.type };
  let parts: XmlElement[] = [];
  if (element.objectType === 'Resource')
    parts = element.timedStates.sort(byId).map((state) => timedStateTag(state, onLoss));
  else if (element.objectType === 'Order')
    Object.assign(attributes, { Date: time(element._time), State: element.state });
  else if (element.objectType === 'Activity') {
    attributes.TimeOrdering = element.timeOrdering;
    parts = element.elements.map((step) => elementTag(step, onLoss));
  } else {
    Object.assign(attributes, {
      State: element.state,
      ResourceId: element.resourceId,
      ResourceType: element.resourceType,
    });
    parts = element.changes.map((change) => changeTag(element, change, onLoss));
  }
  const version = element.objectType === 'Action' || element.parent ? undefined : element.version;
  if (version && version.version >= 2 ** 31)
    onLoss?.(element.locator, `does not load this file, since the version ${version.version} is beyond its 32 bits`);
  return {
    name: element.objectType,
    attributes,
    children: [version && versionTag(version), ...bagTags(element, onLoss), ...parts, policiesTag(element)],
  };
}

function bagTags(element: AnyElement, onLoss: LossListener | undefined): XmlElement[] {
  const { _layout: layout, _values: values } = element;
  return [...layout.bags.values()].sort(byId).map((bag) => {
    const { id, name, type, slots } = bag;
    const onLossAt = (slot: Slot, outcome: string): void =>
      onLoss?.(`${element.locator}/${toLocator('Bag', id, slot.id)}`, outcome);
    return {
      name: 'ParameterBag',
      attributes: { Id: id, Name: name, Type: type, ...bagAttributes(bag) },
      children: [...slots.values()]
        .sort((a, b) => a.index - b.index)
        .map((slot) => parameterTag(slot, values[slot.position]!, onLossAt)),
    };
  });
}

function parameterTag(slot: Slot, value: HeldValue, onLossAt: (slot: Slot, outcome: string) => void): XmlElement {
  const { Value, Exact }: ValueAttributes =
    value === null
      ? { Value: blankText(slot) }
      : slot.type === 'Date'
        ? { Value: time(value as number) }
        : parameterValue(slot.codec, value);
  if (Exact) onLossAt(slot, CHANGED_TEXT);
  if (slot.type === 'Float' && isRoundedByJava(value as number)) onLossAt(slot, `rounds ${Value} to 8 decimals`);
  const asContent = slot.type === 'Text';
  return {
    name: 'Parameter',
    attributes: Object.assign(describe(slot), parameterAttributes(slot, value === null), {
      Value: asContent ? undefined : Value,
      Exact,
    }),
    text: asContent ? Value : undefined,
  };
}

function timedStateTag(state: TimedState, onLoss: LossListener | undefined): XmlElement {
  const codec = TIMED_CODECS[state.type];
  const points = state.values.map((point) => ({ Time: time(point.time), ...timedValue(codec, point.value) }));
  if (points.some(({ Exact }) => Exact)) onLoss?.(state.locator, CHANGED_TEXT);
  return {
    name: 'TimedState',
    attributes: describe(state),
    children: points.map((attributes) => ({ name: 'Value', attributes })),
  };
}

function changeTag(action: Action, change: ValueChange, onLoss: LossListener | undefined): XmlElement {
  const { stateId, type, value, inverse } = change;
  const [Time, written] = [time(change.time), timedValue(TIMED_CODECS[type], value, inverse)];
  if (written.Exact)
    onLoss?.(
      action.locator,
      inverse ? `takes no items out at ${Time}, since its XML cannot hold a removal` : CHANGED_TEXT,
    );
  return {
    name: 'ValueChange',
    attributes: { StateId: stateId, Time, ...written, Type: type, Inverse: inverse ? 'true' : undefined },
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

function time(millis: number): string {
  return formatTime(millis, true);
}

function byId(a: { id: string }, b: { id: string }): number {
  return a.id < b.id ? -1 : 1;
}
