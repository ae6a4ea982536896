import type { RealmContext } from '../transaction/context.js';
import type { Execution } from './execution.js';

const QUIET_MILLIS = 60_000;
const MOST_REMEMBERED = 1000;
/** When each kind of search was last logged. */
const LOGGED = new WeakMap<RealmContext, Map<string, number>>();

/** Logs a search that was slow, but the same one only once a minute. Its operands may be personal, and are left out. */
export function noteDuration(execution: Execution, millis: number): void {
  const { reader, name, types } = execution.query;
  const { settings, logger, clock } = reader.context;
  if (millis < (settings.slowSearchMillis ?? Infinity)) return;
  const { indexes, examined, found, advice } = execution.explanation;
  const logged = LOGGED.get(reader.context) ?? LOGGED.set(reader.context, new Map()).get(reader.context)!;
  const kind = JSON.stringify([name, types, advice]);
  if (clock.now() < (logged.get(kind) ?? -Infinity) + QUIET_MILLIS) return;
  if (logged.size >= MOST_REMEMBERED) logged.clear();
  logged.set(kind, clock.now());
  logger.warn(
    { search: name, action: reader.action, millis: Math.round(millis), examined, found, indexes, advice },
    `A search of ${types.join(', ') || 'all types'} took ${Math.round(millis)} ms, and looked at ${examined} elements to find ${found}.` +
      (advice === undefined ? '' : ` The index ${advice} would help.`),
  );
}
