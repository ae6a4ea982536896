import { parseFilter, textSearch, type ReadTransaction, type TextFilter } from '@strolch/agent';
import { ValidationError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { CsvFlags, RealmOptions } from '../options.js';
import { withRealm } from '../runtime/open.js';
import { countOf, printOrSave, tell, type Text } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { shown, widthOf } from '../terminal/table.js';
import { namedColumns, rowsOf, usualColumns, wholeJsonOf, type Column } from './columns.js';
import { asCsv, asJson, asTable, describeSearch } from './formats.js';
import { typeNamed } from './types.js';

export interface QueryOptions extends RealmOptions, CsvFlags {
  readonly format: 'table' | 'json' | 'csv';
  readonly search?: string | undefined;
  readonly orderBy?: readonly string[] | undefined;
  readonly limit?: number | undefined;
  readonly fields?: readonly string[] | undefined;
  readonly explain?: boolean | undefined;
  readonly out?: string | undefined;
}

const BATCH_SIZE = 1000;

export async function query(source: string, type: string, filter: string, options: QueryOptions): Promise<void> {
  try {
    // Before the realm is loaded, which can take long.
    const parsed = parseFilter(filter);
    await withRealm(source, options, ({ realm, certificate }) =>
      realm.read(certificate, (tx) => printMatches(tx, type, parsed, options)),
    );
  } catch (error) {
    throw withExcerpt(error, filter);
  }
}

async function printMatches(
  tx: ReadTransaction,
  type: string,
  filter: TextFilter,
  options: QueryOptions,
): Promise<void> {
  const { format, search, limit, fields, out } = options;
  const key = await typeNamed(tx, type);
  const [first = 'id', ...others] = options.orderBy ?? [];
  const matches = tx
    .find(key, filter)
    .where(textSearch(search))
    .orderBy(first, ...others);
  const named = fields && namedColumns(tx, key, fields);
  if (options.explain) {
    const explanation = await matches.explain(limit);
    return printOrSave(format === 'json' ? `${JSON.stringify(explanation)}\n` : describeSearch(explanation), out);
  }

  const elements = await withProgress('Searching', () => (limit ? matches.first(limit) : matches.toList()));
  const text =
    format === 'json' && !named
      ? asJson(inBatches(elements, (batch) => batch.map(wholeJsonOf)))
      : inColumns(elements, named ?? usualColumns(tx, key, elements), options);
  await printOrSave(text, out);
  if (format === 'table' || out !== undefined) tell(countOf(elements.length, 'element'));
}

function inColumns(elements: readonly RootElement[], columns: readonly Column[], options: QueryOptions): Text {
  const headings = columns.map(({ heading }) => heading);
  const toRows = (batch: readonly RootElement[]): Promise<unknown[][]> => rowsOf(columns, batch);
  if (options.format === 'table') return asTable(headings, inBatches(elements, toRows));
  if (options.format === 'csv') return asCsv(headings, inBatches(elements, toRows), options);
  const toObject = (row: unknown[]): object => Object.fromEntries(headings.map((heading, at) => [heading, row[at]]));
  return asJson(inBatches(elements, async (batch) => (await toRows(batch)).map(toObject)));
}

async function* inBatches<T>(
  elements: readonly RootElement[],
  convert: (batch: readonly RootElement[]) => T[] | Promise<T[]>,
): AsyncGenerator<T[]> {
  for (let at = 0; at < elements.length; at += BATCH_SIZE) yield await convert(elements.slice(at, at + BATCH_SIZE));
}

/** Shows the line of the filter under a mistake in it, and marks the place. */
function withExcerpt(error: unknown, filter: string): unknown {
  if (!(error instanceof ValidationError) || error.field !== 'filter' || !error.position) return error;
  const { reason, field, position } = error;
  const line = filter.split('\n')[position.line - 1] ?? '';
  const indent = ' '.repeat(widthOf(shown(line.slice(0, position.column - 1))));
  return new ValidationError(`${reason}\n  ${shown(line)}\n  ${indent}^`, { field, position });
}
