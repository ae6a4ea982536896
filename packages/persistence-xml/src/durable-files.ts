import fs from 'node:fs';
import { dirname } from 'node:path';
import { syncFolder } from '@strolch/xml/internal';

/** Leaves one of Node's four I/O threads to the journal. */
export const QUIET_LANES = 3;
export const HURRIED_LANES = 16;

export function syncData(descriptor: number): Promise<void> {
  return new Promise((resolve, reject) => fs.fdatasync(descriptor, (error) => (error ? reject(error) : resolve())));
}

/** A full disk takes a part of the bytes without an error. */
export function writeAll(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length;)
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
}

/** Works on several items at once. After a failure it starts no more, and throws once all under way have ended. */
export async function inLanes<T>(items: Iterable<T>, lanes: number, work: (item: T) => Promise<void>): Promise<void> {
  const queue = items[Symbol.iterator]();
  const failures: unknown[] = [];
  const lane = async (): Promise<void> => {
    for (let next; failures.length === 0 && !(next = queue.next()).done;) await work(next.value);
  };
  await Promise.all(Array.from({ length: lanes }, () => lane().catch((error: unknown) => failures.push(error))));
  if (failures.length > 0) throw failures[0];
}

/** Changes files, and remembers the folders that must be synced for their names to last. */
export class DurableFiles {
  readonly #folders = new Set<string>();

  constructor(private readonly root: string) {}

  /** Makes the file's folder, and notes it and those above for the next sync. */
  prepare(file: string): void {
    const folder = dirname(file);
    if (this.#folders.has(folder)) return;
    fs.mkdirSync(folder, { recursive: true });
    this.#note(folder);
  }

  /** Keeps the first `offset` bytes of the file, and puts the content after them. */
  async write(file: string, content: Uint8Array, offset = 0): Promise<void> {
    this.prepare(file);
    const descriptor = fs.openSync(file, offset === 0 ? 'w' : 'r+');
    try {
      if (offset > 0) fs.ftruncateSync(descriptor, offset);
      writeAll(descriptor, content, offset);
      await syncData(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  async remove(file: string): Promise<void> {
    await fs.promises.rm(file, { force: true });
    this.#note(dirname(file));
  }

  /** Also removes the folders that have become empty, as Java does. */
  async syncFolders(): Promise<void> {
    const deepestFirst = [...this.#folders].sort((a, b) => b.length - a.length);
    for (const folder of deepestFirst) if (folder === this.root || !removeIfEmpty(folder)) await syncFolder(folder);
    this.#folders.clear();
  }

  #note(folder: string): void {
    for (; folder.length >= this.root.length && !this.#folders.has(folder); folder = dirname(folder))
      this.#folders.add(folder);
  }
}

/** Tells whether the folder is gone. */
function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT';
  }
}
