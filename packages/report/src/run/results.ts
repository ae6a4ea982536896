import { isOfGroup, lackOf, leavesOf, type Lookup } from '../definition/lookup.js';
import { elementAt, fieldAt, type Row } from '../definition/shape.js';
import { drain, through, visiting, type Batches, type Stage } from './batches.js';
import { grouping } from './grouping.js';
import { tryUnusedOperands } from './operands.js';
import { searching } from './searching.js';
import { filtering, selectRows, type Run } from './selection.js';
import { sortRows, type Order } from './sorting.js';

/** Rows whose cells can be read without a fault, and how many rows the whole report has. */
export interface Result {
  readonly batches: Batches;
  readonly size: number;
}

/** An unordered report with more rows than this is read twice instead of being held. */
const MOST_HELD = 20_000;

/** Every row is looked at before any is given out, so a fault never cuts an answer short. */
export async function findRows(run: Run, offset = 0, limit = Infinity): Promise<Result> {
  const { plan, pacer } = run;
  const order = orderOf(run);
  const cellStages = plan.grouping
    ? trying(plan.cells.filter(isOfGroup))
    : [...preparing(run, plan.cells), ...trying(plan.cells)];
  if (!order && limit === Infinity) return findUnordered(run, () => through(selectRows(run), cellStages));

  const { rows, size } = order
    ? await sortRows(unsortedRows(run), order, offset + limit, pacer).then((sorted) => ({
        rows: sorted.rows.slice(offset),
        size: sorted.size,
      }))
    : await takeRange(selectRows(run), offset, offset + limit);
  await tryUnusedOperands(run);
  if (cellStages.length > 0) await drain(through(pacer.slices(rows), cellStages));
  return { batches: pacer.slices(rows), size };
}

async function findUnordered(run: Run, read: () => Batches): Promise<Result> {
  const { rows, size } = await takeRange(read(), 0, MOST_HELD);
  await tryUnusedOperands(run);
  return { batches: size <= MOST_HELD ? run.pacer.slices(rows) : read(), size };
}

async function takeRange(batches: Batches, start: number, end: number): Promise<{ rows: Row[]; size: number }> {
  const rows: Row[] = [];
  let size = 0;
  for await (const batch of batches) {
    if (size < end) rows.push(...batch.slice(Math.max(start - size, 0), end - size));
    size += batch.length;
  }
  return { rows, size };
}

function unsortedRows(run: Run): Batches {
  const { plan } = run;
  if (!plan.grouping) return through(selectRows(run), preparing(run, plan.ordering));
  const { keys, aggregates, filters } = plan.grouping;
  return through(selectRows(run), [
    ...preparing(run, [...keys, ...aggregates.map(({ aggregate }) => aggregate!.of)]),
    grouping(run, plan.grouping),
    ...filtering(run, filters),
  ]);
}

/** Groups without an ordering go by their keys. */
function orderOf({ plan }: Run): Order | undefined {
  const { ordering, descending } = plan;
  if (plan.grouping) {
    const { keys, keySlot } = plan.grouping;
    const identityOf = (row: Row): string => fieldAt(row, keySlot)!.value as string;
    return { keys: ordering.length > 0 ? ordering : keys, descending, strict: false, identityOf };
  }
  if (ordering.length === 0) return undefined;
  return { keys: ordering, descending, strict: true, identityOf: (row) => elementAt(row, 0)?.id ?? '' };
}

/** Readies rows for columns or sort keys. */
export function preparing(run: Run, lookups: readonly Lookup[]): Stage[] {
  const required = run.plan.allowMissingColumns ? [] : lookups.flatMap(leavesOf).filter(({ path }) => path);
  const demand = (batch: Row[]): void => {
    for (const lookup of required) {
      for (const row of batch) {
        const lack = lackOf(lookup, row);
        if (lack) lookup.place.fail(`${lack} To leave such cells empty, set allowMissingColumns to true.`);
      }
    }
  };
  return [...searching(run, lookups), ...(required.length > 0 ? [visiting(demand)] : [])];
}

/** What is worked out from other values may meet one that does not fit, which must show before the first row is out. */
function trying(cells: readonly Lookup[]): Stage[] {
  const derived = cells.filter(({ parts }) => parts);
  return derived.length > 0 ? [visiting((batch) => derived.forEach(({ read }) => batch.forEach(read)))] : [];
}
