import { quote, StrolchError, ValidationError } from '@strolch/errors';
import { isXmlText } from '@strolch/xml';

export const MODEL_LIMITS = {
  /** Characters in an element's id. With the type, it must fit a database index. */
  idLength: 500,
  /** Characters in an element's type. */
  typeLength: 200,
  /** Rows in one list. */
  rows: 5000,
  /** Activities inside one another. */
  activityDepth: 100,
  /** Files that include one another. */
  includeDepth: 32,
} as const;

/** Ids, names and types are never empty, and can be written as XML and as a database key. */
export function checkLabel(value: unknown, field: string, maximumLength = Infinity): string {
  let problem;
  if (typeof value !== 'string') problem = `must be text, not ${quote(value)}`;
  else if (value === '') problem = 'cannot be empty';
  else if (value.length > maximumLength) problem = `is longer than the limit of ${maximumLength} characters`;
  else if (!isXmlText(value)) problem = `cannot hold control characters or lone surrogates, as ${quote(value)} does`;
  else return value;
  throw new ValidationError(`The ${field} ${problem}.`, { field });
}

export function checkTrimmedLabel(value: unknown, field: string, maximumLength?: number): string {
  return checkLabel(typeof value === 'string' ? value.trim() : value, field, maximumLength);
}

/** Says in which field a value was refused. Other errors are faults of the program, and pass unchanged. */
export function inField(field: string, error: unknown, place = field): unknown {
  if (!(error instanceof StrolchError) || error.code === 'USAGE') return error;
  return new ValidationError(`${place}: ${error.reason}`, { field });
}

/** What a lookup gives: possibly nothing, unless the caller asserted that it exists. */
export type Found<T, Asserted extends boolean> = Asserted extends true ? T : T | undefined;
