/** Decoded text, which ends where the bytes stop making sense if `fault` is set. */
export interface Decoded {
  readonly text: string;
  readonly fault?: string;
}

const LATIN_1 = new TextDecoder('latin1');
const HEAD_BYTES = 1024;
const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/i;

/** Turns a document's bytes into text. A byte-order mark wins over the declaration, which editors leave as it was. */
export class Decoder {
  #head: Uint8Array = new Uint8Array();
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #label = 'UTF-8';
  #mayBeMislabelled = false;

  decode(bytes: Uint8Array, last: boolean): Decoded {
    if (!this.#decoder) {
      bytes = this.#head = concat(this.#head, bytes);
      if (bytes.length < HEAD_BYTES && !last) return { text: '' };
      this.#head = new Uint8Array();
      const marked = markedEncoding(bytes);
      this.#label = marked ?? declaredEncoding(bytes) ?? 'UTF-8';
      try {
        this.#decoder = new TextDecoder(this.#label, { fatal: true });
      } catch {
        return {
          text: '',
          fault: `The encoding "${this.#label}" is unknown. Save the file as UTF-8 and declare that.`,
        };
      }
      if (!marked && this.#decoder.encoding.startsWith('utf-16')) {
        return { text: '', fault: `The file declares ${this.#label}, but is not saved in it. Declare UTF-8.` };
      }
      this.#mayBeMislabelled = /^(windows-125|iso-8859)/.test(this.#decoder.encoding);
    }

    const mislabelled = this.#mayBeMislabelled ? this.#findUtf8(bytes) : undefined;
    if (mislabelled) return mislabelled;
    try {
      // Always streamed: Node 20's one-shot path reads windows-1252 as ISO-8859-1 and so garbles € and curly quotes.
      const text = this.#decoder.decode(bytes, { stream: true });
      return { text: last ? text + this.#decoder.decode() : text };
    } catch {
      return {
        text: textBeforeFault(bytes, this.#decoder.encoding),
        fault:
          `The bytes here are not valid ${this.#label}. Save the file as UTF-8, or declare the encoding that it has, ` +
          'such as encoding="windows-1252".',
      };
    }
  }

  /** Text in a one-byte encoding is practically never valid UTF-8 too, so such bytes belie the declaration. */
  #findUtf8(bytes: Uint8Array): Decoded | undefined {
    const firstAboveAscii = bytes.findIndex((byte) => byte > 0x7f);
    if (firstAboveAscii < 0) return undefined;
    this.#mayBeMislabelled = false;
    try {
      const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
      if (text.length <= firstAboveAscii) return undefined;
      const fault = `The file declares ${this.#label}, but its bytes are UTF-8. Declare encoding="UTF-8".`;
      return { text: text.slice(0, firstAboveAscii), fault };
    } catch {
      return undefined;
    }
  }
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'UTF-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'UTF-16LE';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'UTF-16BE';
  return undefined;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  return DECLARED_ENCODING.exec(LATIN_1.decode(bytes.subarray(0, HEAD_BYTES)))?.[1];
}

function textBeforeFault(bytes: Uint8Array, encoding: string): string {
  // The chunk may begin inside a character that the previous one started.
  const start = encoding === 'utf-8' ? bytes.findIndex((byte, index) => index > 2 || (byte & 0xc0) !== 0x80) : 0;
  const text = new TextDecoder(encoding).decode(bytes.subarray(Math.max(start, 0)));
  return text.slice(0, Math.max(text.indexOf('\uFFFD'), 0));
}

function concat(a: Uint8Array, b: Uint8Array): Uint8Array {
  if (a.length === 0) return b;
  const joined = new Uint8Array(a.length + b.length);
  joined.set(a);
  joined.set(b, a.length);
  return joined;
}
