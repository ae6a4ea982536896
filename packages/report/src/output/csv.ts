import { quote, ValidationError } from '@strolch/errors';
import { stringify } from 'csv-stringify/sync';
import type { ReportColumn } from '../definition/plan.js';
import type { Report } from '../report.js';
import { formatPlainly } from '../values/format.js';

export interface CsvOptions {
  /** One character, or the word `tab`. Defaults to `;`. */
  readonly separator?: string | undefined;
  /** Starts with a byte-order mark, without which Excel does not read UTF-8. */
  readonly bom?: boolean | undefined;
  /** False leaves out the `'` before text that a spreadsheet would run as a formula. For files that programs read. */
  readonly escapeFormulas?: boolean | undefined;
  /** The heading of a column. Defaults to its id. */
  readonly heading?: ((column: ReportColumn) => string) | undefined;
}

/** Some spreadsheets skip blanks first, and take the full-width signs too. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
/** A spreadsheet may split at other separators than the file has, and would then find a formula. */
const NEEDS_QUOTES = /[\r\n]|[,;|\t][^\S\t]*[=+\-@＝＋－＠]/;
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?(?:E-?\d+)?$/;

export interface CsvWriter {
  head(headings: readonly string[]): string;
  lines(rows: readonly (readonly string[])[]): string;
}

/** The report as CSV, in pieces. A fault is thrown before the first piece. */
export async function* toCsv(report: Report, options: CsvOptions = {}): AsyncGenerator<string> {
  const [csv, { heading = ({ id }: ReportColumn) => id }] = [csvWriterFor(options), options];
  let head = csv.head((await report.describe()).columns.map(heading));
  for await (const batch of report.doReport().batches()) {
    yield head + csv.lines(batch.map(({ fields }) => fields.map(formatPlainly)));
    head = '';
  }
  if (head !== '') yield head;
}

export function csvWriterFor(options: CsvOptions): CsvWriter {
  const separator = options.separator === 'tab' ? '\t' : (options.separator ?? ';');
  const { bom = false, escapeFormulas = true } = options;
  if (!/^[^"'\r\n\p{L}\p{N}]$/u.test(separator)) {
    const message = `separator: ${quote(separator)} cannot separate cells. Use one character such as ; , or |, or the word tab.`;
    throw new ValidationError(message, { field: 'separator' });
  }
  const lines: CsvWriter['lines'] = (rows) =>
    stringify(
      escapeFormulas ? rows.map((cells) => cells.map(asText)) : [...rows],
      // An empty cell that is alone in its row would be an empty line, which readers skip.
      {
        delimiter: separator,
        record_delimiter: '\r\n',
        quoted_match: NEEDS_QUOTES,
        quoted_empty: rows[0]?.length === 1 || undefined,
      },
    );
  return { head: (headings) => (bom ? '\uFEFF' : '') + lines([headings]), lines };
}

/** An apostrophe keeps a spreadsheet from running a cell as a formula. */
function asText(cell: string): string {
  return FORMULA.test(cell) && !NEGATIVE_NUMBER.test(cell) ? `'${cell}` : cell;
}
