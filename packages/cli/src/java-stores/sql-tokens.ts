/** A `word` is a keyword, a number or a bare name, in lower case. A `name` stood in double quotes. */
export interface Token {
  readonly kind: 'word' | 'name' | 'text' | 'sign';
  readonly value: string;
}

/** A text, name or comment that has begun, and may go on over several lines. */
interface Opened {
  readonly opening: string;
  /** Finds the end, in its first group, and passes over what only looks like it. */
  readonly closing: RegExp;
  readonly content: Pieces;
}

const NEXT = /\s*(?:--.*|(\/\*|[eE]?'|"|\$\w{0,63}\$)|(-?[\p{L}\p{N}_][\p{L}\p{N}_$]{0,1000})|(\S))/suy;
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|(.))/gs;
const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** Cuts SQL into tokens, line by line. */
export class Tokenizer {
  /** With `standard_conforming_strings` off, a backslash escapes in every text. */
  backslashEscapes = false;
  #opened: Opened | undefined;

  get isInsideToken(): boolean {
    return this.#opened !== undefined;
  }

  *tokensOf(line: string): Generator<Token> {
    for (let at = 0; ;) {
      const opened = this.#opened;
      if (opened) {
        opened.closing.lastIndex = at;
        let end;
        while ((end = opened.closing.exec(line)) && end[1] === undefined) {
          if (end[0].startsWith('\\')) continue;
          // A doubled quote stands for one.
          opened.content.add(line.slice(at, end.index + 1));
          at = end.index + 2;
        }
        opened.content.add(end ? line.slice(at, end.index) : `${line.slice(at)}\n`);
        if (!end) return;
        [at, this.#opened] = [opened.closing.lastIndex, undefined];
        if (opened.opening !== '/*') yield tokenOf(opened);
      }
      NEXT.lastIndex = at;
      const [matched, opening, word, sign] = NEXT.exec(line) ?? [];
      if (!matched) return;
      at += matched.length;
      if (opening)
        this.#opened = open(opening.length === 2 && opening.endsWith("'") ? "E'" : opening, this.backslashEscapes);
      else if (word) yield { kind: 'word', value: word.toLowerCase() };
      else if (sign) yield { kind: 'sign', value: sign };
    }
  }
}

/** Reads the backslashes of a COPY field or an escape string. */
export function unescape(text: string): string {
  if (!text.includes('\\')) return text;
  const plain = new Pieces();
  let at = 0;
  for (const { 0: escape, 1: octal, 2: hex, 3: unit, 4: other, index } of text.matchAll(ESCAPE)) {
    plain.add(text.slice(at, index));
    if (other !== undefined) plain.add(ESCAPES[other] ?? other);
    else plain.add(String.fromCharCode(octal ? parseInt(octal, 8) : parseInt((hex ?? unit)!, 16)));
    at = index + escape.length;
  }
  return plain.join() + text.slice(at);
}

/** A text of many short pieces. Appending each, or a global `replace`, takes dozens of bytes for every one. */
class Pieces {
  #joined = '';
  readonly #latest: string[] = [];

  add(piece: string): void {
    if (this.#latest.push(piece) === 4096) this.#joined += this.#latest.splice(0).join('');
  }

  join(): string {
    return this.#joined + this.#latest.join('');
  }
}

function open(opening: string, backslashEscapes: boolean): Opened {
  if (opening === "'" && backslashEscapes) opening = "E'";
  const closing = { "'": /''|(')/g, "E'": /\\.|''|(')/g, '"': /""|(")/g, '/*': /(\*\/)/g }[opening];
  return { opening, closing: closing ?? new RegExp(`(${opening.replaceAll('$', '\\$')})`, 'g'), content: new Pieces() };
}

function tokenOf({ opening, content }: Opened): Token {
  const text = content.join();
  return { kind: opening === '"' ? 'name' : 'text', value: opening === "E'" ? unescape(text) : text };
}
