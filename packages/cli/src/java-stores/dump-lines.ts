import { createReadStream } from 'node:fs';
import { ParseError } from '@strolch/errors';

const POSTGRES_ENCODINGS: Readonly<Record<string, string>> = {
  UTF8: 'utf-8',
  SQL_ASCII: 'utf-8',
  LATIN9: 'iso-8859-15',
};

/** Of a line, and of a row that spans lines. Two payloads of the greatest size fit. */
export const MOST_CHARACTERS = 80_000_000;
export const TOO_LONG = `This is longer than ${MOST_CHARACTERS.toLocaleString('en')} characters. Load the file into a database, and import that.`;

/** The lines of a dump, in batches and without their ends. A byte-order mark wins over its `client_encoding`. */
export async function* linesOfDump(file: string): AsyncGenerator<string[]> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let unfinished = '';
  let count = 0;
  let lineEnd: string | undefined;
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    decoder ??= decoderFor(chunk, file);
    let lines;
    try {
      const text = decoder.decode(chunk, { stream: true });
      lines = text.split((lineEnd ??= lineEndOf(text)));
    } catch {
      // The chunk may begin inside a character.
      const lenient = new TextDecoder(decoder.encoding).decode(chunk).replace(/^\uFFFD+/, '');
      const line = count + lenient.slice(0, lenient.indexOf('\uFFFD')).split(lineEnd ?? lineEndOf(lenient)).length;
      throw new ParseError(
        `The bytes here are not valid ${decoder.encoding}. Make the dump again with pg_dump --file.`,
        {
          position: { file, line, column: 1 },
        },
      );
    }
    lines[0] = unfinished + lines[0]!;
    unfinished = lines.pop()!;
    count += lines.length;
    if (unfinished.length > MOST_CHARACTERS)
      throw new ParseError(TOO_LONG, { position: { file, line: count + 1, column: 1 } });
    yield lines.map(withoutReturn);
  }
  if (unfinished !== '') yield [withoutReturn(unfinished)];
}

/** A return alone ends a line only in a file that has no other ends. Elsewhere it is part of a value. */
function lineEndOf(head: string): string {
  return !head.includes('\n') && /\r./s.test(head) ? '\r' : '\n';
}

function withoutReturn(line: string): string {
  return line.endsWith('\r') ? line.slice(0, -1) : line;
}

function decoderFor(head: Buffer, file: string): InstanceType<typeof TextDecoder> {
  const text = head.toString('latin1');
  const marked = { '\xef\xbb': 'utf-8', '\xff\xfe': 'utf-16le', '\xfe\xff': 'utf-16be' }[text.slice(0, 2)];
  const declared = /^SET client_encoding = '(\w+)'/im.exec(text)?.[1]?.toUpperCase() ?? 'UTF8';
  try {
    return new TextDecoder(marked ?? POSTGRES_ENCODINGS[declared] ?? declared.replace(/^WIN/, 'windows-'), {
      fatal: true,
    });
  } catch {
    throw new ParseError(`${file} has the encoding ${declared}. Make the dump again with pg_dump --encoding UTF8.`);
  }
}
