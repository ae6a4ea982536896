import { wordsOf, type Paging, type ReadTransaction } from '@strolch/agent';
import { toPage } from '@strolch/agent/internal';
import { quote, ValidationError } from '@strolch/errors';
import { compile, REPORT_TYPE, type Plan, type ReportColumn } from './definition/plan.js';
import type { Member, Row } from './definition/shape.js';
import { throwErrors } from './faults.js';
import type { ReportRow } from './policies/report-policy.js';
import { CellReader, ReportElement, type JsonRow } from './report-element.js';
import { Rows } from './rows.js';
import { Pacer } from './run/batches.js';
import { findFacet, findFacets, type FilterCriterion } from './run/facets.js';
import { findRows } from './run/results.js';
import type { Run } from './run/selection.js';
import { toInterval, type DateRange, type Interval } from './values/dates.js';

export interface ReportDescription {
  readonly id: string;
  readonly name: string;
  /** In the order in which they are shown. */
  readonly columns: readonly ReportColumn[];
  /** The names that `filter` takes. */
  readonly types: readonly string[];
  readonly hasDateRangeSelector: boolean;
  readonly grouped: boolean;
}

type Presenter<T> = (cells: CellReader, row: Row) => T;

const asElement: Presenter<ReportElement> = (cells, row) => new ReportElement(cells, row);
const asJson: Presenter<JsonRow> = (cells, row) => cells.json(row);

/** Runs the Resource of type `Report` with this id. It checks no privilege, and can be run more than once. */
export class Report {
  readonly #ids = new Map<string, Set<string>>();
  #interval: Interval | undefined;
  #plan: Promise<Plan> | undefined;
  #counter = 0;

  constructor(
    private readonly tx: ReadTransaction,
    readonly id: string,
  ) {}

  /** Keeps the rows whose element of this type has one of the ids. Calls for one type add up; none changes nothing. */
  filter(type: string, ...ids: (string | readonly string[])[]): this {
    const wanted = this.#ids.get(type) ?? new Set();
    for (const id of ids.flat()) wanted.add(id);
    this.#ids.set(type, wanted);
    return this;
  }

  /** Keeps the rows whose `dateRangeSel` lies in the range. A range without bounds keeps all. */
  dateRange(range: DateRange | undefined): this {
    this.#interval = range && toInterval(range);
    return this;
  }

  async describe(): Promise<ReportDescription> {
    const { name, columns, shape, dateSelector, grouping } = await this.#compiled();
    const types = shape.members.map((member) => member.name);
    return { id: this.id, name, columns, types, hasDateRangeSelector: !!dateSelector, grouped: !!grouping };
  }

  async getColumnKeys(): Promise<string[]> {
    return (await this.describe()).columns.map(({ id }) => id);
  }

  async hasDateRangeSelector(): Promise<boolean> {
    return (await this.describe()).hasDateRangeSelector;
  }

  /** How many rows the latest run has in all. It is known from its first row on. */
  getCounter(): number {
    return this.#counter;
  }

  /** The elements of each row. */
  buildStream(): Rows<ReportRow> {
    return this.#rows(({ plan }, row) => plan.shape.toReportRow(row));
  }

  doReport(): Rows<ReportElement> {
    return this.#rows(asElement);
  }

  doReportAsJson(): Rows<JsonRow> {
    return this.#rows(asJson);
  }

  doReportWithPage(offset: number, limit: number): Promise<Paging<ReportElement>> {
    return this.#page(asElement, offset, limit);
  }

  doReportWithPageAsJson(offset: number, limit: number): Promise<Paging<JsonRow>> {
    return this.#page(asJson, offset, limit);
  }

  /** For each type that is not hidden, the elements in the filtered rows. A limit outside 1 to 99 means 100. */
  generateFilterCriteria(limit?: number): Promise<Map<string, FilterCriterion[]>>;
  /** The same for one type, narrowed to the names that hold every word of the query. */
  generateFilterCriteria(type: string, limit?: number, query?: string): Promise<FilterCriterion[]>;
  async generateFilterCriteria(first: string | number = 0, limit = 0, query?: string): Promise<unknown> {
    const run = await this.#start();
    if (typeof first === 'number') return findFacets(run, first);
    return findFacet(run, this.#member(run.plan, first, 'type'), limit, wordsOf(query));
  }

  #rows<T>(present: Presenter<T>): Rows<T> {
    return new Rows(() => this.#read(present));
  }

  async #page<T>(present: Presenter<T>, offset: number, limit: number): Promise<Paging<T>> {
    assertAtLeast('offset', offset, 0);
    assertAtLeast('limit', limit, 1);
    let size = 0;
    const data = await new Rows(() => this.#read(present, offset, limit, (found) => (size = found))).toList();
    return toPage(data, offset, limit, size);
  }

  async *#read<T>(
    present: Presenter<T>,
    offset?: number,
    limit?: number,
    onSize?: (size: number) => void,
  ): AsyncGenerator<T[]> {
    const run = await this.#start();
    const { batches, size } = await findRows(run, offset, limit);
    this.#counter = size;
    onSize?.(size);
    const cells = new CellReader(run.plan);
    for await (const batch of batches) if (batch.length > 0) yield batch.map((row) => present(cells, row));
  }

  async #start(): Promise<Run> {
    const interval = this.#interval;
    const filters = Array.from(this.#ids, ([name, wanted]) => ({ name, wanted: [...wanted] }));
    const plan = await this.#compiled();
    if (interval && !plan.dateSelector) {
      const message = `The report ${quote(this.id)} takes no date range, since it has no parameter dateRangeSel.`;
      throw new ValidationError(message, { field: 'dateRange' });
    }
    const ids = new Map<Member, Set<string>>();
    for (const { name, wanted } of filters) {
      const member = this.#member(plan, name, 'filter');
      // No element has the empty id, which stands for a row without one.
      if (wanted.length > 0)
        ids.set(member, new Set([...(ids.get(member) ?? []), ...wanted].filter((id) => id !== '')));
    }
    return { tx: this.tx, plan, ids, interval, pacer: new Pacer() };
  }

  #member({ shape }: Plan, name: string, field: string): Member {
    const member = shape.find(name);
    if (member) return member;
    throw new ValidationError(`The report ${quote(this.id)} cannot be filtered so. ${shape.explainUnknown(name)}`, {
      field,
    });
  }

  #compiled(): Promise<Plan> {
    return (this.#plan ??= this.tx
      .getResourceBy(REPORT_TYPE, this.id, true)
      .then(async (definition) => (await compile(this.tx, definition, throwErrors))!));
  }
}

function assertAtLeast(field: string, value: number, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new ValidationError(`${field}: It must be a whole number from ${least} up, not ${quote(value)}.`, { field });
}
