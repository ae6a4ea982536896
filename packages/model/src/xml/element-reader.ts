import { ParseError, StrolchError, type WarningListener } from '@strolch/errors';
import type { XmlNode } from '@strolch/xml';
import { Action } from '../elements/action.js';
import { Activity, parseTimeOrdering } from '../elements/activity.js';
import type { DescriptionInit } from '../elements/description.js';
import type { ElementInit } from '../elements/element.js';
import type { AnyElement, RootElement } from '../elements/kinds.js';
import type { Layout, Slot } from '../elements/layout.js';
import { Order } from '../elements/order.js';
import { Resource } from '../elements/resource.js';
import { meansUnset } from '../elements/slot-values.js';
import { checkChange, type ValueChange } from '../elements/value-change.js';
import { parseState } from '../state.js';
import { detach, parseTimedType, TIMED_CODECS, type Codec } from '../values/codecs.js';
import { parsePointTime, parseTime } from '../values/dates.js';
import { parseDecimalInteger, parseLong } from '../values/numbers.js';
import type { HeldValue, RawValue, TimedValue } from '../values/types.js';
import { Version } from '../version.js';
import { blankText, exactValue } from './java-values.js';
import { ATTRIBUTES, CHILDREN } from './tags.js';
import { isMarkedUnset, optional, parseBoolean, readBagTraits, readParameterTraits } from './traits.js';

/** The bags of the last element of a type, as written and as understood. */
interface Precedent {
  readonly bags: readonly XmlNode[];
  readonly layout: Layout;
  readonly slots: readonly Slot[];
}

const REMEMBERED_TYPES = 1000;
const REMEMBERED_LABELS = 10_000;
/** In place of an element whose own tag is faulty, so that the tags inside it are still checked. */
const STAND_INS = { Resource, Order, Activity, Action };

/** Turns the tags of root elements into elements. */
export class ElementReader {
  readonly #precedents = new Map<string, Precedent>();
  readonly #labels = new Map<string, string>();

  #faulty = false;

  constructor(
    private readonly onWarning?: WarningListener,
    private readonly onError?: (error: ParseError) => void,
  ) {}

  /** With `onError`, each faulty tag in the element is reported, and the result is then undefined. */
  read(node: XmlNode): RootElement | undefined {
    this.#faulty = false;
    const element = this.#element(node) as RootElement;
    return this.#faulty ? undefined : element;
  }

  #element(node: XmlNode, parent?: Activity): AnyElement {
    const element =
      this.#attempt(node, () => {
        const created = this.#create(node);
        return parent ? parent.addElement(created as Activity | Action) : created;
      }) ?? new STAND_INS[node.name as keyof typeof STAND_INS]({ id: '?', name: '?', type: '?' });
    this.#readBags(element, node.childrenNamed('ParameterBag'));
    const changes: ValueChange[] = [];
    for (const child of node.children) {
      if (this.#faulty && !CHILDREN[node.name]!.includes(child.name)) continue;
      if (child.name === 'Activity' || child.name === 'Action') this.#element(child, element as Activity);
      else if (child.name === 'TimedState') this.#attempt(child, () => this.#timedState(element as Resource, child));
      else if (child.name === 'ValueChange') this.#attempt(child, () => changes.push(this.#change(child)));
      else if (child.name === 'Policies') this.#attempt(child, () => this.#policies(element, child));
      else if (child.name === 'Version') {
        this.#attempt(child, () => {
          if (parent) throw child.error('Only the outermost activity has a <Version>.');
          (element as RootElement).version = this.#version(child);
        });
      }
    }
    if (element instanceof Action) element.changes = changes;
    return element;
  }

  #create(node: XmlNode): AnyElement {
    const init: ElementInit = {
      id: detach(node.requiredAttribute('Id')),
      name: detach(node.requiredAttribute('Name')),
      type: this.#label(node.requiredAttribute('Type')),
    };
    if (node.name === 'Resource') return new Resource(init);
    if (node.name === 'Activity') {
      return new Activity({ timeOrdering: optional(node, 'TimeOrdering', parseTimeOrdering), ...init });
    }
    const state = optional(node, 'State', parseState);
    if (node.name === 'Order') {
      return new Order({ state, date: optional(node, 'Date', (text) => new Date(parseTime(text))), ...init });
    }
    return new Action({
      state,
      ...init,
      resourceType: this.#optionalLabel(node, 'ResourceType'),
      resourceId: this.#optionalLabel(node, 'ResourceId'),
    });
  }

  /** Most elements have the bags of the last one of their type, and then only their values need reading. */
  #readBags(element: AnyElement, bags: XmlNode[]): void {
    if (bags.length === 0) return;
    const precedent = this.#precedents.get(element.type);
    if (precedent && sameShape(bags, precedent.bags)) {
      const values = new Array<HeldValue>(precedent.slots.length);
      let position = 0;
      for (const bag of bags) {
        for (const node of bag.children) {
          try {
            values[position] = this.#parameterValue(node, precedent.slots[position++]!);
          } catch (error) {
            this.#report(error);
          }
        }
      }
      element._layout = precedent.layout;
      element._values = values;
      return;
    }

    const slots: Slot[] = [];
    for (const bagNode of bags) {
      const bag = this.#attempt(bagNode, () =>
        element.addParameterBag({
          id: bagNode.requiredAttribute('Id'),
          name: bagNode.requiredAttribute('Name'),
          type: bagNode.requiredAttribute('Type'),
          ...readBagTraits(bagNode),
        }),
      );
      if (!bag) continue;
      for (const node of bagNode.children) {
        this.#attempt(node, () => {
          const parameter = bag.addParameter(Object.assign(readParameterTraits(node), describe(node)));
          const slot = element._layout.slot(bag.id, parameter.id)!;
          slots.push(slot);
          element._assign(slot, this.#parameterValue(node, slot));
        });
      }
    }
    if (this.#faulty) return;
    element._share();
    if (this.#precedents.size >= REMEMBERED_TYPES) this.#precedents.clear();
    this.#precedents.set(element.type, { bags, layout: element._layout, slots });
  }

  #parameterValue(node: XmlNode, slot: Slot): HeldValue {
    const { codec, type, interpretation } = slot;
    if (slot.optional && isUnset(node, slot)) return null;
    if (type !== 'Text') {
      if (node.text !== '' && node.text.trim() !== '') {
        throw node.error('Only a parameter of the type Text holds its value as content. Write it as Value="…".');
      }
      const value = this.#value(node, codec, node.requiredAttribute('Value'));
      // Many elements point at the same few.
      return typeof value === 'string' && interpretation.endsWith('-Ref') ? this.#label(value) : value;
    }
    if (node.attribute('Value')) this.#warn(node, 'The Value of a Text is ignored. Write it between the tags.');
    return this.#value(node, codec, node.text);
  }

  #value(node: XmlNode, codec: Codec, text: string, isRemoval = false): RawValue {
    try {
      const exact = node.attribute('Exact');
      if (exact !== undefined) {
        const value = exactValue(codec, { Value: text, Exact: exact }, isRemoval);
        if (value !== undefined) return value;
        this.#warn(node, 'Exact is ignored, since the value beside it has been edited.');
      }
      return codec.parse(text, this.onWarning && ((message) => this.#warn(node, message)));
    } catch (error) {
      throw located(node, error);
    }
  }

  #timedState(resource: Resource, node: XmlNode): void {
    const type = parseTimedType(node.requiredAttribute('Type'));
    const times = new Set<number>();
    const values = node.children.map((child) =>
      this.#attempt(child, () => {
        const time = parsePointTime(child.requiredAttribute('Time'));
        if (times.has(time)) this.#warn(child, 'This value replaces an earlier one for the same time.');
        times.add(time);
        return { time, value: this.#value(child, TIMED_CODECS[type], child.requiredAttribute('Value')) as TimedValue };
      }),
    );
    // A copy, which does not keep the input alive.
    const description = structuredClone(describe(node));
    resource.addTimedState({ type, values: values.filter((point) => point !== undefined), ...description });
  }

  #change(node: XmlNode): ValueChange {
    const type = parseTimedType(node.requiredAttribute('Type'));
    const inverse = optional(node, 'Inverse', parseBoolean);
    return checkChange({
      type,
      time: parsePointTime(node.requiredAttribute('Time')),
      value: this.#value(node, TIMED_CODECS[type], node.requiredAttribute('Value'), inverse) as TimedValue,
      stateId: this.#optionalLabel(node, 'StateId'),
      inverse,
    });
  }

  #policies(element: AnyElement, node: XmlNode): void {
    for (const child of node.children) {
      this.#attempt(child, () => {
        const [written, definition] = [child.requiredAttribute('Type'), child.requiredAttribute('Value')];
        const type = this.#label(written.trim() || written);
        if (element.getPolicyDef(type)) this.#warn(child, 'This policy replaces an earlier one of the same type.');
        if (/^\s+$/.test(type) || /^(key|java):\s+$/.test(definition)) {
          // It can no longer be set, but stores hold some.
          this.#warn(child, 'This policy has a blank type or name. Remove it.');
          element._editPolicies().set(type, this.#label(definition));
        } else element.setPolicyDef(type, this.#label(definition.trim()));
      });
    }
  }

  #version(node: XmlNode): Version {
    return Version.of({
      version: Number(parseLong(node.requiredAttribute('Version'))),
      createdBy: this.#label(node.requiredAttribute('CreatedBy')),
      created: optional(node, 'CreatedAt', parseTime) ?? parseTime(node.requiredAttribute('Created')),
      updatedBy: optional(node, 'UpdatedBy', (name) => this.#label(name)),
      updated: optional(node, 'Updated', parseTime),
      deleted: optional(node, 'Deleted', parseBoolean),
    });
  }

  /** Checks a tag's attributes and children, and gives what goes wrong in `read` the tag's position. */
  #attempt<T>(node: XmlNode, read: () => T): T | undefined {
    try {
      node.expectAttributes(ATTRIBUTES[node.name]!, this.onWarning);
      if (node.name !== 'Parameter' || node.children.length > 0) node.expectChildren(CHILDREN[node.name] ?? []);
      return read();
    } catch (error) {
      this.#report(located(node, error));
      return undefined;
    }
  }

  #report(error: unknown): void {
    if (!this.onError || !(error instanceof ParseError)) throw error;
    this.#faulty = true;
    this.onError(error);
  }

  /** One string for the many elements that repeat it. */
  #label(text: string): string {
    const known = this.#labels.get(text);
    if (known !== undefined) return known;
    const label = detach(text);
    if (this.#labels.size < REMEMBERED_LABELS) this.#labels.set(label, label);
    return label;
  }

  #optionalLabel(node: XmlNode, attribute: string): string | undefined {
    const text = node.attribute(attribute);
    return text && this.#label(text);
  }

  #warn(node: XmlNode, message: string): void {
    this.onWarning?.({ message: `${nameOf(node)}: ${message}`, position: node.position });
  }
}

/** Whether the tags differ from checked ones in nothing but their values. */
function sameShape(nodes: readonly XmlNode[], checked: readonly XmlNode[]): boolean {
  if (nodes.length !== checked.length) return false;
  for (let i = 0; i < nodes.length; i++) {
    const [node, model] = [nodes[i]!, checked[i]!];
    if (node.name !== model.name || !node.hasAttributesOf(model, 'Value')) return false;
    if (node.name === 'ParameterBag' && node.text.trim() !== '') return false;
    if (!sameShape(node.children, model.children)) return false;
  }
  return true;
}

/** `Unset` counts only while the value beside it is the blank one that was written for Java. */
function isUnset(node: XmlNode, slot: Slot): boolean {
  if (node.text.trim() !== '') return false;
  const text = node.attribute('Value');
  if (slot.type === 'Text') return isMarkedUnset(node);
  if (
    text === undefined ||
    meansUnset(slot, text) ||
    (text === '' && slot.interpretation.endsWith('-Ref') && !slot.codec.item)
  )
    return true;
  return isMarkedUnset(node) && text === blankText(slot);
}

function describe(node: XmlNode): DescriptionInit {
  return {
    id: node.requiredAttribute('Id'),
    name: node.requiredAttribute('Name'),
    interpretation: node.attribute('Interpretation'),
    uom: node.attribute('Uom'),
    hidden: optional(node, 'Hidden', parseBoolean),
    index: optional(node, 'Index', parseDecimalInteger),
  };
}

function located(node: XmlNode, error: unknown): unknown {
  if (!(error instanceof StrolchError) || error instanceof ParseError) return error;
  return node.error(`${nameOf(node)}: ${error.reason}`);
}

function nameOf(node: XmlNode): string {
  const id = node.attribute('Id');
  return id ? `${node.name} ${JSON.stringify(id.slice(0, 100))}` : node.name;
}
