import { OBJECT_TYPES, type ObjectType, type RootElement } from '@strolch/model';
import { isIndexFor, ParameterIndex } from './parameter-index.js';
import type { Change, Filter, IndexDefinition } from './store-contract.js';

/** Ids to elements; undefined stands for one that is absent. */
export type Overrides = ReadonlyMap<string, RootElement | undefined>;

/** A scan tests about so many elements in the time that an index takes for one. */
const INDEX_ADVANTAGE = 20;
const FEW = 200;

/** The elements of one type, dense for scanning. */
export class Table {
  #rows: RootElement[] = [];
  readonly #positions = new Map<string, number>();
  /** Scans that are walking `rows`, which a change must then copy first. */
  #borrowers = 0;
  #indexes: readonly ParameterIndex[] = [];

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
    for (const index of this.#indexes)
      index.replace(element.id, position === undefined ? undefined : rows[position], element);
    if (position === undefined) this.#positions.set(element.id, rows.push(element) - 1);
    else rows[position] = element;
  }

  delete(id: string): void {
    const position = this.#positions.get(id);
    if (position === undefined) return;
    const rows = this.#ownRows();
    for (const index of this.#indexes) index.replace(id, rows[position], undefined);
    const last = rows.pop()!;
    this.#positions.delete(id);
    if (position === rows.length) return;
    rows[position] = last;
    this.#positions.set(last.id, position);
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
    for (const element of overrides.values()) if (element) found.push(element);
    return found;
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

  #definitions: readonly IndexDefinition[] = [];

  get(objectType: ObjectType, type: string, id: string): RootElement | undefined {
    return this.#kinds[objectType].get(type)?.get(id);
  }

  ofKind(objectType: ObjectType): ReadonlyMap<string, Table> {
    return this.#kinds[objectType];
  }

  put(element: RootElement): void {
    const tables = this.#kinds[element.objectType];
    let table = tables.get(element.type);
    if (!table) {
      tables.set(element.type, (table = new Table()));
      table.setIndexes(this.#indexesOf(element.objectType, element.type));
    }
    table.put(element);
  }

  setIndexes(definitions: readonly IndexDefinition[]): void {
    this.#definitions = definitions;
    for (const objectType of OBJECT_TYPES) {
      for (const [type, table] of this.#kinds[objectType]) table.setIndexes(this.#indexesOf(objectType, type));
    }
  }

  #indexesOf(objectType: ObjectType, type: string): IndexDefinition[] {
    return this.#definitions.filter((definition) => definition.objectType === objectType && definition.type === type);
  }

  apply({ objectType, type, id, after }: Change): void {
    if (after) return this.put(after);
    const table = this.#kinds[objectType].get(type);
    table?.delete(id);
    if (table?.size === 0) this.#kinds[objectType].delete(type);
  }
}
