import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { quote, ValidationError } from '@strolch/errors';
import type { Decimal } from '@strolch/model';
import type { ReportColumn } from '../definition/plan.js';
import type { Report } from '../report.js';
import { CLEARED_DATE, type Field } from '../values/field.js';
import { formatField, roundFloat } from '../values/format.js';
import type { Cell, Message } from './xlsx-worker.js';

export interface XlsxOptions {
  /** The heading of a column. Defaults to its name. */
  readonly heading?: ((column: ReportColumn) => string) | undefined;
}

/** The first three are Excel's. The last keeps the workbook, which is built in memory, to a few hundred megabytes. */
export const XLSX_LIMITS = { rows: 1_048_575, columns: 16_384, cellLength: 32_767, cells: 2_000_000 } as const;

/** Excel keeps 15 digits of a number, and counts days rightly from March 1900 to the year 9999. */
const DIGITS = 15;
const LARGEST_WHOLE = 10n ** BigInt(DIGITS) - 1n;
const DATES = { from: Date.UTC(1900, 2, 1), before: Date.UTC(10_000, 0, 1) };
/** A cell's format shows no more. */
const MOST_DECIMALS = 30;

/** The report as a workbook with one sheet. It is built in a thread of its own, so other requests go on meanwhile. */
export async function toXlsx(report: Report, { heading = ({ name }) => name }: XlsxOptions = {}): Promise<Buffer> {
  const { name, columns } = await report.describe();
  const refuse = (cause: string): never => {
    throw new ValidationError(`The report ${quote(report.id)} ${cause}. Narrow it, or use CSV.`);
  };
  if (columns.length > XLSX_LIMITS.columns)
    refuse(`has ${columns.length} columns, and xlsx takes ${XLSX_LIMITS.columns} of them`);
  const mostRows = Math.min(XLSX_LIMITS.rows, Math.floor(XLSX_LIMITS.cells / columns.length));
  const checked = <T extends Cell>(cell: T, at: number): T =>
    typeof cell === 'string' && cell.length > XLSX_LIMITS.cellLength
      ? refuse(`has a cell in ${quote(columns[at]!.id)} beyond the ${XLSX_LIMITS.cellLength} characters of Excel`)
      : cell;

  const headings = columns.map((column, at) => checked(heading(column), at));

  const worker = new Worker(new URL('./xlsx-worker.js', import.meta.url), { execArgv: [] });
  const send = (message: Message): void => worker.postMessage(message);
  const answer = once(worker, 'message') as Promise<[Uint8Array]>;
  // It is awaited only after the rows, and may fail before.
  answer.catch(() => undefined);
  try {
    for await (const batch of report.doReport().batches()) {
      if (report.getCounter() > mostRows) refuse(`has ${report.getCounter()} rows, and xlsx takes ${mostRows} of them`);
      send({ rows: batch.map(({ fields }) => fields.map(toCell).map(checked)) });
    }
    send({ sheet: sheetName(name), headings });
    const [{ buffer, byteOffset, byteLength }] = await answer;
    return Buffer.from(buffer, byteOffset, byteLength);
  } finally {
    await worker.terminate();
  }
}

/** What Excel cannot hold exactly goes as text. */
function toCell(field: Field | undefined): Cell {
  if (field?.type === 'Integer' || field?.type === 'Boolean') return field.value;
  if (field?.type === 'Float' && Number.isFinite(field.value)) return roundFloat(field.value);
  if (field?.type === 'Long' && field.value <= LARGEST_WHOLE && field.value >= -LARGEST_WHOLE)
    return Number(field.value);
  if (field?.type === 'Date' && field !== CLEARED_DATE) {
    // A cell has no time zone, so it gets the clock reading that the other formats show.
    const clock = field.value.getTime() - Math.round(field.value.getTimezoneOffset()) * 60_000;
    if (clock >= DATES.from && clock < DATES.before) return new Date(clock);
  }
  if (field?.type === 'Decimal' && fitsCell(field.value)) {
    const { scale } = field.value;
    return { value: field.value.toNumber(), format: scale > 0 ? `0.${'0'.repeat(scale)}` : '0' };
  }
  if (field?.type === 'Day') {
    const midnight = new Date(`${String(field.value)}T00:00Z`);
    if (midnight.getTime() >= DATES.from) return { value: midnight, format: 'yyyy-mm-dd' };
  }
  return formatField(field) || null;
}

function fitsCell(value: Decimal): boolean {
  const number = value.toNumber();
  return value.scale <= MOST_DECIMALS && Math.abs(number) < 1e100 && value.equals(number.toPrecision(DIGITS));
}

/** Excel refuses some characters, and keeps the name History for itself. */
function sheetName(name: string): string {
  const allowed = name.replace(/[[\]/\\:*?'\p{Cc}\p{NChar}\uFFFD]|_(?=x[\da-f]{1,4}_)/giu, ' ').trim();
  const short = allowed
    .slice(0, 31)
    .replace(/\p{Cs}/gu, '')
    .trim();
  return short.toLowerCase() === 'history' ? `${short} report` : short || 'Report';
}
