import type { ElementKey, RootElement } from '@strolch/model';
import type { SourceData } from './data.js';
import { readerOf, type Related } from './matching/readers.js';
import { classify, compareMagnitudes, magnitudeOf, type Magnitude } from './values.js';

export type SortValue = Magnitude | undefined;

export interface SortKey {
  readonly sortValue: (element: RootElement) => SortValue;
  readonly reversed: boolean;
}

/** A sort key as plain data. */
export interface OrderKey {
  readonly source: SourceData;
  readonly reversed: boolean;
}

/** Where an element stood in an order. */
export interface Place extends ElementKey {
  readonly values: readonly SortValue[];
}

/** What holds where no order is asked for. */
export const BY_ID: OrderKey = { source: { kind: 'id' }, reversed: false };

export function sortKeysOf(order: readonly OrderKey[]): SortKey[] {
  return order.map(({ source, reversed }) => ({ sortValue: sortValueBy(source), reversed }));
}

export function placeOf(element: RootElement, keys: readonly SortKey[]): Place {
  const { objectType, type, id } = element;
  return { objectType, type, id, values: keys.map(({ sortValue }) => sortValue(element)) };
}

export function comesAfter(element: RootElement, place: Place, keys: readonly SortKey[]): boolean {
  for (const [at, { sortValue, reversed }] of keys.entries()) {
    const order = compare(sortValue(element), place.values[at], reversed);
    if (order !== 0) return order > 0;
  }
  return compareKeys(element, place) > 0;
}

/** What elements are ordered by for one of their values. Only in an id does case count. */
export function sortValueBy(source: SourceData, related?: Related): SortKey['sortValue'] {
  if (source.kind === 'id') return (element) => element.id;
  const reader = readerOf(source, related);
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
    return compareKeys(a.element, b.element);
  }
}

function compareKeys(a: ElementKey, b: ElementKey): number {
  return compare(a.type, b.type, false) || compare(a.id, b.id, false) || compare(a.objectType, b.objectType, false);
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
