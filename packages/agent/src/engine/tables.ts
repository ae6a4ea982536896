import { OBJECT_TYPES, type ObjectType, type RootElement } from '@strolch/model';
import type { Change, IndexDefinition } from './store-contract.js';
import { Table } from './table.js';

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
