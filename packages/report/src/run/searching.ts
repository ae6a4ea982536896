import type { ReadTransaction } from '@strolch/agent';
import { quote } from '@strolch/errors';
import { RELATIONS, type ElementKey, type RootElement } from '@strolch/model';
import { ParameterLookup, targetOf } from '@strolch/model/internal';
import { leavesOf, type Lookup, type Search } from '../definition/lookup.js';
import { elementAt, type Row } from '../definition/shape.js';
import { visiting, type Stage } from './batches.js';
import type { Run } from './selection.js';

/** What must be done to a batch before these lookups can be read. */
export function searcher({ tx, pacer }: Run, lookups: readonly Lookup[]): (batch: Row[]) => Promise<void> {
  const climbers = lookups
    .flatMap(leavesOf)
    .flatMap((lookup) => (lookup.search ? [climber(tx, lookup, lookup.search)] : []));
  return async (batch) => {
    for (const climb of climbers) {
      await climb(batch);
      await pacer.pause();
    }
  };
}

/** The same as a stage, if there is anything to do. */
export function searching(run: Run, lookups: readonly Lookup[]): Stage[] {
  return lookups.flatMap(leavesOf).some(({ search }) => search) ? [visiting(searcher(run, lookups))] : [];
}

/** An element on the way up. */
interface Rung {
  element?: RootElement | undefined;
  parent?: Rung | undefined;
  /** Set once the search from here is over, with the element that has the parameter if there is one. */
  outcome?: { readonly holder: RootElement | undefined } | undefined;
}

/** Below so many levels, to climb again for each batch costs less than to remember every ancestor. */
const DEEP = 16;

/** All rows of a batch climb together, so there is one trip to the store for each level, and none passes a rung twice. */
function climber(tx: ReadTransaction, { member, place }: Lookup, search: Search): (batch: Row[]) => Promise<void> {
  const wanted = new ParameterLookup(search.path.bagId, search.path.id);
  const relation = new ParameterLookup(RELATIONS, search.relation);
  const ancestors = new Map<string, Rung>();
  let isDeep = false;

  const parentOf = (element: RootElement): ElementKey | undefined => {
    const id = relation.read(element);
    if (id === undefined || id === '') return undefined;
    const target = targetOf(relation.describe(element)!);
    if (target && typeof id === 'string') return { objectType: target.objectType, type: target.type, id };
    return place.fail(`The relation ${quote(search.relation)} of ${element.locator} is no reference to one element.`);
  };

  /** Links each rung to its parent, and gives the parents that are new. */
  const rise = async (level: readonly Rung[]): Promise<Rung[]> => {
    const [keys, parents]: [ElementKey[], Rung[]] = [[], []];
    for (const rung of level) {
      const holder = rung.element && wanted.describe(rung.element) ? rung.element : undefined;
      const key = rung.element && wanted.read(rung.element) === undefined ? parentOf(rung.element) : undefined;
      if (!key) {
        rung.outcome = { holder };
        continue;
      }
      const name = `${key.objectType}\0${key.type}\0${key.id}`;
      rung.parent = ancestors.get(name);
      if (rung.parent) continue;
      ancestors.set(name, (rung.parent = {}));
      keys.push(key);
      parents.push(rung.parent);
    }
    if (keys.length > 0) (await tx.getAll(keys)).forEach((element, at) => (parents[at]!.element = element));
    return parents;
  };

  const holderFor = (start: Rung): RootElement | undefined => {
    const path = new Set<Rung>();
    let top = start;
    for (; !top.outcome && !path.has(top); top = top.parent!) path.add(top);
    if (!top.outcome)
      place.fail(`The relation ${quote(search.relation)} leads from ${top.element!.locator} in a cycle back to it.`);
    let outcome = top.outcome ?? { holder: undefined };
    for (const rung of [...path].reverse()) {
      // One that has the parameter unset counts only if none further up has it.
      if (!outcome.holder && wanted.describe(rung.element!)) outcome = { holder: rung.element };
      Object.assign(rung, { outcome, element: undefined, parent: undefined });
    }
    return outcome.holder;
  };

  return async (batch) => {
    const starts = batch.map((row): Rung => ({ element: elementAt(row, member.slot) }));
    for (let level = starts, height = 0; level.length > 0; level = await rise(level)) isDeep ||= ++height > DEEP;
    batch.forEach((row, at) => (row[search.slot] = holderFor(starts[at]!)));
    if (!isDeep) ancestors.clear();
  };
}
