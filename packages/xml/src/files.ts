import { randomUUID } from 'node:crypto';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { messageOf, ParseError, type Position } from '@strolch/errors';

/** The error for a file that could not be opened; `position` is where it was asked for. */
export function unreadable(file: string, cause: unknown, position?: Position): ParseError {
  const { code } = cause as NodeJS.ErrnoException;
  const problem =
    code === 'ENOENT' ? 'does not exist' : code === 'EISDIR' ? 'is a folder' : `cannot be read: ${messageOf(cause)}`;
  return new ParseError(`The file ${file} ${problem}.`, { position, cause });
}

/**
 * Writes a file so that a crash leaves either the old content or the new. An existing file keeps its permissions,
 * and a link keeps pointing at it; a new one gets `mode`.
 */
export async function replaceFile(
  file: string,
  content: string | Iterable<string> | AsyncIterable<string>,
  mode = 0o666,
): Promise<void> {
  const target = await realpath(file).catch(() => file);
  const existing = await stat(target).catch(() => undefined);
  const temporary = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
  try {
    const handle = await open(temporary, 'wx', mode);
    try {
      if (existing) await handle.chmod(existing.mode);
      for await (const piece of typeof content === 'string' ? [content] : content) await handle.writeFile(piece);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  await syncFolder(dirname(target));
}

/** Makes the creation, renaming and removal of a folder's files durable. */
export async function syncFolder(folder: string): Promise<void> {
  // Windows cannot open a folder, and journals renames itself.
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}
