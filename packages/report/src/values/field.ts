import { Day, Decimal, Duration } from '@strolch/model';
import type { ParameterType, ParameterValues, RootElement, State } from '@strolch/model';
import { expose } from '@strolch/model/internal';

/** What a lookup gives: a value with its type. `$id`, `$name` and `$type` are Strings, and `$object` is an Element. */
export type Field =
  | { [T in ParameterType]: { readonly type: T; readonly value: ParameterValues[T] } }[ParameterType]
  | { readonly type: 'State'; readonly value: State }
  | { readonly type: 'Element'; readonly value: RootElement };

export type FieldType = Field['type'];

/** What a policy's own lookup can give. A number counts as a Float, and a bigint as a Long. */
export type PlainValue = string | number | bigint | boolean | Date | Duration | Decimal | Day;

/** What a `$search` gives if it finds nothing. It is the empty text, and is less than a value of any other type. */
export const NOT_FOUND: Field = Object.freeze({ type: 'String', value: '' });

/** What a Date parameter gives that is not set. Its cell is empty, and it is neither before nor after any date. */
export const CLEARED_DATE: Field = Object.freeze({
  type: 'Date',
  get value() {
    return new Date(0);
  },
});

/** The value of a parameter. A Date may be given in epoch milliseconds, and a Day as text. */
export function fromParameter(
  { type, optional }: { type: ParameterType; optional?: boolean | undefined },
  value: unknown,
): Field {
  if (type === 'Day') return { type, value: expose(type, String(value)) as Day };
  if (type !== 'Date') return { type, value } as Field;
  // A Date that can be unset needs no stand-in for that.
  return Number(value) === 0 && !optional ? CLEARED_DATE : { type, value: new Date(value as Date | number) };
}

/** Whether it is a value to work with, and no stand-in for the lack of one. */
export function isValue(field: Field | undefined): field is Field {
  return field !== undefined && field !== NOT_FOUND && field !== CLEARED_DATE;
}

export function text(value: string): Field {
  return { type: 'String', value };
}

export function fromPlainValue(value: PlainValue): Field {
  if (value instanceof Date) return { type: 'Date', value };
  if (value instanceof Duration) return { type: 'Duration', value };
  if (value instanceof Decimal) return { type: 'Decimal', value };
  if (value instanceof Day) return { type: 'Day', value };
  if (typeof value === 'number') return { type: 'Float', value };
  if (typeof value === 'bigint') return { type: 'Long', value };
  return typeof value === 'boolean' ? { type: 'Boolean', value } : text(String(value));
}

export function isText(field: Field): field is Field & { type: 'String' | 'Text' } {
  return field.type === 'String' || field.type === 'Text';
}

export function isNumber(field: Field): field is Field & { type: 'Integer' | 'Long' | 'Float' | 'Decimal' } {
  return field.type === 'Integer' || field.type === 'Long' || field.type === 'Float' || field.type === 'Decimal';
}

/** String and Text are one type here, as they hold the same. */
export function haveSameType(a: Field, b: Field): boolean {
  return a.type === b.type || (isText(a) && isText(b));
}

/** Values of one type can be compared, and so can a Decimal with any number. */
export function areComparable(a: Field, b: Field): boolean {
  return haveSameType(a, b) || (a.type === 'Decimal' && isNumber(b)) || (b.type === 'Decimal' && isNumber(a));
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
