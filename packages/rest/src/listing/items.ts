import { ValidationError, type Position } from '@strolch/errors';

/** One part of a query parameter such as `orderBy` or `expand`. */
export interface Item {
  readonly text: string;
  readonly position: Position;
}

/** What stands between the commas. It is trimmed, also because a `+` that was not escaped arrives as a space. */
export function* itemsIn(list: string): Generator<Item> {
  for (const { 0: match, index } of list.matchAll(/[^,\s][^,]*/g)) {
    const lines = list.slice(0, index).split('\n');
    yield { text: match.trimEnd(), position: { line: lines.length, column: lines.at(-1)!.length + 1 } };
  }
}

/** Gives a mistake that the work finds the item's position. */
export function reading<T>({ position }: Item, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ValidationError
      ? new ValidationError(error.reason, { field: error.field, position })
      : error;
  }
}
