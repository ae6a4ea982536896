import { isUtf8 } from 'node:buffer';
import { closeSync, existsSync, opendirSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Turn } from '@strolch/engine/internal';
import { StoreError } from '@strolch/errors';
import { OBJECT_TYPES, parseModelXml, toLocator, Version } from '@strolch/model';
import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import { Catalog } from './catalog.js';

export type Warn = (message: string) => void;

const JAVA_TEMPORARY = '.tmp_';
const LEFT_BY_TOOLS = /^(\.DS_Store|Thumbs\.db|desktop\.ini|\.git(keep|ignore)|\._.*)$/i;

/** Finds the elements of a store. What a file holds decides which element it is, whatever its path. */
export async function findElements(root: string, warn: Warn): Promise<Catalog> {
  const catalog = new Catalog();
  const turn = new Turn();
  for (const objectType of OBJECT_TYPES) {
    for (const path of xmlFilesIn(root, objectType, warn)) {
      const key = keyInHead(join(root, path)) ?? readElement(join(root, path));
      const other = catalog.pathOf(key);
      if (other !== undefined) {
        const both = `${join(root, other)} and ${join(root, path)}`;
        throw new StoreError(
          `${both} both hold ${toLocator(key.objectType, key.type, key.id)}. Remove one, or give it another Id.`,
        );
      }
      catalog.add(key, path);
      if (turn.isOver) await turn.next();
    }
  }
  return catalog;
}

/** The paths below a folder of the store, in no order. */
export function* xmlFilesIn(root: string, folder: string, warn: Warn): Generator<string> {
  if (!existsSync(join(root, folder))) return;
  const entries = opendirSync(join(root, folder), { bufferSize: 1024 });
  try {
    for (let entry; (entry = entries.readSync());) {
      const { name } = entry;
      const path = `${folder}/${name}`;
      if ((entry.isSymbolicLink() ? statSync(join(root, path)) : entry).isDirectory())
        yield* xmlFilesIn(root, path, warn);
      else if (LEFT_BY_TOOLS.test(name)) continue;
      else if (name.startsWith(JAVA_TEMPORARY)) {
        const meant = name.slice(JAVA_TEMPORARY.length);
        if (existsSync(join(root, folder, meant))) continue;
        warn(
          `${join(root, path)} is left from an interrupted write, and may be the only copy. To use it, rename it to ${meant}.`,
        );
      } else if (/\.xml$/i.test(name)) yield path;
      else warn(`${join(root, path)} is ignored, since its name does not end in .xml.`);
    }
  } finally {
    entries.closeSync();
  }
}

/** Gives a read-only element with a version. */
export function readElement(file: string): RootElement {
  const bytes = readFileSync(file);
  // For so small a document, setting up the parser's own decoder would take a quarter of the time.
  const text = bytes.toString();
  const elements = parseModelXml(USUAL_HEAD.test(text) && isUtf8(bytes) ? text : bytes, { file });
  const [element] = elements;
  if (!element || elements.length > 1)
    throw new StoreError(`${file} holds ${elements.length} elements. A store has one file for each element.`);
  const { version } = element;
  if (!version) {
    // The file's time gives the same version at every reading.
    element.version = Version.of({ version: 0, createdBy: 'agent', created: Math.floor(statSync(file).mtimeMs) });
  } else if (version.deleted) {
    const { createdBy, created, updatedBy, updated } = version;
    element.version = Version.of({ version: version.version, createdBy, created, updatedBy, updated });
  }
  return element.freeze();
}

const head = Buffer.alloc(1024);
const USUAL_HEAD =
  /^<\?xml version="1\.0" encoding="utf-8"[^>]*>\s*<(Resource|Order|Activity) Id="([^"&\t\r\n]+)" Name="[^"]*" Type="([^"&\t\r\n]+)"/i;

/** Spares parsing a file that begins as we and Java write it, which would make opening ten times slower. */
function keyInHead(file: string): ElementKey | undefined {
  const descriptor = openSync(file, 'r');
  try {
    const [, tag, id, type] = USUAL_HEAD.exec(head.toString('utf8', 0, readSync(descriptor, head))) ?? [];
    if (!id || !type || !OBJECT_TYPES.includes(tag as ObjectType)) return undefined;
    // A part of a string would keep all of it in memory.
    const copy = (text: string): string => Buffer.from(text).toString();
    return { objectType: tag as ObjectType, type: copy(type), id: copy(id) };
  } finally {
    closeSync(descriptor);
  }
}
