import type { Call } from './operations.js';
import { Failure, failureOf } from './results.js';

/** The share of the time limit that is kept for the last entry and the answer. */
const RESERVE = 0.2;

/**
 * Works through the entries of a batch in order. An entry that throws becomes an error, and the rest go on. Those for
 * which no time is left are not started and get 503, so that the client learns the fate of each.
 */
export async function eachEntry<E, R>(
  { deadline, limits, report }: Pick<Call, 'deadline' | 'limits' | 'report'>,
  entries: Iterable<E>,
  work: (entry: E) => R | PromiseLike<R>,
): Promise<(R | Failure)[]> {
  const results: (R | Failure)[] = [];
  for (const entry of entries) {
    if (results.length > 0 && performance.now() > deadline - limits.timeoutMillis * RESERVE) {
      results.push(new Failure(503, 'The time limit was reached before this entry. Send it again.'));
      continue;
    }
    try {
      results.push(await work(entry));
    } catch (error) {
      const failure =
        failureOf(error) ?? new Failure(500, "This entry failed unexpectedly. The server's log has the cause.");
      if (failure.status >= 500) report(error);
      results.push(failure);
    }
  }
  return results;
}
