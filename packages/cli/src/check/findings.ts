import { relative, resolve } from 'node:path';
import { StrolchError, type Position, type WarningListener } from '@strolch/errors';
import { isInside } from '../runtime/model-file.js';

export type Severity = 'error' | 'warning';

export interface Finding extends Partial<Position> {
  readonly severity: Severity;
  readonly message: string;
}

/** What a check has found. The same thing, found twice, counts once. */
export class Findings {
  /** How many have been looked at. */
  elements = 0;
  readonly #found = new Map<string, Finding>();

  add(severity: Severity, message: string, position?: Partial<Position>): void {
    const finding = { severity, ...position, ...(position?.file && { file: shortest(position.file) }), message };
    this.#found.set(toLine(finding), finding);
  }

  readonly warn: WarningListener = ({ message, position }) => this.add('warning', message, position);

  /** A fault of a program is no finding, and is thrown on. */
  fail(error: unknown, fallback?: Position): void {
    if (!(error instanceof StrolchError)) throw error;
    this.add('error', error.reason, error.position ?? fallback);
  }

  /** By file and line, and those without a place last. */
  sorted(): Finding[] {
    const byFile = (a = '\uFFFF', b = '\uFFFF'): number => (a < b ? -1 : a > b ? 1 : 0);
    return [...this.#found.values()].sort(
      (a, b) => byFile(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    );
  }
}

/** As compilers write it, so that terminals and editors link it. */
export function toLine({ severity, file, line, column, message }: Finding): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  return `${place && `${place}: `}${severity}: ${message.replace(/\p{Cc}+/gu, ' ')}\n`;
}

function shortest(file: string): string {
  return isInside('.', file) ? relative('.', file) : resolve(file);
}
