import { UsageError } from '@strolch/errors';
import type { Operand } from '../values.js';
import { printValue } from './literals.js';
import { Parser } from './parser.js';
import type { Syntax } from './syntax.js';

/** What may stand in a `filter` template: a value, a list of them after `in`, or another filter. */
export type FilterValue = Operand | readonly Operand[] | TextFilter;

/** A filter that is well formed. Its names get their meaning from the template that it is used with. */
export class TextFilter {
  /** @internal */
  readonly _syntax: Syntax;
  readonly #depth: number;
  readonly #pieces: readonly string[];
  readonly #values: readonly unknown[];

  /** @internal */
  constructor(pieces: readonly string[], values: readonly unknown[]) {
    this.#pieces = pieces;
    this.#values = values.map(copyOf);
    const parser = new Parser(pieces, this.#values, (value) =>
      value instanceof TextFilter ? { syntax: value._syntax, depth: value.#depth } : undefined,
    );
    this._syntax = parser.filter();
    this.#depth = parser.depth;
  }

  /** With the values written into it, so that `parseFilter` reads the same. */
  toString(): string {
    const printed = this.#pieces.map((piece, at) => {
      if (at === this.#values.length) return piece;
      const [value, next] = [this.#values[at], this.#pieces[at + 1]!];
      const text = print(value, /\(\s*$/.test(piece));
      // Without spaces, a value could grow together with what stands beside it.
      return `${piece}${/(^|[\s(])$/.test(piece) ? '' : ' '}${text}${/^([\s),]|$)/.test(next) ? '' : ' '}`;
    });
    return printed.join('').trim();
  }
}

/** Reads what a person or a client wrote. A mistake is a `ValidationError` with its position. */
export function parseFilter(text: string): TextFilter {
  if (typeof text !== 'string') throw new UsageError('A filter must be text.');
  return new TextFilter([text], []);
}

/** A filter whose values stay values, whatever they hold: filter`stock < ${below} and name ~ ${word}`. */
export function filter(pieces: TemplateStringsArray, ...values: FilterValue[]): TextFilter {
  if (!Array.isArray(pieces.raw))
    throw new UsageError('Write filter`…` without parentheses. Text from elsewhere goes to parseFilter.');
  return new TextFilter(
    pieces.raw.map((raw: string, at) => pieces[at] ?? raw),
    values,
  );
}

function copyOf(value: unknown): unknown {
  if (value instanceof Date) return new Date(value);
  return Array.isArray(value) ? value.map((item: unknown) => (item instanceof Date ? new Date(item) : item)) : value;
}

function print(value: unknown, isInList: boolean): string {
  if (value instanceof TextFilter) return `(${value.toString() || 'true'})`;
  if (!Array.isArray(value)) return printValue(value);
  const items = value.map(printValue).join(', ');
  return isInList ? items : `(${items})`;
}
