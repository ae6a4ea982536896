import type { XmlNode } from './xml-node.js';

/**
 * What looks like an empty tag on one line, in two parts: all up to its last value, and that value, in which nothing
 * needs translating. Most of a model is such tags, with the same few heads again and again.
 */
export const HEAD_AND_VALUE = /(<[^<>\n]{1,300}=")([^"<>&\n\t]*)" ?\/>/g;

/** What sax has made of a head. */
export interface Head {
  readonly name: string;
  /** As in a node, with a place at the end for the last value. */
  readonly attributes: readonly string[];
}

const MOST_HEADS = 1000;

/** Shared by all parsers, since a store reads each element from a document of its own. */
const heads = new Map<string, Head>();

export function knownHead(text: string): Head | undefined {
  return heads.get(text);
}

export function rememberHead(text: string, { name, attributes }: XmlNode): void {
  if (heads.size >= MOST_HEADS) heads.clear();
  // Copies, which do not keep the input alive.
  const copy = JSON.parse(JSON.stringify([text, name, ...attributes.slice(0, -1), ''])) as string[];
  heads.set(copy[0]!, { name: copy[1]!, attributes: copy.slice(2) });
}
