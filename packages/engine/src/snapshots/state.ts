import type { TypeKey } from '@strolch/query/internal';
import { indexesFor } from '../indexes/candidates.js';
import type { AnyIndexDefinition } from '../indexes/type-indexes.js';
import type { Change, IndexDefinition } from '../store/contract.js';
import { idsDiffer, type Position } from '../store/reading.js';
import type { Tables } from '../tables/tables.js';
import { Timeline, type Step } from './timeline.js';

/** The realm has missed more batches than the store's log keeps, or it has batches that the store has not. */
export type ReloadCause = 'behind' | 'diverged';

/** Far more than are written while one answer of the store is on its way. */
const REMEMBERED_IDS = 4096;

/** A realm as one history has made it. A reload puts a new one in its place, and open snapshots keep the old. */
export class State {
  readonly timeline: Timeline;
  replacedBecause: ReloadCause | undefined;
  #indexes: readonly AnyIndexDefinition[] = [];
  /** The ids of the latest batches by their sequence, as far as they are known. */
  readonly #ids = new Map<number, string | undefined>();

  constructor(
    /** Undefined if nothing is cached. */
    readonly tables: Tables | undefined,
    { sequence, id }: Position,
  ) {
    this.timeline = new Timeline(sequence);
    this.#ids.set(sequence, id);
  }

  get sequence(): number {
    return this.timeline.sequence;
  }

  get position(): Position {
    return { sequence: this.sequence, id: this.#ids.get(this.sequence) };
  }

  get indexes(): readonly AnyIndexDefinition[] {
    return this.#indexes;
  }

  /** The parameters of a type that any index has. What is laid over the type is indexed by each of them. */
  indexedParameters({ objectType, type }: TypeKey): IndexDefinition[] {
    return indexesFor(this.#indexes, objectType, type).flatMap((definition) => {
      if ('bagId' in definition) return definition;
      return (definition.parts ?? []).flatMap(({ source }) =>
        source.kind === 'parameter' ? { objectType, type, bagId: source.bagId, parameterId: source.id } : [],
      );
    });
  }

  setIndexes(definitions: readonly AnyIndexDefinition[]): void {
    this.#indexes = definitions;
    this.tables?.setIndexes(definitions);
  }

  /** Whether this history has another batch at that place. */
  contradicts({ sequence, id }: Position): boolean {
    return idsDiffer(id, this.#ids.get(sequence));
  }

  /** Changes of the next batch. A part, after which `advance` does not follow at once, must be linked in the timeline. */
  apply(changes: readonly Change[], isPart = false): readonly Change[] {
    const { tables } = this;
    const applied = tables ? changes.map((change) => tables.apply(change)) : changes;
    this.timeline.noteApplied(applied, isPart);
    return applied;
  }

  /** Shows the next batch, whose changes have been applied, to new snapshots. */
  advance(steps: readonly Step[], id: string | undefined): void {
    this.timeline.advance(steps);
    if (id === undefined) return;
    this.#ids.set(this.sequence, id);
    this.#ids.delete(this.sequence - REMEMBERED_IDS);
  }
}
