import { diffArrays } from 'diff';
import { listsOf, rowsOf } from '../api/bags';
import { comparedText, parametersOf, type AnyElement, type Bag } from '../api/elements';
import type { Change } from './changes';

/** Comparing long lists that share little takes quadratic time. */
const DIFF_MILLIS = 200;
const LOOKAHEAD = 20;

type Pair = [was: number | undefined, is: number | undefined];

/** Rows are matched by their values, so that taking out the first does not show as a change to all the others. */
export function rowChangesBetween(older: AnyElement | undefined, newer: AnyElement): Change[] {
  const lists = new Map([...(older ? listsOf(older) : []), ...listsOf(newer)].map(({ id, name }) => [id, name]));
  return [...lists].flatMap(([id, name]) => {
    const [before, after] = [older ? rowsOf(older, id) : [], rowsOf(newer, id)];
    return unmatched(before, after).flatMap(([was, is]): Change[] => {
      const label = `${name} › ${(is ?? was!) + 1}`;
      const [former, present] = [before[was ?? -1], after[is ?? -1]];
      if (!former || !present)
        return [{ label, before: former && summaryOf(former), after: present && summaryOf(present) }];
      const columns = new Map([...parametersOf(present), ...parametersOf(former)].map(({ id, name }) => [id, name]));
      return Array.from(columns, ([id, name]) => {
        const [before, after] = [former, present].map(({ parameters }) => comparedText(parameters?.[id]));
        return { label: `${label} › ${name}`, before, after };
      });
    });
  });
}

/** The places of the rows that differ. */
function unmatched(before: Bag[], after: Bag[]): Pair[] {
  const parts = diffArrays(before.map(summaryOf), after.map(summaryOf), { timeout: DIFF_MILLIS }) ?? [
    { count: before.length, removed: true, added: false },
    { count: after.length, removed: false, added: true },
  ];
  const pairs: Pair[] = [];
  let [was, is, gone, come] = [0, 0, 0, 0];
  for (const { count, added, removed } of [...parts, { count: 0, added: false, removed: false }]) {
    if (removed) gone += count;
    else if (added) come += count;
    else {
      pairs.push(...paired(before, after, placesFrom(was, gone), placesFrom(is, come)));
      [was, is, gone, come] = [was + gone + count, is + come + count, 0, 0];
    }
  }
  return pairs;
}

const placesFrom = (first: number, count: number): number[] => Array.from({ length: count }, (_, at) => first + at);

/** A row that came counts as one that went, changed, if they agree in at least half of their values. */
function paired(before: Bag[], after: Bag[], gone: number[], come: number[]): Pair[] {
  const isLike = (was: number, is: number): boolean => {
    const cells = parametersOf(after[is]!);
    const same = cells.filter((cell) => comparedText(cell) === comparedText(before[was]!.parameters?.[cell.id]));
    return 2 * same.length >= cells.length;
  };
  const pairs: Pair[] = [];
  for (const is of come) {
    const skipped = gone.slice(0, LOOKAHEAD).findIndex((was) => isLike(was, is));
    if (skipped >= 0) pairs.push(...gone.splice(0, skipped).map((was): Pair => [was, undefined]));
    pairs.push([skipped >= 0 ? gone.shift() : undefined, is]);
  }
  return [...pairs, ...gone.map((was): Pair => [was, undefined])];
}

function summaryOf(row: Bag): string {
  return parametersOf(row)
    .filter(({ value }) => value !== null)
    .map((cell) => `${cell.name}: ${comparedText(cell)!}`)
    .join(', ');
}
