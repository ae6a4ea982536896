import type { RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import { filtersOf, joinRanges, matcherOf, type Matcher } from '@strolch/query/internal';
import { candidateIds } from '../indexes/candidates.js';
import { isIndexFor, ParameterIndex } from '../indexes/parameter-index.js';
import { KeyMap } from '../keys.js';
import { ChangeLog, type Run } from '../snapshots/change-log.js';
import type { Step } from '../snapshots/timeline.js';
import { matchesAudit } from '../store/audits.js';
import type { AuditQuery } from '../store/contract.js';
import type { Range, ReadSet } from './read-set.js';

/** Up to so many are gone through one by one. For more, a map or an index pays. */
const FEW = 32;

const KEYS_READ = new WeakMap<ReadSet, KeyMap<true>>();
const IMAGES = new WeakMap<Run, Images>();

/** Commits that transactions did not see, to be held against what they read. It costs the sum of both, not their product. */
export class Interference {
  #keys: KeyMap<true> | undefined;
  #log: ChangeLog | undefined;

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
    if (ranges.length > 0 && !this.#log) {
      this.#log = new ChangeLog();
      for (const { changes } of this.steps) this.#log.add(changes, 1);
    }
    return ranges.some((range) => touchesRange(this.#log!, 0, range)) || touchAudits(this.steps, audits);
  }
}

/** Whether a change after the mark may alter the answer to the question. */
export function touchesRange(log: ChangeLog, after: number, { objectType, types, concerns }: Range): boolean {
  const asked = types.length === 0 ? [...log.typesOf(objectType)] : types;
  const runs = asked.flatMap((type) => log.runs(objectType, type, after));
  if (runs.length === 0 || concerns === 'all') return runs.length > 0;
  if (concerns === 'existence') return runs.some((run) => imagesOf(run).addOrRemove);
  const [matches, filters] = [matcherOf(concerns), joinRanges(filtersOf(concerns))];
  return runs.some((run) => imagesOf(run).haveMatch(matches, filters));
}

export function touchAudits(steps: readonly Pick<Step, 'audits'>[], queries: readonly AuditQuery[]): boolean {
  return queries.some((query) =>
    steps.some(({ audits }) => audits?.some((audit) => matchesAudit(query, audit)) ?? true),
  );
}

function imagesOf(run: Run): Images {
  return IMAGES.get(run) ?? IMAGES.set(run, new Images(run)).get(run)!;
}

/** The elements of a run, each as it was before and after its change. */
class Images {
  readonly addOrRemove: boolean;
  readonly #all: RootElement[] = [];
  readonly #indexes: ParameterIndex[] = [];
  #byId: Map<string, RootElement[]> | undefined;
  #questions = 0;

  constructor(run: Run) {
    for (const { before, after } of run) {
      if (before) this.#all.push(before);
      if (after) this.#all.push(after);
    }
    this.addOrRemove = this.#all.length < 2 * run.length;
  }

  /** Every match passes the filters. */
  haveMatch(matches: Matcher, filters: readonly Filter[]): boolean {
    const isWorthIndexes = ++this.#questions > FEW && this.#all.length > FEW;
    const ids = isWorthIndexes && candidateIds(filters, (filter) => this.#indexFor(filter), this.#all.length)?.ids;
    return ids ? [...ids].some((id) => this.#withId(id).some(matches)) : this.#all.some(matches);
  }

  #withId(id: string): readonly RootElement[] {
    if (!this.#byId) {
      this.#byId = new Map();
      for (const image of this.#all) if (!this.#byId.get(image.id)?.push(image)) this.#byId.set(image.id, [image]);
    }
    return this.#byId.get(id) ?? [];
  }

  #indexFor(filter: Filter): ParameterIndex | undefined {
    const { field } = filter;
    const known = this.#indexes.find(({ definition }) => isIndexFor(definition, filter));
    if (known || typeof field !== 'object') return known;
    const { objectType, type } = this.#all[0]!;
    const index = new ParameterIndex({ objectType, type, bagId: field.bagId, parameterId: field.id });
    for (const image of this.#all) index.replace(image.id, undefined, image);
    this.#indexes.push(index);
    return index;
  }
}

function keyMapOf(keys: ReadSet['keys']): KeyMap<true> {
  const map = new KeyMap<true>();
  for (const key of keys) map.set(key, true);
  return map;
}
