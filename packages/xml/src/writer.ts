import { quote, ValidationError } from '@strolch/errors';

/** A tag to write. Undefined attributes and children are left out. */
export interface XmlElement {
  readonly name: string;
  readonly attributes?: Readonly<Record<string, string | undefined>>;
  readonly children?: readonly (XmlElement | undefined)[];
  /** Written exactly, in place of children. */
  readonly text?: string | undefined;
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const NOT_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
/** Text without these needs no closer look. */
const UNUSUAL = /[^\x20-\uD7FF]|[&<>"]/;
const IN_ATTRIBUTE = /[&<>"\t\n\r]/g;
const IN_TEXT = /[&<>\r]/g;
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

/** XML 1.0 has no way to write most control characters or a lone surrogate. */
export function isXmlText(text: string): boolean {
  return text.search(NOT_XML) < 0;
}

/** Puts U+FFFD for each character that XML cannot hold. */
export function toXmlText(text: string): string {
  return text.replace(NOT_XML, '\uFFFD');
}

/** The tag as indented lines, ending in a line break. */
export function writeXml({ name, attributes = {}, children = [], text }: XmlElement, depth = 0): string {
  const indent = '  '.repeat(depth);
  let xml = `${indent}<${name}`;
  for (const key of Object.keys(attributes)) {
    const value = attributes[key];
    if (value !== undefined) xml += ` ${key}="${escape(value, IN_ATTRIBUTE)}"`;
  }
  if (text) return `${xml}>${escape(text, IN_TEXT)}</${name}>\n`;
  let content = '';
  for (const child of children) if (child) content += writeXml(child, depth + 1);
  return content === '' ? `${xml}/>\n` : `${xml}>\n${content}${indent}</${name}>\n`;
}

function escape(text: string, special: RegExp): string {
  if (!UNUSUAL.test(text)) return text;
  if (!isXmlText(text)) throw new ValidationError(`${quote(text)} holds a character that XML cannot hold.`);
  return text.replace(special, (character) => ESCAPES[character]!);
}
