import { OBJECT_TYPES, type ElementKey, type ObjectType } from '@strolch/model';
import { isXmlText } from '@strolch/xml';

const NO_TYPES: ReadonlyMap<string, never> = new Map<string, never>();

/** A map by kind, type and id that builds no key strings. */
export class KeyMap<V> {
  #kinds: Record<ObjectType, Map<string, Map<string, V>> | undefined> = {
    Resource: undefined,
    Order: undefined,
    Activity: undefined,
  };

  get(objectType: ObjectType, type: string, id: string): V | undefined {
    return this.#kinds[objectType]?.get(type)?.get(id);
  }

  at({ objectType, type, id }: ElementKey): V | undefined {
    return this.get(objectType, type, id);
  }

  set({ objectType, type, id }: ElementKey, value: V): void {
    const types = (this.#kinds[objectType] ??= new Map<string, Map<string, V>>());
    let ids = types.get(type);
    if (!ids) types.set(type, (ids = new Map<string, V>()));
    ids.set(id, value);
  }

  delete({ objectType, type, id }: ElementKey): void {
    const types = this.#kinds[objectType];
    const ids = types?.get(type);
    if (ids?.delete(id) && ids.size === 0) types?.delete(type);
  }

  /** By type, then by id. */
  ofKind(objectType: ObjectType): ReadonlyMap<string, ReadonlyMap<string, V>> {
    return this.#kinds[objectType] ?? NO_TYPES;
  }

  *values(): Generator<V> {
    for (const objectType of OBJECT_TYPES) for (const ids of this.ofKind(objectType).values()) yield* ids.values();
  }
}

/** The order of UTF-8 bytes, which databases use. JavaScript's own differs from it beyond U+FFFF. */
export function compareCodePoints(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

export function describeKey({ objectType, type, id }: ElementKey): string {
  return `${objectType === 'Resource' ? '' : `${objectType} `}${type} ${id}`;
}

/** No element has any other id or type, and a database might refuse or garble it. */
export function isLabel(text: string): boolean {
  return typeof text === 'string' && isXmlText(text);
}
