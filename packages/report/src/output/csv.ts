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

/** The report as CSV, in pieces. A fault is thrown before the first piece. */
export async function* toCsv(report: Report, options: CsvOptions = {}): AsyncGenerator<string> {
  const separator = options.separator === 'tab' ? '\t' : (options.separator ?? ';');
  const { bom = false, escapeFormulas = true, heading = ({ id }) => id } = options;
  if (!/^[^"'\r\n\p{L}\p{N}]$/u.test(separator)) {
    const message = `separator: ${quote(separator)} cannot separate cells. Use one character such as ; , or |, or the word tab.`;
    throw new ValidationError(message, { field: 'separator' });
  }
  const { columns } = await report.describe();
  const toLines = (rows: string[][]): string =>
    stringify(
      escapeFormulas ? rows.map((cells) => cells.map(asText)) : rows,
      // An empty cell that is alone in its row would be an empty line, which readers skip.
      {
        delimiter: separator,
        record_delimiter: '\r\n',
        quoted_match: NEEDS_QUOTES,
        quoted_empty: columns.length === 1 || undefined,
      },
    );
  let head = (bom ? '\uFEFF' : '') + toLines([columns.map(heading)]);
  for await (const batch of report.doReport().batches()) {
    yield head + toLines(batch.map(({ fields }) => fields.map(formatPlainly)));
    head = '';
  }
  if (head !== '') yield head;
}

/** An apostrophe keeps a spreadsheet from running a cell as a formula. */
function asText(cell: string): string {
  return FORMULA.test(cell) && !NEGATIVE_NUMBER.test(cell) ? `'${cell}` : cell;
}
