import { ConfigurationError, didYouMean, quote } from '@strolch/errors';
import { Refusal } from './refusal.js';
import { Failure } from './results.js';

export interface ProjectionLimits {
  /** Characters in a URL as it is sent, without the prefix. */
  readonly urlLength: number;
  /** Levels of fields, tags and items inside one another. */
  readonly depth: number;
  /** Fields, tags and items in a projection, with those that defaults add. */
  readonly fields: number;
  /** Keys in a projection, and entries in the body of a write. */
  readonly keys: number;
  /** Map entries and list items in an answer. The items of a list of primitives do not count. */
  readonly entries: number;
  /** Characters in the keys, names and values of an answer. */
  readonly answerLength: number;
  readonly bodyBytes: number;
  readonly timeoutMillis: number;
  /** Parsed URLs that are kept. */
  readonly cachedUrls: number;
}

export const PROJECTION_LIMITS: ProjectionLimits = Object.freeze({
  urlLength: 8192,
  depth: 32,
  fields: 1000,
  keys: 1000,
  entries: 10_000,
  answerLength: 16_000_000,
  bodyBytes: 1_048_576,
  timeoutMillis: 10_000,
  cachedUrls: 500,
});

/** Beyond these, the call stack and `setTimeout` give out. */
const HIGHEST: Readonly<Record<string, number>> = { depth: 500, timeoutMillis: 2 ** 31 - 1 };

export function limitsOf(given: Partial<ProjectionLimits> = {}): ProjectionLimits {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(PROJECTION_LIMITS, name))
      throw new ConfigurationError(
        `There is no limit ${quote(name)}.${didYouMean(name, Object.keys(PROJECTION_LIMITS))}`,
      );
    const highest = HIGHEST[name] ?? Number.MAX_SAFE_INTEGER;
    if (!Number.isInteger(value) || value < 1 || value > highest)
      throw new ConfigurationError(
        `The limit ${name} must be a whole number from 1 to ${highest}, not ${quote(value)}.`,
      );
  }
  return Object.freeze({ ...PROJECTION_LIMITS, ...Object.fromEntries(entries) });
}

/**
 * Refuses an answer that grows too large. After a write the client must learn what became of each entry, so then it
 * gives the error that stands in for the part that does not fit.
 */
export function overLimit(limits: ProjectionLimits, limit: 'entries' | 'answerLength', afterWrite: boolean): Failure {
  const problem = `answer would hold more than the limit of ${limits[limit]} ${limit === 'entries' ? limit : 'characters'}.`;
  if (afterWrite) return new Failure(413, `The change was made, but the ${problem}`);
  throw new Refusal(`The ${problem} Ask for less.`);
}
