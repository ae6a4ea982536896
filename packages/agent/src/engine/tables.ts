import type { ObjectType, RootElement } from '@strolch/model';
import type { Change } from './store-contract.js';

/** Ids to elements; undefined stands for one that is absent. */
export type Overrides = ReadonlyMap<string, RootElement | undefined>;

/** The elements of one type, dense for scanning. */
export class Table {
  #rows: RootElement[] = [];
  readonly #positions = new Map<string, number>();
  /** Scans that are walking `rows`, which a change must then copy first. */
  #borrowers = 0;

  get size(): number {
    return this.#rows.length;
  }

  get(id: string): RootElement | undefined {
    const position = this.#positions.get(id);
    return position === undefined ? undefined : this.#rows[position];
  }

  put(element: RootElement): void {
    const position = this.#positions.get(element.id);
    const rows = this.#ownRows();
    if (position === undefined) this.#positions.set(element.id, rows.push(element) - 1);
    else rows[position] = element;
  }

  delete(id: string): void {
    const position = this.#positions.get(id);
    if (position === undefined) return;
    const rows = this.#ownRows();
    const last = rows.pop()!;
    this.#positions.delete(id);
    if (position === rows.length) return;
    rows[position] = last;
    this.#positions.set(last.id, position);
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
      rows[this.#positions.get(id) ?? rows.length] = element;
      gaps ||= !element;
    }
    return { rows: (gaps ? rows.filter(Boolean) : rows) as RootElement[] };
  }

  #ownRows(): RootElement[] {
    if (this.#borrowers > 0) this.#rows = this.#rows.slice();
    this.#borrowers = 0;
    return this.#rows;
  }
}

/** The committed elements of a realm that is held in memory. */
export class Tables {
  readonly #kinds: Record<ObjectType, Map<string, Table>> = {
    Resource: new Map(),
    Order: new Map(),
    Activity: new Map(),
  };

  get(objectType: ObjectType, type: string, id: string): RootElement | undefined {
    return this.#kinds[objectType].get(type)?.get(id);
  }

  ofKind(objectType: ObjectType): ReadonlyMap<string, Table> {
    return this.#kinds[objectType];
  }

  put(element: RootElement): void {
    const tables = this.#kinds[element.objectType];
    let table = tables.get(element.type);
    if (!table) tables.set(element.type, (table = new Table()));
    table.put(element);
  }

  apply({ objectType, type, id, after }: Change): void {
    if (after) return this.put(after);
    const table = this.#kinds[objectType].get(type);
    table?.delete(id);
    if (table?.size === 0) this.#kinds[objectType].delete(type);
  }
}
