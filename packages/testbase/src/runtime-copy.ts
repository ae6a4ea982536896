import { chmod, cp, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';

const NOT_COPIED = new Set(['node_modules', '.git', 'temp']);
/** Up to a path that is relative, and then the path. */
const INCLUDE = /(<IncludeFile\s[^>]*?\bfile\s*=\s*(["'])\s*)(?![\s/\\]|\w:)(.*?)(?=\2)/g;

/** Copies a runtime so that a test can change all of it. */
export async function copyRuntime(source: string, target: string): Promise<void> {
  const wanted = (path: string): boolean => resolve(path) === resolve(source) || !NOT_COPIED.has(basename(path));
  await cp(source, target, { recursive: true, dereference: true, filter: wanted });
  for (const name of ['.', ...(await readdir(target, { recursive: true }))]) {
    const copy = join(target, name);
    const stats = await stat(copy);
    await chmod(copy, stats.mode | 0o200);
    if (stats.isFile() && /\.xml$/i.test(name)) await anchorIncludes(copy, target, resolve(source, dirname(name)));
  }
}

/** An include that leaves the runtime is only read, so it goes on naming the original. */
async function anchorIncludes(copy: string, root: string, originalFolder: string): Promise<void> {
  const bytes = await readFile(copy);
  // Latin-1 keeps the bytes of any encoding that extends ASCII.
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'latin1';
  const text = bytes.toString(encoding);
  const folder = originalFolder.replace(/[^\w/.-]/gu, (character) => `&#${character.codePointAt(0)};`);
  const anchored = text.replace(INCLUDE, (whole, start: string, _, path: string) =>
    resolve(dirname(copy), path.replaceAll('\\', '/')).startsWith(root + sep) ? whole : `${start}${folder}/${path}`,
  );
  if (anchored !== text) await writeFile(copy, anchored, encoding);
}
