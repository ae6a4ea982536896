import { STATES, type Decimal } from '@strolch/model';
import { sortKeyOf } from '@strolch/query/internal';
import { areComparable, isText, itemsOf, type Field, type FieldType } from './field.js';

/** Null is less than all else. */
export type Magnitude = string | number | bigint | Decimal | null;

/** So many digits survive the way through a number. */
const EXACT_DIGITS = 15;

/** Nothing is converted, so values of different types are never equal. A Decimal goes by its size alone. */
export function areEqual(a: Field, b: Field): boolean {
  if (!areComparable(a, b)) return false;
  if (a.type === 'Decimal' || b.type === 'Decimal' || a.type === 'Day')
    return compareMagnitudes(magnitudeOf(a), magnitudeOf(b)) === 0;
  if (typeof a.value !== 'object') return a.value === b.value || Object.is(a.value, b.value);
  if (a.type === 'Date' && b.type === 'Date') return a.value.getTime() === b.value.getTime();
  if (a.type === 'Duration' && b.type === 'Duration') return a.value.equals(b.value);
  if (a.type === 'Element' && b.type === 'Element') return a.value.locator === b.value.locator;
  const [left, right] = [itemsOf(a), itemsOf(b)];
  return left.length === right.length && left.every((item, index) => areEqual(item, right[index]!));
}

/** Gives a test for whether a value equals any of the items, whose cost does not grow with their number. */
export function equalsOneOf(items: readonly Field[]): (item: Field) => boolean {
  const typeOf = (item: Field): FieldType => (isText(item) ? 'String' : item.type);
  const byType = new Map<FieldType, Set<unknown>>();
  for (const item of items) byType.set(typeOf(item), (byType.get(typeOf(item)) ?? new Set()).add(keyOf(item)));
  return (item) => byType.get(typeOf(item))?.has(keyOf(item)) === true;
}

/** The same for equal values of one type. */
export function keyOf({ type, value }: Field): unknown {
  if (type === 'Decimal') return value.scale > 0 ? withoutLastZeros(String(value)) : String(value);
  if (type === 'Date') return value.getTime();
  return type === 'Element' ? value.locator : type === 'Duration' || type === 'Day' ? value.toString() : value;
}

function withoutLastZeros(written: string): string {
  let end = written.length;
  while (written[end - 1] === '0') end--;
  return written.slice(0, written[end - 1] === '.' ? end - 1 : end);
}

/** What filters compare. Text keeps its case. */
export function magnitudeOf(field: Field): Magnitude {
  switch (field.type) {
    case 'String':
    case 'Text':
    case 'Integer':
    case 'Long':
      return field.value;
    case 'Float':
      return Number.isNaN(field.value) ? Infinity : field.value;
    case 'Boolean':
    case 'Date':
      return Number(field.value);
    case 'Duration':
      return field.value.toMillis();
    case 'Decimal':
      return String(field.value).length <= EXACT_DIGITS ? field.value.toNumber() : field.value;
    case 'Day':
      return String(field.value);
    case 'State':
      return STATES.indexOf(field.value);
    case 'Element':
      return field.value.id;
    default:
      return field.value.length;
  }
}

/** What rows are ordered by. Text goes as in a phone book. */
export function sortValueOf(field: Field): Magnitude {
  if (field.value === '') return null;
  const magnitude = magnitudeOf(field);
  return typeof magnitude === 'string' ? sortKeyOf(magnitude) : magnitude;
}

/** Numbers come before text. */
export function compareMagnitudes(a: Magnitude, b: Magnitude): number {
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : a === b ? 0 : 1;
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a === 'string') return 1;
  if (typeof b === 'string') return -1;
  if (typeof a === 'object') return compareDecimal(a, b);
  if (typeof b === 'object') return 0 - compareDecimal(b, a);
  return a < b ? -1 : a > b ? 1 : 0;
}

function compareDecimal(decimal: Decimal, other: Decimal | number | bigint): number {
  return typeof other === 'number' && !Number.isFinite(other) ? -Math.sign(other) : decimal.compare(other);
}
