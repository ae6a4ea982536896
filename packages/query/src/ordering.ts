import type { RootElement } from '@strolch/model';
import type { Expression } from './conditions/expression.js';
import { readerOf } from './matching/readers.js';
import { classify, compareMagnitudes, magnitudeOf, type Magnitude } from './values.js';

export type SortValue = Magnitude | undefined;

export interface SortKey {
  readonly sortValue: (element: RootElement) => SortValue;
  readonly reversed: boolean;
}

/** What elements are ordered by for an expression. */
export function sortValueBy(expression: Expression): SortKey['sortValue'] {
  const reader = readerOf(expression._source);
  return (element) => {
    const value = reader.read(element);
    return value === undefined ? undefined : magnitudeOf(reader.type, value);
  };
}

/** A value that was computed in code is ordered like a parameter's. */
export function sortValueOf(value: unknown): SortValue {
  const classified = classify(value);
  return classified && magnitudeOf(...classified);
}

interface Row {
  readonly element: RootElement;
  readonly first: SortValue;
  /** The values of the other keys, which only ties need. */
  rest: SortValue[] | undefined;
}

/** Keeps the first `count` of the elements that it is given, without sorting all of them. Ties go by type and id. */
export class FirstElements {
  readonly #rows: Row[] = [];
  readonly #first: SortKey;
  readonly #rest: readonly SortKey[];
  /** The last of those kept at the latest trimming. What comes after it is not needed. */
  #cutoff: Row | undefined;

  constructor(
    [first = { sortValue: (element) => element.id, reversed: false }, ...rest]: readonly SortKey[],
    private readonly count: number,
  ) {
    this.#first = first;
    this.#rest = rest;
  }

  add(elements: readonly RootElement[]): void {
    const { sortValue, reversed } = this.#first;
    for (const element of elements) {
      const first = sortValue(element);
      if (this.#cutoff && compare(first, this.#cutoff.first, reversed) > 0) continue;
      if (this.#rows.push({ element, first, rest: undefined }) >= 2 * this.count + 64) this.#trim();
    }
  }

  sorted(): RootElement[] {
    this.#trim();
    return this.#rows.map(({ element }) => element);
  }

  #trim(): void {
    const { reversed } = this.#first;
    this.#rows.sort((a, b) => compare(a.first, b.first, reversed) || this.#breakTie(a, b));
    if (this.#rows.length < this.count) return;
    this.#rows.length = this.count;
    this.#cutoff = this.#rows.at(-1);
  }

  #breakTie(a: Row, b: Row): number {
    for (const row of [a, b]) row.rest ??= this.#rest.map(({ sortValue }) => sortValue(row.element));
    for (const [at, { reversed }] of this.#rest.entries()) {
      const order = compare(a.rest![at], b.rest![at], reversed);
      if (order !== 0) return order;
    }
    const [x, y] = [a.element, b.element];
    return compare(x.type, y.type, false) || compare(x.id, y.id, false) || compare(x.objectType, y.objectType, false);
  }
}

/** Missing values come first, then numbers, NaN, and text. */
function compare(a: SortValue, b: SortValue, reversed: boolean): number {
  let order = typeof a === 'string' && typeof b === 'string' ? 0 : rankOf(a) - rankOf(b);
  if (order === 0 && a !== undefined && b !== undefined) order = compareMagnitudes(a, b) || 0;
  return reversed ? -order : order;
}

function rankOf(value: SortValue): number {
  return value === undefined ? 0 : typeof value === 'string' ? 3 : Number.isNaN(value) ? 2 : 1;
}
