import { createLogger, type Logger } from '@strolch/agent';
import { tell } from '../terminal/output.js';

const LEVELS = { warn: 40, error: 50 };

export interface LogLine {
  readonly severity: 'info' | 'warning' | 'error';
  readonly text: string;
}

/** An agent's log as plain lines for a command that ends by itself: warnings and errors, or `STROLCH_LOG_LEVEL`. */
export function commandLogger(
  take = ({ severity, text }: LogLine): void => tell(`${severity}: ${text}`),
  level = process.env.STROLCH_LOG_LEVEL || 'warn',
): Logger {
  const write = (json: string): void => {
    const record = JSON.parse(json) as { level: number; msg?: string; err?: { message?: string } };
    take({
      severity: record.level >= LEVELS.error ? 'error' : record.level >= LEVELS.warn ? 'warning' : 'info',
      text: [...new Set([record.msg, record.err?.message])].filter(Boolean).join(': '),
    });
  };
  return createLogger({ level, stream: { write } });
}
