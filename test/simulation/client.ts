import { Resource, Version, type RootElement } from '@strolch/model';
import { param } from '@strolch/query';
import { dataOf, filtersOf } from '@strolch/query/internal';
import type { Change } from '../../packages/engine/src/index.js';
import { RetryableConflict, type Engine, type Range, type Snapshot } from '../../packages/engine/src/internal.js';
import type { Attempt } from '../workloads/list-append.js';
import { itemsOf } from './database.js';

/** A list is in the group that its key begins with. */
export const KEYS = ['a1', 'a2', 'a3', 'b1', 'b2', 'b3'];

/** Reads one list, appends to one, or finds all of a group. */
export type Step = { key: string; append?: string } | { group: string };

export interface Plan {
  readonly steps: readonly Step[];
  /** It is never validated, as `realm.read` is not. */
  readonly readOnly: boolean;
  readonly pause: () => Promise<void>;
}

const MOST_ATTEMPTS = 30;

/** Runs a transaction on an engine as an agent does, and records in the attempt what its last try read. */
export async function transact(engine: Engine, plan: Plan, attempt: Attempt): Promise<void> {
  for (let tries = 1; tries <= MOST_ATTEMPTS; tries++) {
    let [holdsGate, leave, snapshot]: [boolean, (() => void)?, Snapshot?] = [false];
    const leaveGate = () => holdsGate && ((holdsGate = false), engine.gate.leave());
    try {
      if (tries > 2) {
        await engine.gate.enter(true);
        holdsGate = true;
        leave = await engine.excludeOthers();
        if (tries > 3) await engine.drain();
      }
      snapshot = await engine.snapshot(tries > 1 && tries <= 3 && !plan.readOnly);
      const { changes, reads } = await perform(plan, snapshot, attempt);
      if (plan.readOnly) return;
      if (changes.length === 0) await engine.sync(true);
      else if (!holdsGate && !engine.gate.isOpen) holdsGate = await engine.gate.enter(false).then(() => true);
      const committed = engine.commit({ changes, audits: [], silent: false }, snapshot, reads);
      leaveGate();
      if (await committed) return;
    } catch (error) {
      if (!(error instanceof RetryableConflict)) throw error;
    } finally {
      snapshot?.release();
      leaveGate();
      leave?.();
    }
  }
  throw new Error(`starved: a transaction was given up after ${MOST_ATTEMPTS} attempts`);
}

async function perform({ steps, pause }: Plan, snapshot: Snapshot, attempt: Attempt) {
  const reads = { keys: [] as ReturnType<typeof keyOf>[], ranges: [] as Range[], audits: [] };
  const written = new Map<string, Change>();
  const operations: Attempt['operations'] = [];
  for (const step of steps) {
    if ('group' in step) {
      const concerns = dataOf(param('group').isEqualTo(step.group));
      reads.ranges.push({ objectType: 'Resource', types: ['List'], concerns });
      const found = await listsIn(snapshot, filtersOf(concerns));
      for (const key of KEYS.filter((key) => key.startsWith(step.group)))
        operations.push({ key, read: itemsOf(written.get(key)?.after ?? found.get(key)) });
    } else {
      const { key, append } = step;
      reads.keys.push(keyOf(key));
      const before = await snapshot.get('Resource', 'List', key);
      const items = itemsOf(written.get(key)?.after ?? before);
      operations.push({ key, read: items });
      if (append) operations.push({ key, append });
      if (append) written.set(key, { ...keyOf(key), before, after: listOf(key, [...items, append], before) });
    }
    await pause();
  }
  attempt.operations = operations;
  return { changes: [...written.values()], reads };
}

export async function listsIn(snapshot: Snapshot, filters = []): Promise<Map<string, RootElement>> {
  const found = new Map<string, RootElement>();
  for await (const batch of snapshot.scan('Resource', 'List', filters)) {
    for (const list of batch) {
      if (found.has(list.id)) throw new Error(`twice: a scan gave ${list.id} twice`);
      found.set(list.id, list);
    }
  }
  return found;
}

const keyOf = (id: string) => ({ objectType: 'Resource' as const, type: 'List', id });

/** All versions have one time, so that nothing but content tells two histories apart. */
function listOf(id: string, items: string[], before: RootElement | undefined): RootElement {
  const list = before?.getClone() ?? new Resource({ id, name: id, type: 'List' }).setString('group', id[0]);
  list.setStringList('items', items);
  list.version = before?.version?.next('client', 0) ?? Version.of({ version: 0, createdBy: 'client', created: 0 });
  return list.freeze();
}
