import fs from 'node:fs';
import { join } from 'node:path';
import { letRequestsIn } from '@strolch/engine/internal';
import { CommitUnknownError, messageOf, StoreError } from '@strolch/errors';
import { syncFolder } from '@strolch/xml/internal';
import { syncData, writeAll } from './durable-files.js';
import { decodeEntry, encodeEntry, type Entry } from './entries.js';
import { damaged, linesFrom, toLineInParts, type Line } from './lines.js';

/** Syncing costs half as much where a file need not grow, so zeros are written ahead. */
const RESERVE = Buffer.alloc(256 * 1024);

/** The entries after a sequence. A last line that a crash tore was never acknowledged, and is left out. */
export function* readJournal(folder: string, after: number): Generator<Entry> {
  for (const { file } of segmentsIn(folder)) {
    for (const { sequence, json } of intactLines(file)) {
      if (sequence <= after) continue;
      if (sequence !== ++after)
        throw new StoreError(`The journal in ${folder} lacks the batch ${after}. Restore a backup.`);
      yield decodeEntry(sequence, json!);
    }
  }
}

interface Segment {
  readonly descriptor: number;
  length: number;
  reserved: number;
  /** Whether a failed append may have left its line after `length`. */
  soiled: boolean;
}

/** Appends to files that are named after their first sequence. One call at a time. */
export class Journal {
  #segment: Segment | undefined;
  #bytes: number;

  constructor(private readonly folder: string) {
    this.#bytes = segmentsIn(folder).reduce((sum, { file }) => sum + fs.statSync(file).size, 0);
  }

  /** About what a start would have to read. */
  get bytes(): number {
    return this.#bytes;
  }

  async append(entry: Entry): Promise<void> {
    const parts = await toLineInParts(entry.sequence, encodeEntry(entry));
    if (this.#segment?.soiled) await erase(this.#segment);
    const segment = (this.#segment ??= await this.#begin(entry.sequence));
    let [written, end] = [false, segment.length];
    try {
      for (const part of parts) {
        if (end > segment.length) await letRequestsIn();
        writeAll(segment.descriptor, part, end);
        end += part.length;
      }
      written = true;
      reserve(segment, end);
      await syncData(segment.descriptor);
    } catch (cause) {
      segment.soiled = true;
      await erase(segment).catch(() => undefined);
      if (!written || !segment.soiled) throw cause;
      const problem = `${this.folder} could not be synced, so the commit may or may not last: ${messageOf(cause)}`;
      throw new CommitUnknownError(problem, { cause });
    }
    this.#bytes += end - segment.length;
    segment.length = end;
  }

  /** Lets the next entry begin a new file. */
  async endSegment(): Promise<void> {
    if (this.#segment?.soiled) await erase(this.#segment);
    this.close();
  }

  /** Removes the files up to a sequence, at which a segment must have ended. */
  async dropUpTo(sequence: number): Promise<void> {
    for (const { file, first } of segmentsIn(this.folder)) {
      if (first > sequence) return;
      const { size } = fs.statSync(file);
      await fs.promises.rm(file);
      this.#bytes = Math.max(this.#bytes - size, 0);
    }
  }

  close(): void {
    const segment = this.#segment;
    this.#segment = undefined;
    if (segment) fs.closeSync(segment.descriptor);
  }

  async #begin(sequence: number): Promise<Segment> {
    if (fs.mkdirSync(this.folder, { recursive: true })) await syncFolder(join(this.folder, '..'));
    // If the file exists, it holds no more than a torn first line.
    const descriptor = fs.openSync(join(this.folder, `${sequence}.lines`), 'w');
    await syncFolder(this.folder).catch((error: unknown) => {
      fs.closeSync(descriptor);
      throw error;
    });
    return { descriptor, length: 0, reserved: 0, soiled: false };
  }
}

/** A process that was killed may have left its last line readable, but not yet on the disk. */
export async function syncJournal(folder: string): Promise<void> {
  for (const { file } of segmentsIn(folder)) {
    const descriptor = fs.openSync(file, 'r+');
    await syncData(descriptor).finally(() => fs.closeSync(descriptor));
  }
}

function reserve(segment: Segment, end: number): void {
  if (end <= segment.reserved) return;
  try {
    segment.reserved = end + fs.writeSync(segment.descriptor, RESERVE, 0, RESERVE.length, end);
  } catch {
    // The disk had room for the line, and that is enough.
  }
}

async function erase(segment: Segment): Promise<void> {
  fs.ftruncateSync(segment.descriptor, (segment.reserved = segment.length));
  await syncData(segment.descriptor);
  segment.soiled = false;
}

function* intactLines(file: string, start = 0, doubted = -1): Generator<Line, void> {
  let fault: number | undefined;
  for (const line of linesFrom(file, start)) {
    if (line.json === undefined) fault ??= line.start;
    else if (fault === undefined) yield line;
    else if (fault === doubted) throw damaged(file, fault);
    // An agent may have been writing the line while it was read.
    else return yield* intactLines(file, fault, fault);
  }
}

function segmentsIn(folder: string): { file: string; first: number }[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => /^\d+\.lines$/.test(name)) : [];
  return names.map((name) => ({ file: join(folder, name), first: parseInt(name) })).sort((a, b) => a.first - b.first);
}
