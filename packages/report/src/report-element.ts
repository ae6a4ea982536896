import { didYouMean, quote, UsageError } from '@strolch/errors';
import type { Plan } from './definition/plan.js';
import type { Row } from './definition/shape.js';
import type { ReportRow } from './policies/report-policy.js';
import { text, type Field } from './values/field.js';
import { formatField } from './values/format.js';

/** A row as a flat object from column id to text. */
export type JsonRow = Record<string, string>;

/** Reads the cells of a plan's rows. */
export class CellReader {
  readonly ids: readonly string[];
  readonly positions: ReadonlyMap<string, number>;
  /** Rows are copies of it, which is quick, and lets a column be called `__proto__`. */
  readonly #blank: JsonRow;

  constructor(readonly plan: Plan) {
    this.ids = plan.columns.map(({ id }) => id);
    this.positions = new Map(this.ids.map((id, at) => [id, at]));
    this.#blank = Object.fromEntries(this.ids.map((id) => [id, '']));
  }

  field(row: Row, column: number): Field | undefined {
    const { cells, policy, shape } = this.plan;
    const field = cells[column]!.read(row);
    const replaced = policy.formatColumn?.(this.ids[column]!, field, shape.toReportRow(row));
    return replaced === undefined ? field : text(replaced);
  }

  json(row: Row): JsonRow {
    const json = { ...this.#blank };
    for (let at = 0; at < this.ids.length; at++) json[this.ids[at]!] = formatField(this.field(row, at));
    return json;
  }
}

/** One row of a report. Its cells are formatted when they are asked for. */
export class ReportElement {
  readonly #reader: CellReader;
  readonly #row: Row;

  /** @internal */
  constructor(reader: CellReader, row: Row) {
    this.#reader = reader;
    this.#row = row;
  }

  /** What the cells are read from; for a group, the elements of one of its rows. */
  get elements(): ReportRow {
    return this.#reader.plan.shape.toReportRow(this.#row);
  }

  /** The typed values of all cells, in the order of the columns. Undefined is an empty cell. */
  get fields(): (Field | undefined)[] {
    return this.#reader.ids.map((_, column) => this.#reader.field(this.#row, column));
  }

  /** The texts of all cells, in the order of the columns. */
  get texts(): string[] {
    return this.fields.map(formatField);
  }

  getColumn(columnId: string): string {
    return formatField(this.getField(columnId));
  }

  getField(columnId: string): Field | undefined {
    const { ids, positions } = this.#reader;
    const column = positions.get(columnId);
    if (column !== undefined) return this.#reader.field(this.#row, column);
    throw new UsageError(`The report has no column ${quote(columnId)}.${didYouMean(columnId, ids)}`);
  }

  toJSON(): JsonRow {
    return this.#reader.json(this.#row);
  }
}
