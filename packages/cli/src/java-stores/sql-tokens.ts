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
  content: string;
}

/** As for the server, all characters beyond ASCII are letters. */
const NEXT = /\s*(?:--.*|(\/\*|[eE]?'|"|\$\w{0,63}\$)|(-?[\w\x80-\uffff][\w$\x80-\uffff]*)|(\S))/sy;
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
        while ((end = opened.closing.exec(line)) && end[1] === undefined);
        opened.content += end ? line.slice(at, end.index) : `${line.slice(at)}\n`;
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
  return text.replace(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|(.))/gs,
    (...groups: (string | undefined)[]) => {
      const [, octal, hex, unit, other] = groups;
      if (other !== undefined) return ESCAPES[other] ?? other;
      return String.fromCharCode(octal ? parseInt(octal, 8) : parseInt((hex ?? unit)!, 16));
    },
  );
}

function open(opening: string, backslashEscapes: boolean): Opened {
  if (opening === "'" && backslashEscapes) opening = "E'";
  const closing = { "'": /''|(')/g, "E'": /\\.|''|(')/g, '"': /""|(")/g, '/*': /(\*\/)/g }[opening];
  return { opening, closing: closing ?? new RegExp(`(${opening.replaceAll('$', '\\$')})`, 'g'), content: '' };
}

function tokenOf({ opening, content }: Opened): Token {
  if (opening === '"') return { kind: 'name', value: content.replaceAll('""', '"') };
  if (opening === "'") return { kind: 'text', value: content.replaceAll("''", "'") };
  if (opening !== "E'") return { kind: 'text', value: content };
  return { kind: 'text', value: unescape(content.replace(/\\.|''/gs, (pair) => (pair === "''" ? "'" : pair))) };
}
