import { writeFile } from 'node:fs/promises';
import type { ReadTransaction } from '@strolch/agent';
import { didYouMean, NotFoundError, quote } from '@strolch/errors';
import { listReports, Report, toCsv, toJson, toXlsx, type Field } from '@strolch/report';
import { formatPlainly } from '@strolch/report/internal';
import type { CsvFlags, RealmOptions } from './options.js';
import { withRealm } from './runtime/open.js';
import { countOf, printOrSave, tell } from './terminal/output.js';
import { withProgress } from './terminal/progress.js';
import { Table } from './terminal/table.js';

export interface TypeFilter {
  readonly type: string;
  readonly id: string;
}

export interface ReportOptions extends RealmOptions, CsvFlags {
  readonly format: 'table' | 'json' | 'csv' | 'xlsx';
  readonly filter?: readonly TypeFilter[] | undefined;
  readonly from?: string | undefined;
  readonly to?: string | undefined;
  readonly out?: string | undefined;
}

const NUMERIC: readonly (Field['type'] | undefined)[] = ['Integer', 'Long', 'Float', 'Decimal'];

export async function report(source: string, id: string, options: ReportOptions): Promise<void> {
  const { format, filter = [], from, to, separator, bom, escapeFormulas, out } = options;
  await withRealm(source, options, ({ realm, certificate }) =>
    realm.read(certificate, async (tx) => {
      await assertExists(tx, id);
      const narrowed = new Report(tx, id).dateRange({ from, to });
      for (const { type, id } of filter) narrowed.filter(type, id);
      await withProgress('Running the report', async () => {
        if (format === 'xlsx') return saveBytes(await toXlsx(narrowed), out);
        if (format === 'json') return printOrSave(asLine(toJson(narrowed)), out);
        if (format === 'table') return printOrSave(toTable(narrowed), out);
        return printOrSave(toCsv(narrowed, { separator, bom, escapeFormulas }), out);
      });
      if (format === 'table' || out !== undefined) tell(countOf(narrowed.getCounter(), 'row'));
    }),
  );
}

async function assertExists(tx: ReadTransaction, id: string): Promise<void> {
  const ids = (await listReports(tx)).map(({ definition }) => definition.id);
  if (ids.includes(id)) return;
  const known =
    ids.length > 0 ? ` The reports are ${ids.join(', ')}.` : ' The model has no Resource of the type Report.';
  throw new NotFoundError(`There is no report ${quote(id)}.${didYouMean(id, ids) || known}`);
}

async function saveBytes(bytes: Uint8Array, file: string | undefined): Promise<void> {
  if (file !== undefined) return writeFile(file, bytes);
  await new Promise((resolve) => process.stdout.write(bytes, resolve));
}

async function* asLine(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  yield* pieces;
  yield '\n';
}

/** The first batch of rows sets the widths of the columns, so that a long report need not be held. */
async function* toTable(narrowed: Report): AsyncGenerator<string> {
  const headings = (await narrowed.describe()).columns.map(({ name }) => name);
  let table: Table | undefined;
  for await (const batch of narrowed.doReport().batches()) {
    const fields = batch.map((row) => row.fields);
    const rows = fields.map((row) => row.map(formatPlainly));
    if (!table) {
      const numeric = headings.map((_, at) => fields.some((row) => NUMERIC.includes(row[at]?.type)));
      yield (table = new Table(headings, rows, numeric)).head;
    }
    yield table.lines(rows);
  }
  if (!table) yield new Table(headings, [], []).head;
}
