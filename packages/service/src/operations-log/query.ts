import { foldText, wordsOf } from '@strolch/query';
import { checkChoice, isAtLeast, LOG_SEVERITIES, type LogMessage, type LogSeverity, type LogState } from './message.js';

/** All that is given must match. */
export interface LogQuery {
  /** The minimum, unless `exactSeverity` is set. */
  readonly severity?: LogSeverity | undefined;
  readonly exactSeverity?: boolean | undefined;
  readonly state?: LogState | undefined;
  /** Also finds the messages about its parts. */
  readonly locator?: string | undefined;
  /** Inclusive. */
  readonly from?: Date | undefined;
  /** Inclusive. */
  readonly to?: Date | undefined;
  /** Words that the message, its error, locator, key or username must hold, whatever the case and the accents. */
  readonly query?: string | undefined;
}

export function matcherOf(query: LogQuery): (message: LogMessage) => boolean {
  const { severity = 'Info', exactSeverity, state, locator, from, to } = query;
  checkChoice('severity', LOG_SEVERITIES, severity);
  const words = wordsOf(query.query).map(foldText);
  const textOf = ({ message, exception, locator, key, username }: LogMessage): string =>
    foldText([message, exception, locator, key, username].join(' '));
  return (message) =>
    (exactSeverity && query.severity ? message.severity === severity : isAtLeast(message.severity, severity)) &&
    (!state || message.state === state) &&
    (!locator || `${message.locator}/`.startsWith(`${locator}/`)) &&
    (!from || message.date >= from) &&
    (!to || message.date <= to) &&
    words.every((word) => textOf(message).includes(word));
}
