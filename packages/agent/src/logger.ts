import { formatPosition, type WarningListener } from '@strolch/errors';
import { destination, pino, type DestinationStream, type Logger } from 'pino';
import { PinoPretty } from 'pino-pretty';

export type { Logger };

export interface LoggerOptions {
  /** Defaults to `STROLCH_LOG_LEVEL`, and then to `info`. */
  readonly level?: string | undefined;
  /** Defaults to standard error. */
  readonly stream?: DestinationStream | undefined;
  /** Lines for people instead of JSON. The default on a terminal. */
  readonly pretty?: boolean | undefined;
}

export function createLogger({ level, stream, pretty = !stream && process.stderr.isTTY }: LoggerOptions = {}): Logger {
  const target = pretty
    ? PinoPretty({
        destination: stream ?? 2,
        sync: true,
        colorize: !stream && process.stderr.isTTY && process.stderr.hasColors(),
        translateTime: 'SYS:HH:MM:ss.l',
        ignore: 'pid,hostname',
      })
    : (stream ?? destination({ fd: 2, sync: true }));
  const redact = ['password', '*.password', 'authToken', '*.authToken'];
  return pino({ level: level ?? (process.env.STROLCH_LOG_LEVEL || 'info'), redact }, target);
}

export function warningsTo(logger: Logger): WarningListener {
  return ({ message, position }) => logger.warn(position ? `${formatPosition(position)}: ${message}` : message);
}
