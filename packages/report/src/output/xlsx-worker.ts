import { parentPort } from 'node:worker_threads';
import writeXlsxFile from 'write-excel-file/node';

export type Cell = string | number | boolean | Date | null;

/** Any number of batches of rows, and then the heading, which is answered with the file. */
export type Message = { readonly rows: Cell[][] } | { readonly sheet: string; readonly headings: string[] };

const DATE_FORMAT = 'yyyy-mm-dd hh:mm:ss';
const WIDTH = { least: 10, most: 60, sampledRows: 200 };

const rows: Cell[][] = [];

async function write(sheet: string, headings: string[]): Promise<Buffer> {
  const sample = [headings, ...rows.slice(0, WIDTH.sampledRows)];
  const lengthOf = (cell: Cell | undefined): number => (cell instanceof Date ? DATE_FORMAT : String(cell ?? '')).length;
  const columns = headings.map((_, at) => ({
    width: Math.min(Math.max(WIDTH.least, ...sample.map((row) => lengthOf(row[at]) + 2)), WIDTH.most),
  }));
  const head = headings.map((value) => ({ value, fontWeight: 'bold' as const }));
  return writeXlsxFile([head, ...rows], { sheet, columns, dateFormat: DATE_FORMAT, stickyRowsCount: 1 }).toBuffer();
}

parentPort!.on('message', (message: Message) => {
  if ('rows' in message) rows.push(...message.rows);
  else void write(message.sheet, message.headings).then((file) => parentPort!.postMessage(file));
});
