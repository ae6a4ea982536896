import { createReadStream } from 'node:fs';
import { ParseError, type Position } from '@strolch/errors';
import { OBJECT_TYPES } from '@strolch/model';
import { XmlParser, type XmlNode } from '@strolch/xml';

/** One step down from a tag: the name of a child, and its `Id`, or for a policy its `Type`. */
export type Step = readonly [tag: string, key?: string];

/** Undefined if the file breaks off before it can be told. */
export async function rootTagOf(file: string): Promise<string | undefined> {
  let name: string | undefined;
  const parser = new XmlParser({ take: (_, root) => Boolean((name = root.name)) });
  try {
    for await (const bytes of createReadStream(file, { highWaterMark: 4096 })) {
      parser.write(bytes as Uint8Array);
      if (name !== undefined) return name;
    }
    return parser.end().name;
  } catch (error) {
    if (error instanceof ParseError) return name;
    throw error;
  }
}

/**
 * Visits the tag of each root element in one model file, faulty or not. Elements do not remember where their parts
 * stood, so a file is read once more when there is something to point at. Tells whether it is well-formed.
 */
export async function visitRootTags(file: string, visit: (tag: XmlNode) => void): Promise<boolean> {
  const take = (child: XmlNode, root: XmlNode): boolean => {
    if (root.name === 'StrolchModel') visit(child);
    return root.name === 'StrolchModel';
  };
  const parser = new XmlParser({ file, take });
  try {
    for await (const bytes of createReadStream(file)) parser.write(bytes as Uint8Array);
    const root = parser.end();
    if ((OBJECT_TYPES as readonly string[]).includes(root.name)) visit(root);
    return true;
  } catch (error) {
    if (error instanceof ParseError) return false;
    throw error;
  }
}

const CHILDREN_BY_KEY = new WeakMap<XmlNode, Map<string, XmlNode>>();

/** The place of the tag that the steps lead to, or of the last one on the way that exists. */
export function positionOf(tag: XmlNode, [step, ...rest]: readonly Step[]): Position {
  if (!step) return tag.position;
  let children = CHILDREN_BY_KEY.get(tag);
  if (!children) {
    const keyOf = (child: XmlNode): string => child.attribute(child.name === 'Policy' ? 'Type' : 'Id')?.trim() ?? '';
    children = new Map(tag.children.map((child) => [`${child.name} ${keyOf(child)}`, child]));
    CHILDREN_BY_KEY.set(tag, children);
  }
  const child = children.get(`${step[0]} ${step[1]?.trim() ?? ''}`);
  return child ? positionOf(child, rest) : tag.position;
}
