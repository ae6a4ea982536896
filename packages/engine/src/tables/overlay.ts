import type { ElementKey, ObjectType, RootElement } from '@strolch/model';
import { watchOnce, type RawValue } from '@strolch/model/internal';
import type { Filter } from '@strolch/query';
import { candidateIds } from '../indexes/candidates.js';
import { isIndexFor, ParameterIndex } from '../indexes/parameter-index.js';
import type { IndexDefinition } from '../store/contract.js';

/** So many are looked through more quickly than they are indexed. */
const FEW = 32;

interface Entry {
  /** How many ids were there before this one. */
  readonly ordinal: number;
  element: RootElement | undefined;
  watched: RootElement | undefined;
}

interface Indexed {
  readonly index: ParameterIndex;
  /** What each id is indexed under. An element that is writable no longer tells. */
  readonly values: Map<string, RawValue | undefined>;
}

/**
 * Elements of one type that stand in for those with the same ids; undefined stands for one that is absent. It has the
 * indexes of its type, so that a search need not walk it.
 */
export class Overlay {
  readonly #entries = new Map<string, Entry>();
  readonly #indexes: Indexed[] = [];
  /** The ids whose place in the indexes may be out of date. */
  readonly #stale = new Set<string>();

  /** It never shrinks, so an earlier size tells which ids it had then. */
  get size(): number {
    return this.#entries.size;
  }

  has(id: string, atSize = Infinity): boolean {
    return (this.#entries.get(id)?.ordinal ?? Infinity) < atSize;
  }

  /** The element may be changed afterwards. */
  set(id: string, element: RootElement | undefined): void {
    const entry = this.#entries.get(id);
    if (entry) entry.element = element;
    else this.#entries.set(id, { ordinal: this.size, element, watched: undefined });
    if (this.#indexes.length > 0) this.#stale.add(id);
  }

  *entries(): Generator<[string, RootElement | undefined]> {
    for (const [id, { element }] of this.#entries) yield [id, element];
  }

  /** At least its elements that pass the filters, in the order in which their ids came. */
  candidates(filters: readonly Filter[], definitions: readonly IndexDefinition[]): RootElement[] {
    for (const id of this.#stale) this.#index(id, this.#indexes);
    this.#stale.clear();
    const indexFor = (filter: Filter): ParameterIndex | undefined => this.#indexFor(filter, definitions);
    const ids = this.size > FEW ? candidateIds(filters, indexFor, this.size / 2)?.ids : undefined;
    const entries = ids
      ? [...ids].flatMap((id) => this.#entries.get(id) ?? []).sort((a, b) => a.ordinal - b.ordinal)
      : [...this.#entries.values()];
    return entries.map(({ element }) => element).filter((element) => element !== undefined);
  }

  #indexFor(filter: Filter, definitions: readonly IndexDefinition[]): ParameterIndex | undefined {
    const known = this.#indexes.find(({ index }) => isIndexFor(index.definition, filter));
    const definition = definitions.find((declared) => isIndexFor(declared, filter));
    if (known || !definition) return known?.index;
    const built: Indexed = { index: new ParameterIndex(definition), values: new Map() };
    for (const id of this.#entries.keys()) this.#index(id, [built]);
    this.#indexes.push(built);
    return built.index;
  }

  #index(id: string, indexes: readonly Indexed[]): void {
    const entry = this.#entries.get(id)!;
    const { element } = entry;
    for (const { index, values } of indexes) {
      const value = index.valueIn(element);
      index.move(id, values.get(id), value);
      values.set(id, value);
    }
    if (!element || element.isReadOnly || entry.watched === element) return;
    entry.watched = element;
    watchOnce(element, () => {
      entry.watched = undefined;
      this.#stale.add(id);
    });
  }
}

/** An overlay for each type, and by how much they change its count. */
export class Overlays {
  readonly #overlays = perKind<Overlay>();
  readonly #growth = perKind<number>();

  find(objectType: ObjectType, type: string): Overlay | undefined {
    return this.#overlays[objectType].get(type);
  }

  /** The overlay of an element's type, which is made if there is none. */
  of({ objectType, type }: ElementKey): Overlay {
    let overlay = this.find(objectType, type);
    if (!overlay) this.#overlays[objectType].set(type, (overlay = new Overlay()));
    return overlay;
  }

  grow({ objectType, type }: ElementKey, by: number): void {
    if (by !== 0) this.#growth[objectType].set(type, (this.#growth[objectType].get(type) ?? 0) + by);
  }

  /** Corrects the counts of what they are laid over, and gives them back. */
  recount(objectType: ObjectType, counts: Map<string, number>): Map<string, number> {
    for (const [type, by] of this.#growth[objectType]) counts.set(type, (counts.get(type) ?? 0) + by);
    return counts;
  }
}

function perKind<V>(): Record<ObjectType, Map<string, V>> {
  return { Resource: new Map(), Order: new Map(), Activity: new Map() };
}
