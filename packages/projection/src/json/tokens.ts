import { quote } from '@strolch/errors';
import { createScanner, type JSONScanner } from 'jsonc-parser';
import type { Token } from '../primitives.js';
import { Refusal } from '../refusal.js';

/** The tokens of a JSON body, one at a time, so that a fault has a position and a number keeps its digits. */
export class JsonTokens {
  /** The current token as it is written; `''` at the end. */
  next = '';
  readonly #text: string;
  readonly #scanner: JSONScanner;

  constructor(body: string | Uint8Array) {
    this.#text = typeof body === 'string' ? body.replace(/^\uFEFF/, '') : decode(body);
    this.#scanner = createScanner(this.#text);
    this.#advance();
  }

  get position(): number {
    return this.#scanner.getTokenOffset();
  }

  accept(token: string): boolean {
    if (this.next !== token) return false;
    this.#advance();
    return true;
  }

  expect(token: string, expected = quote(token)): void {
    if (!this.accept(token)) throw this.unexpected(expected);
  }

  /** Reads the items of an array or an object up to its closing bracket. */
  itemsUntil(bracket: string, item: () => void): void {
    if (this.accept(bracket)) return;
    do item();
    while (this.accept(','));
    this.expect(bracket, `"," or "${bracket}"`);
  }

  /** Takes the current token if `convert` makes something of it. */
  take<T>(expected: string, convert: (token: Token) => T | undefined): T {
    const kind = this.next.startsWith('"') ? 'string' : /^-?\d/.test(this.next) ? 'number' : 'word';
    const value = convert({ kind, text: kind === 'string' ? this.#scanner.getTokenValue() : this.next });
    if (value === undefined) throw this.unexpected(expected);
    this.#advance();
    return value;
  }

  unexpected(expected: string): Refusal {
    const found = this.next.length > 60 ? `${this.next.slice(0, 60)}…` : this.next;
    return this.fault(`Expected ${expected}, but ${found === '' ? 'the body ends' : `got ${found}`}.`);
  }

  fault(problem: string, position = this.position): Refusal {
    const lines = this.#text.slice(0, position).split(/\r\n?|\n/);
    return new Refusal(`The body is refused at line ${lines.length}, column ${lines.at(-1)!.length + 1}: ${problem}`);
  }

  #advance(): void {
    const scanner = this.#scanner;
    do {
      scanner.scan();
      this.next = this.#text.slice(scanner.getTokenOffset(), scanner.getPosition());
    } while (this.next !== '' && this.next.trim() === '');
    if (Number(scanner.getTokenError()) === 0) return;
    throw this.fault(
      this.next.startsWith('"')
        ? 'The string is not closed, or holds a control character or an unknown escape.'
        : `${quote(this.next)} is not valid JSON.`,
    );
  }
}

/** UTF-8, unless a byte-order mark says UTF-16. */
function decode(bytes: Uint8Array): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Refusal(`The body cannot be read as ${encoding.toUpperCase()}. Send JSON in UTF-8.`);
  }
}
