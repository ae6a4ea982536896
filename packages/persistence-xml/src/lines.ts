import { constants } from 'node:buffer';
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { BatchRejectedError } from '@strolch/engine';
import { letRequestsIn } from '@strolch/engine/internal';
import { StoreError } from '@strolch/errors';

/** A line of the journal, a history or the audit trail: `<checksum> <sequence> <JSON>`. */
export interface Line {
  readonly start: number;
  readonly end: number;
  /** Of the batch that wrote it. NaN if the line is garbled. */
  readonly sequence: number;
  /** Undefined unless the checksum is right. */
  readonly json: string | undefined;
}

const CHUNK = 64 * 1024;
const PART_CHARACTERS = 1_000_000;
const LINE_FEED = 10;
const CHECKSUM_LENGTH = 8;

export function toLine(sequence: number, json: string): Buffer {
  const line = Buffer.from(`00000000 ${sequence} ${json}\n`);
  line.write(checksumOf(line), 'latin1');
  return line;
}

/** As `toLine`, for a text that may be too long to work on in one turn. */
export async function toLineInParts(sequence: number, json: Iterable<string>): Promise<Buffer[]> {
  const parts: Buffer[] = [];
  let [text, bytes, checksum] = [`00000000 ${sequence} `, 0, 0];
  const endPart = (): void => {
    const part = Buffer.from(text);
    // It could be written, but never read again.
    if ((bytes += part.length) > constants.MAX_STRING_LENGTH)
      throw new BatchRejectedError(`It is larger than the limit of ${constants.MAX_STRING_LENGTH} bytes.`);
    checksum = crc32(parts.length === 0 ? part.subarray(CHECKSUM_LENGTH) : part, checksum);
    parts.push(part);
    text = '';
  };
  for (const piece of json) {
    if ((text += piece).length < PART_CHARACTERS) continue;
    endPart();
    await letRequestsIn();
  }
  text += '\n';
  endPart();
  parts[0]!.write(checksumText(checksum), 'latin1');
  return parts;
}

/** The lines from an offset on. What follows the last line break is left out. */
export function* linesFrom(file: string, start = 0): Generator<Line> {
  const descriptor = openSync(file, 'r');
  try {
    let pieces: Buffer[] = [];
    for (let position = start, chunk; (chunk = read(descriptor, position, CHUNK)).length > 0;) {
      position += chunk.length;
      for (let at; (at = chunk.indexOf(LINE_FEED)) >= 0; chunk = chunk.subarray(at + 1)) {
        const line = parse(Buffer.concat([...pieces, chunk.subarray(0, at + 1)]), start);
        [pieces, start] = [[], line.end];
        yield line;
      }
      pieces.push(chunk);
    }
  } finally {
    closeSync(descriptor);
  }
}

/**
 * The lines of a log up to a sequence, newest first. An interrupted append may have left anything after them, which is
 * passed over. A fault among them is damage.
 */
export function* settledLines(file: string, upToSequence: number): Generator<Line & { json: string }> {
  let reached = false;
  for (const { json, ...line } of linesBackwards(file)) {
    reached ||= line.sequence <= upToSequence;
    if (!reached) continue;
    if (json === undefined) throw damaged(file, line.start);
    yield { json, ...line };
  }
}

/** As `settledLines`, oldest first. */
export function* settledLinesInOrder(file: string, upToSequence: number): Generator<string> {
  const end = settledLength(file, upToSequence);
  if (end === 0) return;
  for (const line of linesFrom(file)) {
    if (line.json === undefined) throw damaged(file, line.start);
    yield line.json;
    if (line.end === end) return;
  }
}

export function settledLength(file: string, upToSequence: number): number {
  const [last] = settledLines(file, upToSequence);
  return last?.end ?? 0;
}

export function damaged(file: string, offset: number): StoreError {
  return new StoreError(`${file} is damaged at byte ${offset}. Restore a backup.`);
}

function* linesBackwards(file: string): Generator<Line> {
  if (!existsSync(file)) return;
  const descriptor = openSync(file, 'r');
  try {
    /** Of the line being collected. Undefined while in what follows the last line break. */
    let pieces: Buffer[] | undefined;
    for (let position = fstatSync(descriptor).size; position > 0;) {
      const length = Math.min(CHUNK, position);
      let chunk = read(descriptor, (position -= length), length);
      for (let at; (at = chunk.lastIndexOf(LINE_FEED)) >= 0; chunk = chunk.subarray(0, at)) {
        if (pieces) yield parse(Buffer.concat([chunk.subarray(at + 1), ...pieces]), position + at + 1);
        pieces = [chunk.subarray(at, at + 1)];
      }
      pieces?.unshift(chunk);
    }
    if (pieces) yield parse(Buffer.concat(pieces), 0);
  } finally {
    closeSync(descriptor);
  }
}

function read(descriptor: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
}

function parse(line: Buffer, start: number): Line {
  const [header, checksum, sequence] = /^([\da-f]{8}) (\d+) /.exec(line.toString('latin1', 0, 32)) ?? [];
  const intact = header !== undefined && checksum === checksumOf(line);
  const json = intact ? line.toString('utf8', header.length, line.length - 1) : undefined;
  return { start, end: start + line.length, sequence: Number(sequence), json };
}

function checksumOf(line: Buffer): string {
  return checksumText(crc32(line.subarray(CHECKSUM_LENGTH)));
}

function checksumText(checksum: number): string {
  return checksum.toString(16).padStart(CHECKSUM_LENGTH, '0');
}
