import { inspect } from 'node:util';
import { StrolchError } from '@strolch/errors';

export const EXIT = { ok: 0, fault: 1, usage: 2 } as const;

/** One line for a fault in the input or in the surroundings. Only a fault in a program gets its stack trace. */
export function explain(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(explain).join('\n');
  const isExpected = error instanceof StrolchError || (error instanceof Error && 'syscall' in error);
  return `error: ${isExpected ? error.message : inspect(error)}`;
}
