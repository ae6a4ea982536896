import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ConfigurationError, messageOf, ValidationError } from '@strolch/errors';
import { replaceFile } from '@strolch/xml/internal';
import type { AgentPaths } from './setup.js';

type Translations = Record<string, Record<string, string>>;

const FILE = 'locales.json';
const FORM = 'an object of languages, each with texts by key, as in {"en": {"save": "Save"}}';

/** From the config folder, or from the state folder once they have been written there. None if there is no file. */
export async function readTranslations(paths: AgentPaths, hasStateDir: boolean): Promise<Translations> {
  const folders = hasStateDir ? [paths.state, paths.config] : [paths.config];
  const file = folders.map((folder) => join(folder, FILE)).find(existsSync);
  if (file === undefined) return {};
  let texts: unknown;
  try {
    texts = JSON.parse(decode(await readFile(file)));
  } catch (cause) {
    throw new ConfigurationError(`${file} cannot be read as JSON in UTF-8: ${messageOf(cause)}`, { cause });
  }
  if (isTranslations(texts)) return texts;
  throw new ConfigurationError(`${file} must hold ${FORM}.`);
}

export async function writeTranslations(paths: AgentPaths, hasStateDir: boolean, texts: unknown): Promise<void> {
  if (!isTranslations(texts)) throw new ValidationError(`Translations are ${FORM}.`);
  const file = join(hasStateDir ? paths.state : paths.config, FILE);
  await mkdir(dirname(file), { recursive: true });
  await replaceFile(file, `${JSON.stringify(texts, undefined, 2)}\n`);
}

/** The decoder drops a byte order mark. */
function decode(bytes: Uint8Array): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}

function isTranslations(value: unknown): value is Translations {
  return isRecordOf(value, (texts) => isRecordOf(texts, (text) => typeof text === 'string'));
}

function isRecordOf(value: unknown, test: (item: unknown) => boolean): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && Object.values(value).every(test);
}
