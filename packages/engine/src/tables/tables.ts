import { OBJECT_TYPES, type ObjectType, type RootElement } from '@strolch/model';
import { indexesFor } from '../indexes/candidates.js';
import type { AnyIndexDefinition } from '../indexes/type-indexes.js';
import type { Change } from '../store/contract.js';
import type { EngineClock } from '../time/clock.js';
import { Turn } from '../time/turn.js';
import { Table } from './table.js';

/** The committed elements of a realm that is held in memory. */
export class Tables {
  readonly #kinds: Record<ObjectType, Map<string, Table>> = {
    Resource: new Map(),
    Order: new Map(),
    Activity: new Map(),
  };

  #definitions: readonly AnyIndexDefinition[] = [];

  get(objectType: ObjectType, type: string, id: string): RootElement | undefined {
    return this.#kinds[objectType].get(type)?.get(id);
  }

  ofKind(objectType: ObjectType): ReadonlyMap<string, Table> {
    return this.#kinds[objectType];
  }

  /** The table for an element, which is made if there is none. */
  tableFor({ objectType, type }: RootElement): Table {
    let table = this.#kinds[objectType].get(type);
    if (!table) {
      this.#kinds[objectType].set(type, (table = new Table()));
      table.setIndexes(indexesFor(this.#definitions, objectType, type));
    }
    return table;
  }

  setIndexes(definitions: readonly AnyIndexDefinition[]): void {
    this.#definitions = definitions;
    for (const objectType of OBJECT_TYPES) {
      for (const [type, table] of this.#kinds[objectType])
        table.setIndexes(indexesFor(this.#definitions, objectType, type));
    }
  }

  /** Completes the indexes, with pauses in which the tables may change. */
  async buildIndexes(clock: EngineClock): Promise<void> {
    const turn = new Turn(clock);
    for (const table of OBJECT_TYPES.flatMap((objectType) => [...this.#kinds[objectType].values()]))
      for (const steps = table.buildIndexes(); !steps.next().done;) if (turn.isOver) await turn.next();
  }

  /** Gives the change as it happened here: with the very element that it replaced, which is what undoing it must bring back. */
  apply(change: Change): Change {
    const { objectType, type, id, after } = change;
    const table = after ? this.tableFor(after) : this.#kinds[objectType].get(type);
    const before = after ? table?.put(after) : table?.delete(id);
    if (table?.size === 0) this.#kinds[objectType].delete(type);
    return before === change.before ? change : { ...change, before };
  }
}
