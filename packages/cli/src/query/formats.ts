import type { Explanation } from '@strolch/agent';
import { stringifyJson } from '@strolch/model';
import type { CsvOptions } from '@strolch/report';
import { csvWriterFor } from '@strolch/report/internal';
import { countOf } from '../terminal/output.js';
import { Table } from '../terminal/table.js';

type Batches<T> = AsyncIterable<readonly T[]> | Iterable<readonly T[]>;
type Row = readonly unknown[];

const NUMBER = /^-?\d+(\.\d+)?$/;

/** An array with one item on each line. */
export async function* asJson(batches: Batches<unknown>): AsyncGenerator<string> {
  let before = '[\n';
  for await (const batch of batches) {
    for (const item of batch) {
      yield `${before}  ${stringifyJson(item)}`;
      before = ',\n';
    }
  }
  yield before === '[\n' ? '[]\n' : '\n]\n';
}

export async function* asCsv(headings: string[], batches: Batches<Row>, options: CsvOptions): AsyncGenerator<string> {
  const csv = csvWriterFor(options);
  yield csv.head(headings);
  for await (const batch of batches) yield csv.lines(batch.map((row) => row.map(textOf)));
}

/** The first batch sets the widths of the columns. */
export async function* asTable(headings: string[], batches: Batches<Row>): AsyncGenerator<string> {
  let table: Table | undefined;
  for await (const batch of batches) {
    const rows = batch.map((row) => row.map(textOf));
    if (!table) {
      const cellsAt = (at: number): string[] => rows.map((row) => row[at]!).filter((cell) => cell !== '');
      const isNumeric = (cells: string[]): boolean => cells.length > 0 && cells.every((cell) => NUMBER.test(cell));
      const numeric = headings.map((heading, at) => heading !== 'id' && isNumeric(cellsAt(at)));
      yield (table = new Table(headings, rows, numeric)).head;
    }
    yield table.lines(rows);
  }
  if (!table) yield new Table(headings, [], []).head;
}

export function describeSearch({ indexes, examined, found, advice }: Explanation): string {
  const lines = [
    indexes.length > 0 ? `It used ${indexes.join(', ')}.` : 'It used no index.',
    `It looked at ${countOf(examined, 'element')} to find ${found.toLocaleString('en')}.`,
    ...(advice === undefined ? [] : [`The index ${advice} would help.`]),
  ];
  return `${lines.join('\n')}\n`;
}

/** Rows stand in their cell as JSON. */
function textOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (Array.isArray(value) && value.every((item) => typeof item !== 'object')) return value.join(', ');
  return typeof value === 'object' ? stringifyJson(value) : (value as string | number | bigint | boolean).toString();
}
