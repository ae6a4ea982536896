import { ParseError, type Position } from '@strolch/errors';
import { Backlog } from './backlog.js';
import { Decoder, type Decoded } from './decoder.js';
import { Footprint, TOO_LARGE } from './footprint.js';
import { HEAD_AND_VALUE, knownHead, rememberHead, type Head } from './repeated-tags.js';
import { closerOf, compacted, createSax, isBetweenTags } from './sax.js';
import { XmlNode } from './xml-node.js';
import { explainSyntaxError } from './syntax-errors.js';

export const XML_LIMITS = {
  /** Tags open at once. */
  depth: 256,
  /** Attributes on one tag. */
  attributes: 256,
  /** Characters in the name of a tag or an attribute. */
  nameLength: 1000,
  /** Characters in one tag, comment or text, as written. */
  valueLength: 32 * 1024 * 1024,
} as const;

export interface XmlOptions {
  /** The name that errors give for the input. */
  readonly file?: string | undefined;
}

export interface XmlParserOptions extends XmlOptions {
  /** Gets each child of the root as soon as it is complete. If it returns true, the root does not keep the child. */
  readonly take?: (child: XmlNode, root: XmlNode) => boolean;
}

const CHUNK = 64 * 1024;
const DOCTYPE_REFUSED = 'A DOCTYPE is not allowed, since its entities can read files and exhaust memory. Remove it.';

/** Parses one document, given in pieces of text or bytes. Memory stays bounded if `take` consumes the children. */
export class XmlParser {
  readonly #sax = createSax();
  readonly #decoder = new Decoder();
  readonly #footprint = new Footprint();
  readonly #options: XmlParserOptions;
  readonly #open: XmlNode[] = [];
  #root: XmlNode | undefined;
  #opening: XmlNode | undefined;
  /** The input since the last `<`, in pieces, and the offset at which it starts. */
  #recent: string[] = [];
  #recentStart = 0;
  #recentColumn = 0;
  #endedInCarriageReturn = false;
  /** The offset after the last opening tag. */
  #contentStart = 0;
  /** What has been taken out of sax of a long value of an attribute. */
  #valueSoFar = '';
  #backlog: Backlog | undefined;

  constructor(options: XmlParserOptions = {}) {
    this.#options = options;
    const parser = this.#sax;
    parser.onerror = (error) => {
      throw this.#error(explainSyntaxError(error.message, this.#open.at(-1)));
    };
    parser.ondoctype = parser.onsgmldeclaration = () => {
      throw this.#error(DOCTYPE_REFUSED);
    };
    parser.onopentagstart = ({ name }) => this.#startTag(name);
    parser.onattribute = ({ name, value }) => this.#addAttribute(name, value);
    parser.onopentag = () => {
      this.#open.push(this.#opening!);
      this.#contentStart = parser.position;
    };
    parser.onclosetag = () => this.#closeTag();
    parser.ontext = parser.oncdata = (text) => this.#addText(text);
  }

  write(input: string | Uint8Array): this {
    for (let start = 0; start < input.length; start += CHUNK) {
      if (typeof input === 'string') this.#feed({ text: input.slice(start, start + CHUNK) });
      else this.#feed(this.#decoder.decode(input.subarray(start, start + CHUNK), false));
    }
    return this;
  }

  /** Checks that the document is complete, and gives its root. */
  end(): XmlNode {
    this.#feed(this.#decoder.decode(new Uint8Array(), true));
    this.#parseBacklog();
    const end = this.#here();
    this.#sax.close();
    if (!this.#root) throw new ParseError('The document is empty.', { position: end });
    return this.#root;
  }

  #feed({ text, fault }: Decoded): void {
    if (text !== '') {
      if (this.#endedInCarriageReturn && text.startsWith('\n')) text = text.slice(1);
      this.#endedInCarriageReturn = text.endsWith('\r');
      if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
      this.#footprint.addInput(text);
      this.#checkFootprint();
      this.#parseOrHold(text);
    }
    if (fault === undefined) return;
    this.#parseBacklog();
    throw new ParseError(fault, { position: { ...this.#here(), column: this.#sax.column + 1 } });
  }

  #parseOrHold(text: string): void {
    if (this.#backlog) {
      const isClosed = this.#backlog.add(text);
      this.#checkLength(this.#backlog.length);
      if (!isClosed) return;
      this.#parseBacklog();
    } else this.#parse(text);
    if (this.#partLength > CHUNK) this.#backlog = new Backlog(closerOf(this.#sax), this.#recent.slice(-2).join(''));
  }

  #parseBacklog(): void {
    const pieces = this.#backlog?.pieces ?? [];
    this.#backlog = undefined;
    for (const piece of pieces) this.#parse(piece);
  }

  /** How much sax has read of the current tag, comment or text. */
  get #partLength(): number {
    return this.#sax.position - Math.max(this.#sax.startTagPosition || 0, this.#contentStart);
  }

  #checkLength(heldBack: number): void {
    if (this.#partLength + heldBack <= XML_LIMITS.valueLength) return;
    throw this.#error(`A value is longer than the limit of ${XML_LIMITS.valueLength} characters.`);
  }

  #checkFootprint(): void {
    if (!this.#footprint.isTooLarge) return;
    const holder = (this.#options.take && this.#open[1]) ?? this.#root;
    throw holder ? holder.error(`<${holder.name}> ${TOO_LARGE}`) : this.#error(`The document ${TOO_LARGE}`);
  }

  #checkName(name: string): void {
    if (name.length <= XML_LIMITS.nameLength) return;
    throw this.#error(`A name is longer than the limit of ${XML_LIMITS.nameLength} characters.`);
  }

  #parse(text: string): void {
    const parser = this.#sax;
    const { position: start, column } = parser;
    this.#recent.push(text);
    this.#parseSkippingRepeats(text);
    if (parser.startTagPosition > start) {
      this.#recent = [text];
      this.#recentStart = start;
      this.#recentColumn = column;
    }
    this.#checkLength(0);
    if (parser.doctype.length + parser.sgmlDecl.length > XML_LIMITS.nameLength) throw this.#error(DOCTYPE_REFUSED);
    for (const name of [parser.tagName, parser.attribName, parser.procInstName, parser.entity]) this.#checkName(name);
    if (this.#partLength > CHUNK) this.#emptyBuffers();
  }

  #emptyBuffers(): void {
    const parser = this.#sax;
    parser.flush();
    this.#valueSoFar += compacted(parser.attribValue);
    parser.attribValue = parser.comment = parser.procInstBody = '';
  }

  /** sax takes its time over each character, so a tag that it has read before but for the last value goes past it. */
  #parseSkippingRepeats(text: string): void {
    const parser = this.#sax;
    let done = 0;
    for (const { 0: tag, 1: headText = '', 2: value = '', index } of text.matchAll(HEAD_AND_VALUE)) {
      parser.write(text.slice(done, index));
      done = index + tag.length;
      const depth = this.#open.length;
      const isTag = isBetweenTags(parser) && depth > 0 && depth < XML_LIMITS.depth;
      const head = isTag ? knownHead(headText) : undefined;
      if (head) {
        this.#addRepeat(head, value, tag.length);
        continue;
      }
      parser.write(tag);
      if (isTag && isBetweenTags(parser) && this.#open.length === depth) rememberHead(headText, this.#opening!);
    }
    parser.write(text.slice(done));
  }

  #addRepeat({ name, attributes }: Head, value: string, length: number): void {
    const parser = this.#sax;
    parser.flush();
    const own = attributes.slice();
    own[own.length - 1] = value;
    const position = { file: this.#options.file, line: parser.line + 1, column: parser.column + 1 };
    this.#open.push((this.#opening = new XmlNode(name, position, own)));
    parser.startTagPosition = parser.position + 1;
    parser.position += length;
    parser.column += length;
    this.#closeTag();
  }

  #recentText(): string {
    if (this.#recent.length > 1) this.#recent = [this.#recent.join('')];
    return this.#recent[0]!;
  }

  #startTag(name: string): void {
    const parser = this.#sax;
    this.#checkName(name);
    if (this.#root && this.#open.length === 0) throw this.#error('A document can have only one root tag.');
    if (this.#open.length >= XML_LIMITS.depth) {
      throw this.#error(`Tags are nested deeper than the limit of ${XML_LIMITS.depth}.`);
    }
    // sax has read one character past the name. If that was a line break, its counters are on the next line.
    let { line, column } = parser;
    if (column > 0) [line, column] = [line + 1, column - (parser.position - parser.startTagPosition)];
    else {
      const offset = parser.startTagPosition - 1 - this.#recentStart;
      const lineStart = this.#recentText().lastIndexOf('\n', offset);
      column = lineStart < 0 ? this.#recentColumn + offset + 1 : offset - lineStart;
    }
    this.#opening = new XmlNode(name.slice(name.indexOf(':') + 1), { file: this.#options.file, line, column });
    this.#root ??= this.#opening;
  }

  #addAttribute(name: string, rest: string): void {
    const node = this.#opening!;
    const value = this.#valueSoFar + rest;
    this.#valueSoFar = '';
    this.#checkName(name);
    // sax drops a repeated attribute without a word, unless it no longer sees the first.
    this.#sax.tag.attributes = {};
    if (node.attribute(name) !== undefined) throw node.error(`<${node.name}> has the attribute ${name} twice.`);
    if (node.attributes.length >= 2 * XML_LIMITS.attributes) {
      throw node.error(`<${node.name}> has more attributes than the limit of ${XML_LIMITS.attributes}.`);
    }
    node.attributes.push(name, /[\n\t]/.test(value) ? this.#normalizedValue(value) : value);
  }

  /** XML reads a typed line break or tab in an attribute as a space, but keeps `&#10;`. sax keeps both. */
  #normalizedValue(parsed: string): string {
    const recent = this.#recentText();
    const end = this.#sax.position - this.#recentStart;
    const quoted = recent.slice(recent.lastIndexOf(recent[end - 1]!, end - 2), end);
    // The next attribute need not join the text of this one again.
    [this.#recent, this.#recentStart, this.#recentColumn] = [[recent.slice(end)], this.#sax.position, this.#sax.column];
    if (!/[\n\t]/.test(quoted)) return parsed;
    const parser = new XmlParser().write('<a b=');
    for (let at = 0; at < quoted.length; at += CHUNK)
      parser.write(quoted.slice(at, at + CHUNK).replace(/[\n\t]/g, ' '));
    return parser.write('/>').end().attribute('b')!;
  }

  #addText(text: string): void {
    const node = this.#open[this.#open.length - 1];
    if (!node || (node !== this.#opening && !/\S/.test(text))) return;
    node.text += compacted(text);
    if (node.text.length > XML_LIMITS.valueLength) {
      throw node.error(`The text of <${node.name}> is longer than the limit of ${XML_LIMITS.valueLength} characters.`);
    }
  }

  #closeTag(): void {
    const node = this.#open.pop()!;
    const parent = this.#open[this.#open.length - 1];
    if (!parent) return;
    if (parent === this.#root && this.#options.take?.(node, parent)) return this.#footprint.clear();
    this.#footprint.addTag(node.attributes.length / 2);
    parent.children.push(node);
  }

  #here(): Position {
    return { file: this.#options.file, line: this.#sax.line + 1, column: Math.max(this.#sax.column, 1) };
  }

  #error(reason: string): ParseError {
    return new ParseError(reason, { position: this.#here() });
  }
}

/** Parses a whole document into a tree. */
export function parseXml(input: string | Uint8Array, options?: XmlOptions): XmlNode {
  return new XmlParser(options).write(input).end();
}
