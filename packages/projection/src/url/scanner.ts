import { quote } from '@strolch/errors';
import type { Token } from '../primitives.js';
import { ProjectionError } from '../refusal.js';

const SPACE = /\s*/y;
const NAME = /[\p{L}_][\p{L}\p{Nd}_]*/uy;
const NUMBER = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:u[\da-fA-F]{4}|[btnfr'"\\/])/y;
const PLAIN_CHARACTERS = /[^'\\]+/y;

export interface Name {
  readonly text: string;
  readonly from: number;
  readonly to: number;
}

/** Walks once through a projection, and remembers what was looked for in vain at the current position. */
export class Scanner {
  /** The start of the next token. */
  position = 0;
  /** The end of the last one. */
  #end = 0;
  readonly #expected = new Set<string>();

  constructor(
    private readonly text: string,
    start = 0,
  ) {
    this.#moveTo(start);
  }

  /** The next character; `''` at the end. */
  get next(): string {
    return this.text.charAt(this.position);
  }

  accept(symbol: string): boolean {
    if (this.next === symbol) this.#moveTo(this.position + 1);
    else return this.miss(quote(symbol));
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected();
  }

  expectEnd(): void {
    if (this.next !== '') throw this.unexpected('the end');
  }

  /** Notes something that would have been accepted here. */
  miss(what: string): false {
    this.#expected.add(what);
    return false;
  }

  /** Reads items up to the closing bracket. The commas between them are optional. */
  itemsUntil(bracket: string, item: () => void): void {
    for (let first = true; !this.accept(bracket); first = false) {
      if (!first) this.accept(',');
      item();
    }
  }

  /** Whether a field follows the next character. This one look ahead tells `(title)` from `((title))`. */
  opensFields(): boolean {
    const inside = this.position + 1 + this.#match(SPACE, this.position + 1)!.length;
    return this.text[inside] === '+' || this.text[inside] === '`' || this.#match(NAME, inside) !== undefined;
  }

  /** A name, bare or in backticks; undefined if none is next. */
  name(): Name | undefined {
    const from = this.position;
    let text = this.#match(NAME, from);
    let to = from + (text?.length ?? 0);
    if (this.next === '`') {
      to = this.text.indexOf('`', from + 1) + 1;
      if (to === 0) throw this.fault('The name is not closed. Expected "`".', from, this.text.length);
      text = this.text.slice(from + 1, to - 1);
    }
    if (text === undefined) return undefined;
    this.#moveTo(to);
    return { text, from, to };
  }

  /** A string, a number or a bare word; undefined if none is next. */
  token(): Token | undefined {
    if (this.next === "'") return { kind: 'string', text: this.#string() };
    const number = this.#match(NUMBER, this.position);
    const text = number ?? this.#match(NAME, this.position);
    if (text === undefined) return undefined;
    this.#moveTo(this.position + text.length);
    return { kind: number === undefined ? 'word' : 'number', text };
  }

  /** By default at the next character; with `from`, from there to the last token read. */
  fault(problem: string, from = this.position, to = this.#end): ProjectionError {
    return new ProjectionError(problem, this.text, from, to);
  }

  unexpected(alsoExpected?: string): ProjectionError {
    if (alsoExpected) this.miss(alsoExpected);
    const found = this.#match(NAME, this.position) ?? [...this.text.slice(this.position, this.position + 2)][0];
    const choices = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(this.#expected);
    const problem = `${found === undefined ? 'It ends too early' : `Unexpected ${quote(found)}`}. Expected ${choices}.`;
    return this.fault(problem, this.position, this.position + (found?.length ?? 1));
  }

  #string(): string {
    let value = '';
    let at = this.position + 1;
    while (this.text[at] !== "'") {
      if (at >= this.text.length) throw this.fault(`The string is not closed. Expected "'".`, this.position, at);
      const plain = this.#match(PLAIN_CHARACTERS, at);
      const part = plain ?? this.#match(ESCAPE, at);
      if (part === undefined)
        throw this.fault(
          String.raw`Unknown escape. Expected \', \", \\, \/, \b, \f, \n, \r, \t or \uXXXX.`,
          at,
          at + 2,
        );
      value += plain ?? (part === "\\'" ? "'" : (JSON.parse(`"${part}"`) as string));
      at += part.length;
    }
    this.#moveTo(at + 1);
    return value;
  }

  #match(pattern: RegExp, at: number): string | undefined {
    pattern.lastIndex = at;
    return pattern.exec(this.text)?.[0];
  }

  #moveTo(end: number): void {
    this.#end = end;
    this.position = end + this.#match(SPACE, end)!.length;
    this.#expected.clear();
  }
}

export function printName(name: string): string {
  NAME.lastIndex = 0;
  return NAME.exec(name)?.[0] === name ? name : `\`${name}\``;
}
