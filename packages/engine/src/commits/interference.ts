import type { ObjectType, RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { filtersOf, joinRanges, matcherOf, type ConditionData } from '@strolch/query/internal';
import { candidateIds } from '../indexes/candidates.js';
import { isIndexFor, ParameterIndex } from '../indexes/parameter-index.js';
import { KeyMap } from '../keys.js';
import type { Step } from '../snapshots/timeline.js';
import { matchesAudit } from '../store/audits.js';
import type { AuditQuery, Change } from '../store/contract.js';
import type { Range, ReadSet } from './read-set.js';

/** Up to so many are gone through one by one. For more, a map or an index pays. */
const FEW = 32;

const KEYS_READ = new WeakMap<ReadSet, KeyMap<true>>();

/** Commits that transactions did not see, to be held against what they read. It costs the sum of both, not their product. */
export class Interference {
  #keys: KeyMap<true> | undefined;
  #types: Map<ObjectType, Map<string, ChangedType>> | undefined;

  constructor(private readonly steps: readonly Pick<Step, 'changes' | 'audits'>[]) {}

  withKeys(reads: ReadSet): boolean {
    if (reads.keys.length <= FEW) {
      const changed = (this.#keys ??= keyMapOf(this.steps.flatMap(({ changes }) => changes)));
      return reads.keys.some((key) => changed.at(key));
    }
    const read = KEYS_READ.get(reads) ?? keyMapOf(reads.keys);
    KEYS_READ.set(reads, read);
    return this.steps.some(({ changes }) => changes.some((change) => read.at(change)));
  }

  withQuestions({ ranges, audits }: ReadSet): boolean {
    return ranges.some((range) => this.#withRange(range)) || audits.some((query) => this.#withAudits(query));
  }

  #withAudits(query: AuditQuery): boolean {
    return this.steps.some(({ audits }) => audits?.some((audit) => matchesAudit(query, audit)) ?? true);
  }

  #withRange({ objectType, types, concerns }: Range): boolean {
    const changed = (this.#types ??= this.#byType()).get(objectType);
    if (!changed) return false;
    const asked = types.length === 0 ? [...changed.values()] : types.flatMap((type) => changed.get(type) ?? []);
    if (concerns === 'all') return asked.length > 0;
    return asked.some((type) => (concerns === 'existence' ? type.addsOrRemoves : type.hasMatch(concerns)));
  }

  #byType(): Map<ObjectType, Map<string, ChangedType>> {
    const kinds = new Map<ObjectType, Map<string, ChangedType>>();
    for (const { changes } of this.steps) {
      for (const change of changes) {
        const { objectType, type } = change;
        const types = kinds.get(objectType) ?? kinds.set(objectType, new Map()).get(objectType)!;
        (types.get(type) ?? types.set(type, new ChangedType()).get(type)!).add(change);
      }
    }
    return kinds;
  }
}

/** The changed elements of one type, each as it was before and after. */
class ChangedType {
  addsOrRemoves = false;
  readonly #images: RootElement[] = [];
  readonly #indexes: ParameterIndex[] = [];
  #byId: Map<string, RootElement[]> | undefined;
  #questions = 0;

  add({ before, after }: Change): void {
    if (before) this.#images.push(before);
    if (after) this.#images.push(after);
    this.addsOrRemoves ||= !before || !after;
  }

  hasMatch(condition: ConditionData): boolean {
    const matches = matcherOf(condition);
    const isWorthIndexes = ++this.#questions > FEW && this.#images.length > FEW;
    const ids =
      isWorthIndexes &&
      candidateIds(joinRanges(filtersOf(condition)), (filter) => this.#indexFor(filter), this.#images.length);
    return ids ? [...ids].some((id) => this.#imagesOf(id).some(matches)) : this.#images.some(matches);
  }

  #imagesOf(id: string): readonly RootElement[] {
    if (!this.#byId) {
      this.#byId = new Map();
      for (const image of this.#images) if (!this.#byId.get(image.id)?.push(image)) this.#byId.set(image.id, [image]);
    }
    return this.#byId.get(id) ?? [];
  }

  #indexFor(filter: Filter): ParameterIndex | undefined {
    const { field } = filter;
    const known = this.#indexes.find(({ definition }) => isIndexFor(definition, filter));
    if (known || typeof field !== 'object') return known;
    const { objectType, type } = this.#images[0]!;
    const index = new ParameterIndex({ objectType, type, bagId: field.bagId, parameterId: field.id });
    for (const image of this.#images) index.replace(image.id, undefined, image);
    this.#indexes.push(index);
    return index;
  }
}

function keyMapOf(keys: ReadSet['keys']): KeyMap<true> {
  const map = new KeyMap<true>();
  for (const key of keys) map.set(key, true);
  return map;
}
