import { readFile } from 'node:fs/promises';
import { unreadable } from './files.js';
import { parseXml } from './parser.js';
import type { XmlNode } from './xml-node.js';

/** Reads a small file whole, and checks the name of its root tag. */
export async function readXmlFile(file: string, roots: readonly string[]): Promise<XmlNode> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw unreadable(file, error);
  });
  const root = parseXml(bytes, { file });
  if (!roots.includes(root.name)) throw root.unexpected(roots);
  return root;
}
