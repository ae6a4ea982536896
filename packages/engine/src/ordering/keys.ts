// The key of an element in an ordered index: text whose order by `<` is that of the element's values.
import type { RootElement } from '@strolch/model';
import type { RawValue } from '@strolch/model/internal';
import { isText, magnitudeOf, readerOf, type SortValue, type ValueReader } from '@strolch/query/internal';
import type { IndexPart } from '../store/finder.js';

/** Stores keep keys and grams. They build their indexes anew when this rises. */
export const KEY_FORMAT = 1;

/** The key of an element that has no place in the order. Every search looks at those. */
export const UNPLACED = '';
export const MISSING = '\u0001';
export const PRESENT = '\u0002';
const END_OF_TEXT = '\0';
/** In UTF-16 units. A row of a PostgreSQL index has room for 2,700 bytes, and the id takes some. */
export const LONGEST_KEY = 600;

const BITS = new DataView(new ArrayBuffer(8));

/** The lowest key above all that start with the prefix. */
export function above(prefix: string): string {
  let end = prefix.length;
  while (end > 0 && prefix.charCodeAt(end - 1) === 0xffff) end--;
  return end === 0 ? '\u0003' : prefix.slice(0, end - 1) + String.fromCharCode(prefix.charCodeAt(end - 1) + 1);
}

/** The same for all values that a sort takes as equal. Undefined for one that has no place among the part's values. */
export function orderingKey({ type }: IndexPart, value: SortValue): string | undefined {
  if (value === undefined) return MISSING;
  if (isText(type) || type === 'Day')
    return typeof value === 'string' && !value.includes(END_OF_TEXT) ? PRESENT + value + END_OF_TEXT : undefined;
  if (type === 'Long') {
    if (typeof value !== 'bigint' || BigInt.asIntN(64, value) !== value) return undefined;
    BITS.setBigUint64(0, value + 2n ** 63n);
    return PRESENT + units(0, 0);
  }
  if (typeof value !== 'number' || Number.isNaN(value)) return undefined;
  BITS.setFloat64(0, value + 0);
  return PRESENT + (value < 0 ? units(0xffff, 0xffff) : units(0x8000, 0));
}

/**
 * Whether the key also holds the text as it is written. That makes a look-up by it exact, but keeps `Bern` apart from
 * `BERN`, so that the parts behind it are not in order across the two.
 */
export function keepsSpelling(parts: readonly IndexPart[], at: number): boolean {
  return at < parts.length - 1 && isText(parts[at]!.type) && parts[at]!.source.kind !== 'id';
}

/** What a value adds to a key. */
export function partKey(parts: readonly IndexPart[], at: number, value: RawValue | undefined): string | undefined {
  const part = parts[at]!;
  const sortValue =
    value === undefined || part.source.kind === 'id' ? (value as SortValue) : magnitudeOf(part.type, value);
  const key = orderingKey(part, sortValue);
  if (key === undefined || value === undefined || !keepsSpelling(parts, at)) return key;
  // An empty text is its own sort value, so the two forms do not meet.
  return key + (value === sortValue ? '' : (value as string)) + END_OF_TEXT;
}

/** Gives elements their keys. */
export class KeyMaker {
  /** For each part, what reads it at all, and what reads it as the index may. */
  readonly #readers: readonly (readonly [ValueReader, ValueReader | undefined])[];

  constructor(private readonly parts: readonly IndexPart[]) {
    this.#readers = parts.map(({ source, hidden }) => [
      readerOf(source),
      source.kind === 'parameter' && !hidden ? readerOf({ ...source, visibleOnly: true }) : undefined,
    ]);
  }

  keyOf(element: RootElement): string {
    const pieces: string[] = [];
    for (const [at, [reader, visible]] of this.#readers.entries()) {
      const [value, { type }] = [reader.read(element), this.parts[at]!];
      if (typeof value === 'string' && value.length > LONGEST_KEY) return UNPLACED;
      if (value !== undefined) {
        const isOfType = reader.type === type || (isText(reader.type) && isText(type));
        // The epoch as a date that is set sorts with the cleared ones, but lies in ranges.
        const isEpoch = type === 'Date' && Object.is(value, -0);
        if (!isOfType || isEpoch || (visible && visible.read(element) === undefined)) return UNPLACED;
      }
      const piece = partKey(this.parts, at, value);
      if (piece === undefined) return UNPLACED;
      pieces.push(piece);
    }
    const key = pieces.join('');
    return key.length <= LONGEST_KEY ? key : UNPLACED;
  }
}

function units(flipOfFirst: number, flipOfRest: number): string {
  return String.fromCharCode(
    BITS.getUint16(0) ^ flipOfFirst,
    BITS.getUint16(2) ^ flipOfRest,
    BITS.getUint16(4) ^ flipOfRest,
    BITS.getUint16(6) ^ flipOfRest,
  );
}
