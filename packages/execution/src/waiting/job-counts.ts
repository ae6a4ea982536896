import { isInPhase, type Activity, type ElementKey } from '@strolch/model';

export function jobsTopic(type: string): string {
  return `jobs:${type}`;
}

export function isUnderWay(root: Activity): boolean {
  return isInPhase(root.state, 'execution');
}

/** The activities that are under way, by type, so that a semaphore need not read them all. Only the leader has it. */
export class JobCounts {
  readonly #ids = new Map<string, Set<string>>();

  /** Those of the types, where `own` counts as it is in its transaction. */
  count(types: readonly string[], own: Activity): number {
    let count = 0;
    for (const type of new Set(types)) {
      const ids = this.#ids.get(type);
      count += ids?.size ?? 0;
      if (type === own.type) count += Number(isUnderWay(own)) - Number(ids?.has(own.id) ?? false);
    }
    return count;
  }

  add({ type, id }: ElementKey): void {
    this.#ids.set(type, (this.#ids.get(type) ?? new Set<string>()).add(id));
  }

  /** Tells whether it had been counted. */
  delete({ type, id }: ElementKey): boolean {
    return this.#ids.get(type)?.delete(id) ?? false;
  }
}
