import { quote, ValidationError } from '@strolch/errors';
import { oneOf } from './values/codecs.js';

export const OBJECT_TYPES = ['Resource', 'Order', 'Activity'] as const;
export type ObjectType = (typeof OBJECT_TYPES)[number];

/** What identifies a root element in a realm. Every root element is one. */
export interface ElementKey<K extends ObjectType = ObjectType> {
  readonly objectType: K;
  readonly type: string;
  readonly id: string;
}

export interface ParsedLocator extends ElementKey {
  /** The segments below the root element, such as `['Bag', 'parameters', 'width']`. */
  readonly path: readonly string[];
}

/** Joins segments with `/`. A `/` inside one is written `%2F`. */
export function toLocator(...segments: readonly string[]): string {
  return segments.map((segment) => segment.replace(/%(?=2F|25)/g, '%25').replaceAll('/', '%2F')).join('/');
}

export function parseLocator(locator: string): ParsedLocator {
  const [objectType, type, id, ...path] = locator
    .split('/')
    .map((segment) => segment.replace(/%2F|%25/g, decodeURIComponent));
  if (!objectType || !type || !id) {
    throw new ValidationError(`${quote(locator)} is not a locator. Write it as in Resource/Book/b1.`, {
      field: 'locator',
    });
  }
  return { objectType: parseObjectType(objectType), type, id, path };
}

export function parseObjectType(text: string): ObjectType {
  return oneOf(OBJECT_TYPES, text, 'a kind of element');
}
