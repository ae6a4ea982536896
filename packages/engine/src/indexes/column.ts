import type { RootElement } from '@strolch/model';
import { encodeValue, ParameterLookup } from '@strolch/model/internal';
import type { Filter } from '@strolch/query';
import { hashOf } from './hash.js';

/** Stands for a value that only its element can be asked about, such as a list. */
const UNKNOWN = NaN;
/** Stands for a parameter that the element lacks, which passes no filter. */
const MISSING = -Infinity;
/** Numbers from here on stand for a hash. A range lets them pass, which is never wrong. */
const HASHED = 2 ** 52;
const HASHED_CHARACTERS = 64;

/**
 * One number for each row of a table, from the value of one parameter. Elements lie scattered in memory and these
 * numbers do not, so ruling rows out by them is many times quicker than visiting the rows.
 */
export class Column {
  readonly #lookup: ParameterLookup;
  /** For the first rows only, until it is complete. */
  readonly #marks: number[] = [];

  constructor(bagId: string, id: string) {
    this.#lookup = new ParameterLookup(bagId, id);
  }

  /** Text is held as a hash, so a range needs a number for a bound. */
  static helps(filter: Filter): boolean {
    return 'oneOf' in filter || filter.min !== undefined || filter.max !== undefined;
  }

  isFor({ field }: Filter): boolean {
    return typeof field === 'object' && field.bagId === this.#lookup.bagId && field.id === this.#lookup.id;
  }

  covers(rows: readonly RootElement[]): boolean {
    return this.#marks.length === rows.length;
  }

  /** Takes in up to `count` more rows. */
  extend(rows: readonly RootElement[], count: number): void {
    const end = Math.min(this.#marks.length + count, rows.length);
    for (let position = this.#marks.length; position < end; position++) this.update(position, rows[position]!);
  }

  update(position: number, element: RootElement): void {
    if (position > this.#marks.length) return;
    const value = this.#lookup.read(element);
    this.#marks[position] = value === undefined ? MISSING : markOf(encodeValue(value));
  }

  truncate(length: number): void {
    if (this.#marks.length > length) this.#marks.length = length;
  }

  /** The positions of all rows that may pass the filter, or undefined if they are more than `most`. */
  candidates(filter: Filter, most: number): number[] | undefined {
    return 'oneOf' in filter
      ? among(this.#marks, new Set(filter.oneOf.map(markOf)), most)
      : between(this.#marks, filter.min ?? -Number.MAX_VALUE, filter.max ?? Infinity, most);
  }
}

function markOf(stored: unknown): number {
  if (typeof stored === 'number') return stored;
  if (typeof stored === 'boolean') return HASHED + Number(stored);
  if (typeof stored !== 'string') return UNKNOWN;
  return HASHED + (hashOf(stored.length > HASHED_CHARACTERS ? stored.slice(-HASHED_CHARACTERS) : stored) >>> 0);
}

function among(marks: readonly number[], wanted: ReadonlySet<number>, most: number): number[] | undefined {
  // An operand is mostly one value as text and one as a number, and comparing beats a lookup.
  const [first = NaN, second = first] = wanted;
  const many = wanted.size > 2;
  const found: number[] = [];
  for (let position = 0; position < marks.length; position++) {
    const mark = marks[position]!;
    const passes = mark === first || mark === second || Number.isNaN(mark) || (many && wanted.has(mark));
    if (passes && found.push(position) > most) return undefined;
  }
  return found;
}

function between(marks: readonly number[], min: number, max: number, most: number): number[] | undefined {
  const found: number[] = [];
  for (let position = 0; position < marks.length; position++) {
    const mark = marks[position]!;
    const fails = mark < HASHED && (mark < min || mark > max);
    if (!fails && found.push(position) > most) return undefined;
  }
  return found;
}
