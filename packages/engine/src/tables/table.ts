import type { RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import type { ConditionData } from '@strolch/query/internal';
import { Column } from '../indexes/column.js';
import { TypeIndexes, type AnyIndexDefinition } from '../indexes/type-indexes.js';
import type { Effort } from '../store/finder.js';
import { IdTable } from './id-table.js';
import type { Patch } from './patch.js';

/** A scan tests about so many elements in the time that an index takes for one. */
const INDEX_ADVANTAGE = 20;
const FEW = 200;
/** They are fetched without a pause. */
const MOST_BY_TEXT = 50_000;
/** Each costs eight bytes a row, and a little time at every change. */
const MOST_COLUMNS = 8;
/** So that one scan does not push out its own columns. */
const MOST_FILTERS = 4;

/** What a search can tell a scan beside its filters. */
export interface Hints {
  /** Every match fits it, and it depends on nothing but the element. */
  readonly condition?: ConditionData | undefined;
  readonly effort?: Effort | undefined;
}

/** The elements of one type, dense for scanning. */
export class Table {
  readonly indexes = new TypeIndexes();
  #rows: RootElement[] = [];
  readonly #byId = new IdTable();
  /** Scans that are walking `rows`, which a change must then copy first. */
  #borrowers = 0;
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
    this.indexes.replace(element.id, replaced, element);
    this.#place(position, element);
    return replaced;
  }

  /** Gives the one that it removes. */
  delete(id: string): RootElement | undefined {
    const position = this.#byId.positionOf(id);
    if (position === undefined) return undefined;
    const rows = this.#ownRows();
    const removed = rows[position];
    this.indexes.replace(id, removed, undefined);
    const last = rows.pop()!;
    this.#byId.delete(id);
    for (const column of this.#columns) column.truncate(rows.length);
    if (position < rows.length) this.#place(position, last);
    return removed;
  }

  /** Drops the other indexes. New ones of a large table are of use only after `buildIndexes`. */
  setIndexes(definitions: readonly AnyIndexDefinition[]): void {
    this.indexes.set(definitions);
    if (this.size <= FEW) Array.from(this.buildIndexes());
  }

  /** Yields whenever it may be paused, and the table changed. */
  *buildIndexes(): Generator<void> {
    const building = this.indexes.incomplete;
    if (building.length === 0) return;
    for (const { id } of this.copy()) {
      const element = this.get(id);
      for (const index of element ? building : []) index.replace(id, undefined, element);
      yield;
    }
    this.indexes.complete(building);
  }

  /** The few elements that may pass the filters and the condition. Undefined if a scan would be as quick. */
  lookUp(filters: readonly Filter[], { condition, effort }: Hints = {}): RootElement[] | undefined {
    const ids = this.indexes.lookUp(filters, condition, Math.max(this.size / INDEX_ADVANTAGE, FEW), effort);
    return ids?.map((id) => this.get(id)).filter((element) => element !== undefined);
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

  /** As `lookUp`, for many more: by the columns that are complete, or else by the text index. */
  sift(filters: readonly Filter[], { condition, effort }: Hints = {}, most = this.size / 2): RootElement[] | undefined {
    const rows = this.#rows;
    let best: readonly number[] | undefined;
    for (const filter of filters) {
      const column = this.#columns.find((known) => known.isFor(filter));
      if (column?.covers(rows)) best = column.candidates(filter, best?.length ?? most) ?? best;
    }
    if (best) return best.map((position) => rows[position]!);
    // Text is slow to test, so the index pays even for a short word, which rules out less.
    const ids = condition && this.indexes.withText(condition, Math.min(most, MOST_BY_TEXT), effort);
    return ids?.map((id) => this.get(id)!);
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
