import { parentPort } from 'node:worker_threads';
import writeXlsxFile from 'write-excel-file/node';

export type Cell = string | number | boolean | Date | null;

/** Any number of batches of rows, and then the heading, which is answered with the file. */
export type Message = { readonly rows: Cell[][] } | { readonly sheet: string; readonly headings: string[] };

const DATE_FORMAT = 'yyyy-mm-dd hh:mm:ss';
const WIDTH = { least: 10, most: 60, sampledRows: 200 };

/** What XML cannot hold, reads as a line feed, or the library would drop. */
const UNWRITABLE = String.raw`(?![\t\n])[\p{Cc}\p{Cs}\p{NChar}\uFFFD]`;
/** Those, and a `_` that would be read as the start of an escape. */
const TO_ESCAPE = new RegExp(String.raw`${UNWRITABLE}|_(?=x[\dA-Fa-f]{1,4}(?:_|${UNWRITABLE}))`, 'gu');

const rows: Cell[][] = [];

/** A workbook writes a code unit as `_x0041_`. */
function escaped(text: string): string {
  const escapeUnit = (unit: string): string => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text.replace(TO_ESCAPE, (character) => character.split('').map(escapeUnit).join(''));
}

async function write(sheet: string, headings: string[]): Promise<Buffer> {
  const sample = [headings, ...rows.slice(0, WIDTH.sampledRows)];
  const lengthOf = (cell: Cell | undefined): number => (cell instanceof Date ? DATE_FORMAT : String(cell ?? '')).length;
  const columns = headings.map((_, at) => ({
    width: Math.min(Math.max(WIDTH.least, ...sample.map((row) => lengthOf(row[at]) + 2)), WIDTH.most),
  }));
  const head = headings.map((text) => ({ value: escaped(text), fontWeight: 'bold' as const }));
  for (const row of rows) row.forEach((cell, at) => typeof cell === 'string' && (row[at] = escaped(cell)));
  return writeXlsxFile([head, ...rows], { sheet, columns, dateFormat: DATE_FORMAT, stickyRowsCount: 1 }).toBuffer();
}

parentPort!.on('message', (message: Message) => {
  if ('rows' in message) rows.push(...message.rows);
  else void write(message.sheet, message.headings).then((file) => parentPort!.postMessage(file));
});
