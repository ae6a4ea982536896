import { Duration } from '@strolch/model';
import type { ParameterType, ParameterValues, RootElement, State } from '@strolch/model';

/** What a lookup gives: a value with its type. `$id`, `$name` and `$type` are Strings, and `$object` is an Element. */
export type Field =
  | { [T in ParameterType]: { readonly type: T; readonly value: ParameterValues[T] } }[ParameterType]
  | { readonly type: 'State'; readonly value: State }
  | { readonly type: 'Element'; readonly value: RootElement };

export type FieldType = Field['type'];

/** What a policy's own lookup can give. A number counts as a Float, and a bigint as a Long. */
export type PlainValue = string | number | bigint | boolean | Date | Duration;

/** What a `$search` gives if it finds nothing. It is the empty text, and is less than a value of any other type. */
export const NOT_FOUND: Field = Object.freeze({ type: 'String', value: '' });

/** What a Date parameter gives that is not set. Its cell is empty, and it is neither before nor after any date. */
export const CLEARED_DATE: Field = Object.freeze({
  type: 'Date',
  get value() {
    return new Date(0);
  },
});

/** The value of a parameter. A date may be given in epoch milliseconds. */
export function fromParameter(type: ParameterType, value: unknown): Field {
  if (type !== 'Date') return { type, value } as Field;
  return Number(value) === 0 ? CLEARED_DATE : { type, value: new Date(value as Date | number) };
}

export function text(value: string): Field {
  return { type: 'String', value };
}

export function fromPlainValue(value: PlainValue): Field {
  if (value instanceof Date) return { type: 'Date', value };
  if (value instanceof Duration) return { type: 'Duration', value };
  if (typeof value === 'number') return { type: 'Float', value };
  if (typeof value === 'bigint') return { type: 'Long', value };
  return typeof value === 'boolean' ? { type: 'Boolean', value } : text(String(value));
}

export function isText(field: Field): field is Field & { type: 'String' | 'Text' } {
  return field.type === 'String' || field.type === 'Text';
}

export function isNumber(field: Field): field is Field & { type: 'Integer' | 'Long' | 'Float' } {
  return field.type === 'Integer' || field.type === 'Long' || field.type === 'Float';
}

/** String and Text are one type here, as they hold the same. */
export function haveSameType(a: Field, b: Field): boolean {
  return a.type === b.type || (isText(a) && isText(b));
}

/** The type of the items of a list; any other type as it is. */
export function itemTypeOf(type: FieldType): FieldType {
  return type.endsWith('List') ? (type.slice(0, -4) as FieldType) : type;
}

/** The items of a list; any other value as its only item. */
export function itemsOf(field: Field): Field[] {
  if (!Array.isArray(field.value)) return [field];
  const type = itemTypeOf(field.type);
  return field.value.map((value: unknown) => ({ type, value }) as Field);
}
