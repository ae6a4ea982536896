import type { Attempt } from './list-append.js';

/**
 * Finds what no serial order could explain, in the manner of Elle. The final lists give the order of all appends, and each
 * read shows which it came after and before. Gives a sentence for each anomaly.
 */
export function findAnomalies(history: readonly Attempt[], lists: Record<string, readonly string[]>): string[] {
  const anomalies: string[] = [];
  const stored = new Set(Object.values(lists).flat());
  if (stored.size < Object.values(lists).flat().length) anomalies.push('duplicate: an append was applied twice');

  const appendsOf = ({ operations }: Attempt) => operations.flatMap(({ append }) => append ?? []);
  const applied = (attempt: Attempt) =>
    attempt.outcome === 'committed' ||
    (attempt.outcome === 'unknown' && appendsOf(attempt).some((value) => stored.has(value)));
  const writerOf = new Map<string, Attempt>();
  for (const attempt of history) {
    for (const value of appendsOf(attempt)) {
      writerOf.set(value, attempt);
      if (applied(attempt) && !stored.has(value)) anomalies.push(`lost: ${value} was committed, but is not there`);
      if (!applied(attempt) && stored.has(value)) anomalies.push(`aborted: ${value} failed, but is there`);
    }
  }

  const later = new Map<Attempt, Set<Attempt>>(history.map((attempt) => [attempt, new Set()]));
  const order = (first?: Attempt, second?: Attempt) =>
    first && second && first !== second && later.get(first)!.add(second);
  for (const list of Object.values(lists))
    list.forEach((value, at) => order(writerOf.get(list[at - 1]), writerOf.get(value)));

  for (const attempt of history.filter(({ outcome }) => outcome === 'committed')) {
    for (const [step, { key, read }] of attempt.operations.entries()) {
      if (!read) continue;
      const list = lists[key] ?? [];
      const own = attempt.operations
        .slice(0, step)
        .flatMap((earlier) => (earlier.key === key ? (earlier.append ?? []) : []));
      if (read.some((value, at) => value !== list[at]))
        anomalies.push(`dirty: a read of ${key} gave ${read}, which it never was`);
      if (own.some((value, at) => value !== read[read.length - own.length + at]))
        anomalies.push(`forgetful: a read of ${key} missed its own ${own}`);
      order(writerOf.get(read[read.length - 1]), attempt);
      order(attempt, writerOf.get(list[read.length]));
    }
  }
  const entangled = countInCycles(later);
  return entangled === 0 ? anomalies : [...anomalies, `cycle: ${entangled} transactions have no place in any order`];
}

/** Takes away those that nothing comes before, until none is left that can be. */
function countInCycles(later: Map<Attempt, Set<Attempt>>): number {
  const waitingFor = new Map([...later.keys()].map((attempt) => [attempt, 0]));
  for (const successors of later.values())
    for (const attempt of successors) waitingFor.set(attempt, waitingFor.get(attempt)! + 1);
  const placed = [...later.keys()].filter((attempt) => waitingFor.get(attempt) === 0);
  for (const attempt of placed) {
    for (const next of later.get(attempt)!)
      if (waitingFor.set(next, waitingFor.get(next)! - 1).get(next) === 0) placed.push(next);
  }
  return later.size - placed.length;
}
