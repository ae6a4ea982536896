import type { AccessType, Audit } from '@strolch/agent';
import type { Seed } from '@strolch/agent/store';
import { messageOf, ParseError, quote, StrolchError, ValidationError, type WarningListener } from '@strolch/errors';
import { fromFullJson, parseJson, parseModelXml, parseValue, Version, type RootElement } from '@strolch/model';

/** Each column as PostgreSQL writes it as text. Those that an old schema lacks are undefined. */
export type Row = Readonly<Record<string, string | null | undefined>>;

/** The tables of Java Strolch, in a database or in a dump. */
export interface JavaTables {
  readonly description: string;
  has(table: string): boolean;
  isEmpty(table: string): boolean | Promise<boolean>;
  /** Ordered by those of the columns that the table has. */
  rows(table: string, order: readonly string[]): AsyncIterable<Row> | Iterable<Row>;
}

const ELEMENT_TABLES = ['resources', 'orders', 'activities'];
const LEFT_OUT = ['operations_log', 'archive_resources', 'archive_orders', 'archive_activities'];
export const JAVA_TABLES: readonly string[] = [...ELEMENT_TABLES, 'audits', ...LEFT_OUT];

const ACCESS_TYPES: readonly string[] = ['READ', 'CREATE', 'UPDATE', 'DELETE', 'EXECUTE'] satisfies AccessType[];
const WITHOUT_COUNTERPART = ['source', 'additional_data'];
const PART = 500;

/** The elements, history and audits in the tables of any release. */
export async function* readJavaTables(tables: JavaTables, onWarning: WarningListener): AsyncGenerator<Seed> {
  if (!tables.has('resources') || !tables.has('orders'))
    throw new ValidationError(`Java Strolch's tables resources and orders were not found in ${tables.description}.`);
  for (const table of LEFT_OUT)
    if (tables.has(table) && !(await tables.isEmpty(table)))
      onWarning({ message: `The table ${table} is not imported.` });
  for (const table of ELEMENT_TABLES) if (tables.has(table)) yield* readElements(tables, table, onWarning);
  if (!tables.has('audits')) return;
  const audits: Audit[] = [];
  const lost = new Set<string>();
  for await (const row of tables.rows('audits', ['date', 'id'])) {
    const audit = inRow(`The audit ${row.id} in ${tables.description}`, () => toAudit(row));
    for (const column of WITHOUT_COUNTERPART) if (row[column]) lost.add(column);
    if (audits.push(audit) === PART) yield { audits: audits.splice(0) };
  }
  for (const column of lost) onWarning({ message: `The column ${column} of audits is not imported.` });
  yield { audits };
}

async function* readElements(tables: JavaTables, table: string, onWarning: WarningListener): AsyncGenerator<Seed> {
  const elements: RootElement[] = [];
  const history: RootElement[] = [];
  /** The latest row of the element being read, and any after it. Java has no constraint against a second latest. */
  let held: RootElement[] = [];
  const release = (): void => {
    held.forEach((element, index) => (index === 0 ? elements : history).push(element));
    held = [];
  };
  for await (const row of tables.rows(table, ['type', 'id', 'version'])) {
    const place = `The row ${row.type}/${row.id} (version ${row.version ?? 0}) of ${table} in ${tables.description}`;
    const element = inRow(place, () => toElement(row, ({ message }) => onWarning({ message: `${place}: ${message}` })));
    if (held[0] && held[0].locator !== element.locator) release();
    if (element.version!.deleted || (row.latest !== undefined && !isTrue(row.latest)))
      (held[0] ? held : history).push(element);
    else {
      if (held[0]) onWarning({ message: `${place} is not the only one marked as latest. The highest version counts.` });
      for (const superseded of held) history.push(superseded);
      held = [element];
    }
    if (elements.length + history.length >= PART) yield { elements: elements.splice(0), history: history.splice(0) };
  }
  release();
  yield { elements, history };
}

function toElement(row: Row, onWarning: WarningListener): RootElement {
  const payloads = [
    ...(row.asxml ? parseModelXml(row.asxml, { file: 'asxml', onWarning }) : []),
    ...(row.asjson ? [fromFullJson(parseJson(row.asjson))] : []),
  ];
  // After a change of dataType, the other column is stale.
  const [element] = payloads.sort((a, b) => (b.version?.updatedTime ?? 0) - (a.version?.updatedTime ?? 0));
  if (!element) throw new ValidationError('It has neither asxml nor asjson.');
  // Java swaps the two time columns of a resource, so they count only where the payload has no version.
  const { version, createdBy, created, updatedBy, updated, deleted } =
    element.version ??
    Version.of({
      version: Number(row.version ?? 0),
      createdBy: row.created_by || 'MIGRATION',
      created: row.created_at ? parseValue('Date', row.created_at) : Date.now(),
    });
  const isRemoval = row.deleted === undefined || row.deleted === null ? deleted : isTrue(row.deleted);
  element.version = Version.of({ version, createdBy, created, updatedBy, updated, deleted: isRemoval });
  return element.freeze();
}

function toAudit(row: Row): Audit {
  const text = (column: string): string => row[column] ?? '';
  if (!ACCESS_TYPES.includes(text('access_type')))
    throw new ValidationError(`${quote(row.access_type)} is not an access type.`);
  return {
    id: text('id'),
    username: text('username'),
    firstname: text('firstname'),
    lastname: text('lastname'),
    date: parseValue('Date', text('date')),
    elementType: text('element_type'),
    elementSubType: row.element_sub_type ?? '-',
    elementAccessed: text('element_accessed'),
    action: text('action'),
    accessType: text('access_type') as AccessType,
  };
}

function isTrue(text: string | null): boolean {
  return /^t(rue)?$/i.test(text ?? '');
}

function inRow<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof StrolchError
      ? new ParseError(`${place} cannot be read: ${messageOf(cause)}`, { cause })
      : cause;
  }
}
