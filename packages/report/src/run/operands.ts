import { TEMPLATE } from '@strolch/model';
import type { FixedFilter } from '../definition/filters.js';
import { elementAt, type Member } from '../definition/shape.js';
import { through, type Batches } from './batches.js';
import { searching } from './searching.js';
import { rowsOf, type Run } from './selection.js';

/** Rows that hold only an element of the member's type: first its template, and then all that are stored. */
export async function* samplesOf(run: Run, member: Member): Batches {
  if (member.list) {
    const { holder, lookup } = member.list;
    // Each row of a list has the columns of its blank one.
    for await (const batch of holder.list ? [] : samplesOf(run, holder)) {
      const blanks = batch.flatMap((row) => lookup.blank(elementAt(row, holder.slot)!) ?? []);
      yield blanks.map((blank) => run.plan.shape.newRow(member.slot, blank));
    }
    return;
  }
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
      // An unset parameter has a type too.
      const { path, member } = lookup;
      const found = lookup.read(row) ?? (path && elementAt(row, member.slot)!.getParameter(path.bagId, path.id));
      if (found) filter.operandAs(found.type);
    }
    if (--batchesLeft === 0) return;
  }
}
