// The templates and reports that an application wants its store to have.
import { KeyMap } from '@strolch/engine/internal';
import { TEMPLATE, toFullJson, type AnyElement, type ElementKey, type RootElement } from '@strolch/model';
import { copyParameters, fieldsText } from '@strolch/model/internal';

export interface Wanted {
  readonly element: RootElement;
  /** Its name and its fields come from a definition in code. */
  readonly isDefined: boolean;
  /** It comes from the model file, with its policies, timed states and steps. */
  readonly isFollowed: boolean;
}

const REPORT = 'Report';
/** An Order without a date gets the present one when it is read, and the others follow from an activity's steps. */
const NOT_COMPARED = new Set(['parameterBags', 'date', 'start', 'end']);

export function isTemplateOrReport({ objectType, type }: ElementKey): boolean {
  return type === TEMPLATE || (type === REPORT && objectType === 'Resource');
}

/** A definition wins over the file's template of its id, which adds only what no definition can say. */
export function wantedOf(defined: readonly RootElement[], followed: readonly RootElement[]): Wanted[] {
  const wanted = new KeyMap<Wanted>();
  for (const element of followed) wanted.set(element, { element, isDefined: false, isFollowed: true });
  for (const template of defined) {
    const filed = wanted.at(template)?.element;
    const element = filed ? withFieldsOf(template, filed).freeze() : template;
    wanted.set(template, { element, isDefined: true, isFollowed: filed !== undefined });
  }
  return [...wanted.values()];
}

/** A writable copy of `rest`, with the name and the bags of the template. */
export function withFieldsOf(template: RootElement, rest: RootElement): RootElement {
  const copy = rest.getClone();
  copy.name = template.name;
  copyParameters(copy, template);
  return copy;
}

export function matches(element: RootElement, wanted: Wanted): boolean {
  const textOf = wanted.isFollowed ? contentText : definitionText;
  return textOf(element) === textOf(wanted.element);
}

/** All that a definition says. */
export function definitionText(template: RootElement): string {
  return template.name + fieldsText(template);
}

/** All that an element says, the same in every store and time zone. */
export function contentText(element: AnyElement): string {
  const steps = element.objectType === 'Activity' ? element.elements.map(contentText) : [];
  return `${steadyText(besideBags(element))}${fieldsText(element as RootElement)}[${steps.join()}]`;
}

/** Its JSON without its bags and steps. */
export function besideBags(element: AnyElement): Record<string, unknown> {
  const json = toFullJson(element, { without: ['version'], activityDepth: 0 });
  return Object.fromEntries(Object.entries(json).filter(([key]) => !NOT_COMPARED.has(key)));
}

export function steadyText(json: unknown): string | undefined {
  return JSON.stringify(json, (key, value: unknown) => {
    if (key === 'time' && typeof value === 'string') return Date.parse(value) || value;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}
