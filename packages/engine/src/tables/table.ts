import type { RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { Column } from '../indexes/column.js';
import { isIndexFor, ParameterIndex } from '../indexes/parameter-index.js';
import type { IndexDefinition } from '../store/contract.js';
import { IdTable } from './id-table.js';

/** Ids to elements; undefined stands for one that is absent. */
export type Overrides = ReadonlyMap<string, RootElement | undefined>;

/** A scan tests about so many elements in the time that an index takes for one. */
const INDEX_ADVANTAGE = 20;
const FEW = 200;
/** Each costs eight bytes a row, and a little time at every change. */
const MOST_COLUMNS = 8;
/** So that one scan does not push out its own columns. */
const MOST_FILTERS = 4;

/** The elements of one type, dense for scanning. */
export class Table {
  #rows: RootElement[] = [];
  readonly #byId = new IdTable();
  /** Scans that are walking `rows`, which a change must then copy first. */
  #borrowers = 0;
  #indexes: readonly ParameterIndex[] = [];
  /** For the parameters that were last filtered by, the latest first. */
  #columns: readonly Column[] = [];

  get size(): number {
    return this.#rows.length;
  }

  get(id: string): RootElement | undefined {
    return typeof id === 'string' ? this.#byId.get(id) : undefined;
  }

  reserve(count: number): void {
    this.#byId.reserve(count);
  }

  put(element: RootElement): void {
    const rows = this.#ownRows();
    const position = this.#byId.put(element, rows.length);
    for (const index of this.#indexes) index.replace(element.id, rows[position], element);
    this.#place(position, element);
  }

  delete(id: string): void {
    const position = this.#byId.positionOf(id);
    if (position < 0) return;
    const rows = this.#ownRows();
    for (const index of this.#indexes) index.replace(id, rows[position], undefined);
    const last = rows.pop()!;
    this.#byId.remove(id);
    for (const column of this.#columns) column.truncate(rows.length);
    if (position === rows.length) return;
    this.#place(position, last);
    this.#byId.move(last.id, position);
  }

  /** Builds those that it does not have, and drops the others. */
  setIndexes(definitions: readonly IndexDefinition[]): void {
    this.#indexes = definitions.map((definition) => {
      const field = { bagId: definition.bagId, id: definition.parameterId };
      const kept = this.#indexes.find((index) => isIndexFor(index.definition, { field }));
      const index = kept ?? new ParameterIndex(definition);
      if (!kept) for (const element of this.#rows) index.replace(element.id, undefined, element);
      return index;
    });
  }

  /** The few elements that may pass the filters, with the overrides applied. Undefined if a scan would be as quick. */
  lookUp(filters: readonly Filter[], overrides: Overrides): RootElement[] | undefined {
    let best: ReadonlySet<unknown> | undefined;
    for (const filter of filters) {
      const most = best?.size ?? Math.max(this.size / INDEX_ADVANTAGE, FEW);
      if (filter.field === 'id' && 'oneOf' in filter && filter.oneOf.length <= most) best = new Set(filter.oneOf);
      else
        best = this.#indexes.find(({ definition }) => isIndexFor(definition, filter))?.candidates(filter, most) ?? best;
    }
    if (!best) return undefined;
    const found: RootElement[] = [];
    for (const id of best as ReadonlySet<string>) {
      const element = overrides.has(id) ? undefined : this.get(id);
      if (element) found.push(element);
    }
    return withOverrides(found, overrides);
  }

  /** Works on the columns that `sift` needs for the filters, for up to `count` rows. Tells whether they are complete. */
  prepare(filters: readonly Filter[], count: number): boolean {
    if (this.size <= FEW) return true;
    for (const filter of filters.slice(0, MOST_FILTERS)) {
      const { field } = filter;
      if (typeof field !== 'object' || !Column.helps(filter)) continue;
      const column = this.#columns.find((known) => known.isFor(filter)) ?? new Column(field.bagId, field.id);
      this.#columns = [column, ...this.#columns.filter((other) => other !== column)].slice(0, MOST_COLUMNS);
      column.extend(this.#rows, count);
      if (!column.covers(this.#rows)) return false;
    }
    return true;
  }

  /** As `lookUp`, by the columns that are complete. */
  sift(filters: readonly Filter[], overrides: Overrides): RootElement[] | undefined {
    const rows = this.#rows;
    let best: readonly number[] | undefined;
    for (const filter of filters) {
      const column = this.#columns.find((known) => known.isFor(filter));
      if (column?.covers(rows)) best = column.candidates(filter, best?.length ?? rows.length / 2) ?? best;
    }
    const found = best?.map((position) => rows[position]!);
    if (!found || overrides.size === 0) return found;
    return withOverrides(
      found.filter(({ id }) => !overrides.has(id)),
      overrides,
    );
  }

  /** The rows as they are now, with the overrides applied. They stay so, however the table changes. */
  borrow(overrides: Overrides): { rows: readonly RootElement[]; giveBack?: () => void } {
    const current = this.#rows;
    if (overrides.size === 0) {
      this.#borrowers++;
      return { rows: current, giveBack: () => void (current === this.#rows && this.#borrowers--) };
    }
    const rows: (RootElement | undefined)[] = current.slice();
    let gaps = false;
    for (const [id, element] of overrides) {
      const position = this.#byId.positionOf(id);
      rows[position < 0 ? rows.length : position] = element;
      gaps ||= !element;
    }
    return { rows: (gaps ? rows.filter(Boolean) : rows) as RootElement[] };
  }

  #place(position: number, element: RootElement): void {
    this.#rows[position] = element;
    for (const column of this.#columns) column.update(position, element);
  }

  #ownRows(): RootElement[] {
    if (this.#borrowers > 0) this.#rows = this.#rows.slice();
    this.#borrowers = 0;
    return this.#rows;
  }
}

function withOverrides(others: RootElement[], overrides: Overrides): RootElement[] {
  for (const element of overrides.values()) if (element) others.push(element);
  return others;
}
