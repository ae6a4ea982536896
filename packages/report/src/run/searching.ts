import type { ReadTransaction } from '@strolch/agent';
import { quote } from '@strolch/errors';
import { RELATIONS, type ElementKey, type RootElement } from '@strolch/model';
import { ParameterLookup, targetOf } from '@strolch/model/internal';
import type { Lookup, Search } from '../definition/lookups.js';
import { elementAt, type Row } from '../definition/shape.js';
import { visiting, type Stage } from './batches.js';
import type { Run } from './selection.js';

/** What must be done to a batch before these lookups can be read. */
export function searcher({ tx, pacer }: Run, lookups: readonly Lookup[]): (batch: Row[]) => Promise<void> {
  const climbers = lookups.flatMap((lookup) => (lookup.search ? [climber(tx, lookup, lookup.search)] : []));
  return async (batch) => {
    for (const climb of climbers) {
      await climb(batch);
      await pacer.pause();
    }
  };
}

/** The same as a stage, if there is anything to do. */
export function searching(run: Run, lookups: readonly Lookup[]): Stage[] {
  return lookups.some(({ search }) => search) ? [visiting(searcher(run, lookups))] : [];
}

interface Climb {
  readonly start: RootElement;
  at: RootElement;
  /** Meeting it again shows a cycle. It moves up at every power of two steps, which finds one in constant memory. */
  mark: RootElement;
}

/** All rows of a batch climb together, so there is one trip to the store for each level. */
function climber(tx: ReadTransaction, { member, place }: Lookup, search: Search): (batch: Row[]) => Promise<void> {
  const wanted = new ParameterLookup(search.path.bagId, search.path.id);
  const relation = new ParameterLookup(RELATIONS, search.relation);

  const parentOf = (element: RootElement): ElementKey | undefined => {
    const id = relation.read(element);
    if (id === undefined || id === '') return undefined;
    const target = targetOf(relation.describe(element)!);
    if (target && typeof id === 'string') return { objectType: target.objectType, type: target.type, id };
    return place.fail(`The relation ${quote(search.relation)} of ${element.locator} is no reference to one element.`);
  };

  return async (batch) => {
    const found = new Map<RootElement, RootElement>();
    const starts = new Set(batch.flatMap((row) => elementAt(row, member.slot) ?? []));
    let climbs = Array.from(starts, (start): Climb => ({ start, at: start, mark: start }));
    for (let step = 1; climbs.length > 0; step++) {
      const rising: [Climb, ElementKey][] = [];
      for (const climb of climbs) {
        if (wanted.describe(climb.at)) found.set(climb.start, climb.at);
        const key = found.has(climb.start) ? undefined : parentOf(climb.at);
        if (key) rising.push([climb, key]);
      }
      const parents = rising.length > 0 ? await tx.getAll(rising.map(([, key]) => key)) : [];
      climbs = rising.flatMap(([climb], at) => {
        const parent = parents[at];
        if (!parent) return [];
        if (isSame(parent, climb.mark))
          return (
            place.fail(`The relation ${quote(search.relation)} leads from ${parent.locator} in a cycle back to it.`) ??
            []
          );
        climb.at = parent;
        if ((step & (step - 1)) === 0) climb.mark = parent;
        return [climb];
      });
    }
    for (const row of batch) row[search.slot] = found.get(elementAt(row, member.slot)!);
  };
}

function isSame(a: ElementKey, b: ElementKey): boolean {
  return a.id === b.id && a.type === b.type && a.objectType === b.objectType;
}
