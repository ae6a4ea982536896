import { OBJECT_TYPES, type RootElement } from '@strolch/model';
import { toRecord } from '@strolch/model/store';
import type { Change } from '../store/contract.js';
import type { Tables } from '../tables/tables.js';
import type { EngineClock } from '../time/clock.js';
import { inSlices } from '../time/turn.js';

/** What leads from one state to the other, for observers that would otherwise miss it in a reload. Neither may change meanwhile. */
export async function differences(old: Tables, current: Tables, clock: EngineClock): Promise<Change[]> {
  const changes: Change[] = [];
  for await (const elements of elementsOf(current, clock)) {
    for (const after of elements) {
      const { objectType, type, id } = after;
      const before = old.get(objectType, type, id);
      if (!before || !isSame(before, after)) changes.push({ objectType, type, id, before, after });
    }
  }
  for await (const elements of elementsOf(old, clock)) {
    for (const before of elements) {
      const { objectType, type, id } = before;
      if (!current.get(objectType, type, id)) changes.push({ objectType, type, id, before, after: undefined });
    }
  }
  return changes;
}

/** Two histories can give an element the same version at the same time, so its content counts too. */
function isSame(a: RootElement, b: RootElement): boolean {
  const [first, second] = [toRecord(a), toRecord(b)];
  return (Object.keys(first) as (keyof typeof first)[]).every((field) => first[field] === second[field]);
}

async function* elementsOf(tables: Tables, clock: EngineClock): AsyncGenerator<RootElement[]> {
  for (const objectType of OBJECT_TYPES) {
    for (const table of tables.ofKind(objectType).values()) {
      const { rows, giveBack } = table.borrow();
      yield* inSlices(rows, clock);
      giveBack?.();
    }
  }
}
