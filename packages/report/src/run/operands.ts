import { TEMPLATE } from '@strolch/model';
import type { FixedFilter } from '../definition/filters.js';
import type { Member } from '../definition/shape.js';
import { through, type Batches } from './batches.js';
import { searching } from './searching.js';
import { rowsOf, type Run } from './selection.js';

/** Rows that hold only an element of the member's type: first its template, and then all that are stored. */
export async function* samplesOf(run: Run, member: Member): Batches {
  const [template] = await run.tx.getAll([{ objectType: member.objectType, type: TEMPLATE, id: member.type }]);
  if (template) yield [run.plan.shape.newRow(member.slot, template)];
  yield* rowsOf(run, member, undefined);
}

/**
 * An operand is read as the type of the values that it meets. Where no row got as far as a filter, this tries it on
 * a sample, so that a broken operand is not mistaken for an empty result.
 */
export async function tryUnusedOperands(run: Run): Promise<void> {
  for (const filter of run.plan.filters) if (!filter.isTried) await tryOperand(run, filter, 2);
}

export async function tryOperand(run: Run, filter: FixedFilter, batchesLeft: number): Promise<void> {
  const [lookup, second] = filter.lookups;
  if (second || !(lookup?.path ?? lookup?.search)) return;
  for await (const batch of through(samplesOf(run, lookup.member), searching(run, [lookup]))) {
    for (const row of batch) {
      const field = lookup.read(row);
      if (field) filter.operandAs(field.type);
    }
    if (--batchesLeft === 0) return;
  }
}
