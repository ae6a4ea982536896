import { readFile } from 'node:fs/promises';
import { parseXml } from '@strolch/xml';
import { replaceFile } from '@strolch/xml/internal';
import { javaClassOf } from '../java-roles.js';

/**
 * Lists built-in policies under `<Policies>` in the privilege configuration, since Java does not start otherwise. All
 * else in the file stays as it is. It throws unless the file is UTF-8 and has that list.
 */
export async function listPolicies(configFile: string, names: readonly string[]): Promise<void> {
  const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(await readFile(configFile));
  const listed = parseXml(text).child('Policies')?.children ?? [];
  const missing = names.filter((name) => !listed.some((policy) => policy.attribute('name')?.trim() === name));
  if (missing.length === 0) return;

  const withoutComments = text.replace(/<!--.*?-->/gs, (comment) => '-'.repeat(comment.length));
  const end = withoutComments.lastIndexOf('</Policies');
  if (end < 0) throw new Error(`${configFile} has no </Policies>.`);
  const before = text.slice(0, end).trimEnd();
  const lineStart = /(\r?\n[ \t]*)<Policy\s/.exec(withoutComments)?.[1] ?? '';
  const tags = missing.map((name) => `${lineStart}<Policy name="${name}" class="${javaClassOf(name)}"/>`);
  await replaceFile(configFile, before + tags.join('') + text.slice(before.length));
}
