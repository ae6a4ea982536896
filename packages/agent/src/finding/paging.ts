import { quote, ValidationError } from '@strolch/errors';

export interface Paging<T> {
  readonly data: T[];
  readonly limit: number;
  readonly offset: number;
  /** How many match in all. */
  readonly size: number;
  /** How many there were before the search, if the caller has said so; otherwise 0. */
  readonly dataSetSize: number;
  readonly previousOffset: number;
  readonly nextOffset: number;
  readonly lastOffset: number;
}

export interface CursorPage<T> {
  readonly data: T[];
  /** The cursor for the next page. Undefined if this is the last. */
  readonly next: string | undefined;
}

/** Whether offset and limit ask for a page. As in Java, a limit below 1 or a negative offset asks for everything. */
export function isPaged(offset: number, limit: number): boolean {
  for (const [field, value] of Object.entries({ offset, limit })) {
    if (!Number.isSafeInteger(value))
      throw new ValidationError(`${field}: ${quote(value)} is not a whole number.`, { field });
  }
  return limit > 0 && offset >= 0;
}

/** The envelope for `data`, which is the page at `offset` of `size` matches. */
export function toPage<T>(data: T[], offset: number, limit: number, size: number, dataSetSize = 0): Paging<T> {
  if (!isPaged(offset, limit))
    return { dataSetSize, limit: size, offset: 0, size, previousOffset: 0, nextOffset: 0, lastOffset: 0, data };
  offset = Math.min(offset, size);
  const lastOffset = Math.max(Math.ceil(size / limit) - 1, 0) * limit;
  const [previousOffset, nextOffset] = [Math.max(offset - limit, 0), Math.min(offset + limit, lastOffset)];
  return { dataSetSize, limit, offset, size, previousOffset, nextOffset, lastOffset, data };
}

/** One page of a whole list. */
export function pageOf<T>(all: readonly T[], offset: number, limit: number, dataSetSize?: number): Paging<T> {
  return toPage(
    isPaged(offset, limit) ? all.slice(offset, offset + limit) : [...all],
    offset,
    limit,
    all.length,
    dataSetSize,
  );
}
