import type { RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { candidateIds } from '../indexes/candidates.js';
import { Column } from '../indexes/column.js';
import { isIndexFor, ParameterIndex } from '../indexes/parameter-index.js';
import type { IndexDefinition } from '../store/contract.js';
import { IdTable } from './id-table.js';
import type { Patch } from './patch.js';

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

  /** Gives the one that it replaces. */
  put(element: RootElement): RootElement | undefined {
    const rows = this.#ownRows();
    const position = this.#byId.positionOf(element.id) ?? rows.length;
    const replaced = rows[position];
    for (const index of this.#indexes) index.replace(element.id, replaced, element);
    this.#place(position, element);
    return replaced;
  }

  /** Gives the one that it removes. */
  delete(id: string): RootElement | undefined {
    const position = this.#byId.positionOf(id);
    if (position === undefined) return undefined;
    const rows = this.#ownRows();
    const removed = rows[position];
    for (const index of this.#indexes) index.replace(id, removed, undefined);
    const last = rows.pop()!;
    this.#byId.delete(id);
    for (const column of this.#columns) column.truncate(rows.length);
    if (position < rows.length) this.#place(position, last);
    return removed;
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

  /** The few elements that may pass the filters. Undefined if a scan would be as quick. */
  lookUp(filters: readonly Filter[]): RootElement[] | undefined {
    const indexFor = (filter: Filter): ParameterIndex | undefined =>
      this.#indexes.find(({ definition }) => isIndexFor(definition, filter));
    const ids = candidateIds(filters, indexFor, Math.max(this.size / INDEX_ADVANTAGE, FEW));
    return ids && Array.from(ids, (id) => this.get(id)).filter((element) => element !== undefined);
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
  sift(filters: readonly Filter[]): RootElement[] | undefined {
    const rows = this.#rows;
    let best: readonly number[] | undefined;
    for (const filter of filters) {
      const column = this.#columns.find((known) => known.isFor(filter));
      if (column?.covers(rows)) best = column.candidates(filter, best?.length ?? rows.length / 2) ?? best;
    }
    return best?.map((position) => rows[position]!);
  }

  copy(): RootElement[] {
    return this.#rows.slice();
  }

  /** The rows as they are now, with the patch applied. They stay so, however the table changes. */
  borrow(patch?: Patch): { rows: readonly RootElement[]; giveBack?: () => void } {
    const current = this.#rows;
    if (!patch?.size) {
      this.#borrowers++;
      return { rows: current, giveBack: () => void (current === this.#rows && this.#borrowers--) };
    }
    const rows: (RootElement | undefined)[] = current.slice();
    let gaps = false;
    for (const [id, element] of patch.entries()) {
      rows[this.#byId.positionOf(id) ?? rows.length] = element;
      gaps ||= !element;
    }
    return { rows: (gaps ? rows.filter(Boolean) : rows) as RootElement[] };
  }

  #place(position: number, element: RootElement): void {
    this.#rows[position] = element;
    this.#byId.set(element, position);
    for (const column of this.#columns) column.update(position, element);
  }

  #ownRows(): RootElement[] {
    if (this.#borrowers > 0) this.#rows = this.#rows.slice();
    this.#borrowers = 0;
    return this.#rows;
  }
}
