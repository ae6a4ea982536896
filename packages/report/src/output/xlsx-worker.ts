import { parentPort } from 'node:worker_threads';
import writeXlsxFile from 'write-excel-file/node';
import { SheetText } from './xlsx-text.js';

export type Cell = string | number | boolean | Date | null | { readonly value: number | Date; readonly format: string };

/** Any number of batches of rows, and then the heading, which is answered with the file. */
export type Message = { readonly rows: Cell[][] } | { readonly sheet: string; readonly headings: string[] };

const DATE_FORMAT = 'yyyy-mm-dd hh:mm:ss';
const WIDTH = { least: 10, most: 60, sampledRows: 200 };

const rows: Cell[][] = [];

function lengthOf(cell: Cell | undefined): number {
  if (cell instanceof Date) return DATE_FORMAT.length;
  if (typeof cell !== 'object' || cell === null) return String(cell ?? '').length;
  return cell.format.length + (cell.value instanceof Date ? 0 : cell.value.toFixed(0).length - 1);
}

async function write(sheet: string, headings: string[]): Promise<Buffer> {
  const sample = [headings, ...rows.slice(0, WIDTH.sampledRows)];
  const columns = headings.map((_, at) => ({
    width: Math.min(Math.max(WIDTH.least, ...sample.map((row) => lengthOf(row[at]) + 2)), WIDTH.most),
  }));
  const text = new SheetText();
  const head = headings.map((heading, at) => ({ value: text.escape(heading, 0, at), fontWeight: 'bold' as const }));
  rows.forEach((row, before) => {
    for (const [at, cell] of row.entries()) if (typeof cell === 'string') row[at] = text.escape(cell, before + 1, at);
  });
  const transform = { 'xl/worksheets/sheet{id}.xml': { transform: (xml: string) => text.restore(xml) } };
  const options = { sheet, columns, dateFormat: DATE_FORMAT, stickyRowsCount: 1 };
  return writeXlsxFile([head, ...rows], options, { features: [{ files: { transform } }] }).toBuffer();
}

parentPort!.on('message', (message: Message) => {
  if ('rows' in message) rows.push(...message.rows);
  else void write(message.sheet, message.headings).then((file) => parentPort!.postMessage(file));
});
