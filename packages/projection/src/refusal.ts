import { didYouMean, quote, ValidationError } from '@strolch/errors';

/** Ends a request with a plain text instead of data. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    message: string,
    readonly status = 400,
  ) {
    super(message);
  }
}

const CONTEXT = 60;

/** A projection that cannot be accepted. Its message shows the text with carets under the fault. */
export class ProjectionError extends ValidationError {
  /** Where the fault starts, counted from 0. */
  readonly offset: number;

  constructor(problem: string, text: string, from: number, to = from + 1) {
    const start = Math.max(0, from - CONTEXT);
    const width = Math.min(Math.max(1, to - from), CONTEXT);
    const end = from + width + CONTEXT;
    const before = (start > 0 ? '…' : '') + text.slice(start, from);
    const line = (before + text.slice(from, end) + (end < text.length ? '…' : '')).replace(
      /[\p{Cc}\u2028\u2029]/gu,
      ' ',
    );
    super(`${problem}\nAt character ${from + 1}:\n${line}\n${' '.repeat([...before].length)}${'^'.repeat(width)}`);
    this.offset = from;
  }
}

/** Says that a field, tag or the like is not offered, and which are. */
export function notOffered(what: string, name: string, owner: string, offered: readonly string[]): string {
  const instead = offered.length > 0 ? `Supported: ${offered.join(', ')}.` : `It has no ${what}s.`;
  return `The ${what} ${quote(name)} is not supported by ${owner}. ${instead}${didYouMean(name, offered)}`;
}
