import { OBJECT_TYPES, parseLocator, TEMPLATE, type Rules } from '@strolch/model';
import { toSegment } from './names';

export const KINDS = { Resource: 'resources', Order: 'orders', Activity: 'activities' } as const;
export const KIND_TITLES = { Resource: 'Resources', Order: 'Orders', Activity: 'Activities' } as const;
export type Kind = keyof typeof KINDS;

const SYSTEM_TYPES = [
  TEMPLATE,
  'Report',
  'Enumeration',
  'StrolchJob',
  'StrolchSequence',
  'JobState',
  'LogMessage',
  'OutgoingMail',
];

/** Whether elements of the type belong to Strolch's own workings rather than to the application's data. */
export const isSystemType = (type: string): boolean => SYSTEM_TYPES.includes(type);

interface Named {
  id: string;
  name: string;
  type: string;
}

interface Described extends Named {
  interpretation?: string;
  uom?: string;
  hidden?: boolean;
  index?: number;
}

export interface Value {
  /** Null if it is unset. */
  value: string | null;
  /** The items of a list whose text cannot stand for them. */
  items?: string[] | undefined;
}

export interface Parameter extends Described, Value {
  scale?: number;
  /** Whether it may be unset. */
  optional?: boolean;
  rules?: Rules;
}

export interface Bag extends Named {
  parameters?: Record<string, Parameter> | undefined;
  holds?: 'Fields' | 'Rows' | 'Keys';
  rules?: Rules;
  /** Only in a form, which keeps the rows of a list inside it. */
  rows?: Bag[];
}

export interface TimedState extends Described {
  values: (Value & { time: string; value: string })[];
}

export interface Version {
  version: number;
  createdBy: string;
  created: string;
  updatedBy: string;
  updated: string;
  deleted: boolean;
}

/** The full JSON of a root element, or of a step inside an activity. */
export interface AnyElement extends Named {
  objectType: Kind | 'Action';
  locator?: string;
  parameterBags?: Record<string, Bag>;
  policies?: Record<string, string>;
  timedStates?: Record<string, TimedState>;
  date?: string;
  state?: string;
  start?: string;
  end?: string;
  timeOrdering?: string;
  elements?: AnyElement[];
  resourceType?: string;
  resourceId?: string | null;
}

export interface RootElement extends AnyElement {
  objectType: Kind;
  version?: Version | undefined;
}

export interface TypeKey {
  realm: string;
  objectType: Kind;
  type: string;
}

export interface ElementKey extends TypeKey {
  id: string;
}

/** The path of a type or an element. It follows `inspector/` in the API, and `/realms/` in the inspector. */
export function pathOf({ realm, objectType, type, id }: TypeKey & { id?: string | undefined }): string {
  const path = `${encodeURIComponent(realm)}/${KINDS[objectType]}/${toSegment(type)}`;
  return id === undefined ? path : `${path}/${toSegment(id)}`;
}

/** Undefined for text that is no locator, as an application's own error may have. */
export function keyAt(locator: string): Omit<ElementKey, 'realm'> | undefined {
  try {
    return parseLocator(locator);
  } catch {
    return undefined;
  }
}

export const linkTo = (key: TypeKey & { id?: string | undefined }): string => `/realms/${pathOf(key)}`;
export const realmLink = (realm: string, page = ''): string =>
  `/realms/${encodeURIComponent(realm)}${page && `/${page}`}`;

export const newElementLink = ({ realm, objectType, type }: TypeKey): string =>
  realmLink(realm, `new/${KINDS[objectType]}/${toSegment(type)}`);

export function parametersOf(bag: Bag): Parameter[] {
  return Object.values(bag.parameters ?? {}).sort((a, b) => (a.index ?? 0) - (b.index ?? 0));
}

export const unitOf = ({ uom }: Described): string | undefined => (uom === 'None' ? undefined : uom);

export const isNumber = ({ type }: Parameter): boolean => /^(Integer|Long|Float|Decimal)$/.test(type);

/** Whether it has no value yet. One that cannot be unset has only its empty text, list or date for that. */
export function isBlank({ type, value, optional }: Parameter): boolean {
  if (value === null || (value === '' && type.endsWith('List'))) return true;
  return !optional && (value === '' || (type === 'Date' && !Date.parse(value)));
}

/** The text by which two values are told apart; undefined if there is none. */
export const comparedText = (held: Value | undefined): string | undefined =>
  held?.items ? JSON.stringify(held.items) : (held?.value ?? undefined);

/** What a reference points at; undefined for any other parameter. */
export function targetOf(realm: string, parameter: Parameter): TypeKey | undefined {
  const objectType = OBJECT_TYPES.find((kind) => parameter.interpretation === `${kind}-Ref`);
  const type = unitOf(parameter);
  return objectType && type && parameter.type.startsWith('String') ? { realm, objectType, type } : undefined;
}

/** The items of a list, or the one value of a String as a list. */
export function itemsOf({ type, value, items }: Parameter): string[] {
  if (value === null) return [];
  if (!type.endsWith('List')) return value === '' ? [] : [value];
  const split = value.split(value.includes(';') ? ';' : ',');
  return items ?? split.map((item) => item.trim()).filter(Boolean);
}

/** The agent takes `items` only beside the very text that it would write for them. */
export function listValue(items: string[]): Value {
  const plain = !items.some((item) => item.includes(','));
  const value = plain ? items.join(', ') : items.length === 1 ? `${items[0]!};` : items.join('; ');
  return { value, items: items.some((item) => item.includes(';') || item !== item.trim()) ? items : undefined };
}
