import type { Filter, FilterField, TextRange } from './filter.js';

export type RangeFilter = Exclude<Filter, { oneOf: unknown }>;

/** How the Floats are stored that JSON cannot hold. */
export const FLOAT_TEXTS: readonly string[] = ['NaN', 'Infinity', '-Infinity', '-0.0'];

/** Makes one of the ranges over the same field. "From" and "to" may each find too much for an index, and together little. */
export function joinRanges(filters: readonly Filter[]): readonly Filter[] {
  if (filters.length < 2) return filters;
  const joined: Filter[] = [];
  for (const filter of filters) {
    const at = joined.findIndex((known) => isRange(known) && isSameField(known.field, filter.field));
    if (at >= 0 && isRange(filter)) joined[at] = overlap(joined[at]!, filter);
    else joined.push(filter);
  }
  return joined;
}

function isRange(filter: Filter): filter is RangeFilter {
  return !('oneOf' in filter);
}

function isSameField(a: FilterField, b: FilterField): boolean {
  return typeof a === 'string' || typeof b === 'string' ? a === b : a.bagId === b.bagId && a.id === b.id;
}

function overlap(a: RangeFilter, b: RangeFilter): RangeFilter {
  const texts = a.texts && b.texts ? textOverlap(a.texts, b.texts) : (a.texts ?? b.texts);
  return { field: a.field, min: higher(a.min, b.min), max: lower(a.max, b.max), texts };
}

function textOverlap(a: TextRange | 'none', b: TextRange | 'none'): TextRange | 'none' {
  if (a === 'none' || b === 'none') return 'none';
  return { from: higher(a.from, b.from), to: lower(a.to, b.to) };
}

function higher<T extends string | number>(a: T | undefined, b: T | undefined): T | undefined {
  return a === undefined || (b !== undefined && b > a) ? b : a;
}

function lower<T extends string | number>(a: T | undefined, b: T | undefined): T | undefined {
  return a === undefined || (b !== undefined && b < a) ? b : a;
}
