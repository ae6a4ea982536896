import type { ReadTransaction } from '@strolch/agent';
import { didYouMean, messageOf, quote, StrolchError } from '@strolch/errors';
import { TEMPLATE } from '@strolch/model';
import { fits, type Lookup } from './definition/lookup.js';
import { compile, readingsOf, REPORT_TYPE, type Plan } from './definition/plan.js';
import { elementAt, type Member } from './definition/shape.js';
import { Place, type FaultHandler, type ReportFault } from './faults.js';
import { drain, Pacer } from './run/batches.js';
import { samplesOf, tryOperand } from './run/operands.js';
import { findRows } from './run/results.js';
import { selectRows, type Run } from './run/selection.js';

const JOIN_BAGS = ['joins', 'additionalType', 'additionalJoins'];

/**
 * Every fault of a report, at most one error and one warning for each place. It runs the report, since some faults
 * show only in the data: an operand that does not fit a parameter's type, a `$search` in a cycle, an ambiguous join.
 */
export async function checkReport(tx: ReadTransaction, reportId: string): Promise<ReportFault[]> {
  const definition = await tx.getResourceBy(REPORT_TYPE, reportId, true);
  const faults = new Map<string, ReportFault>();
  const note: FaultHandler = (fault) => {
    const key = JSON.stringify([fault.severity, fault.bagId, fault.parameterId]);
    if (!faults.has(key)) faults.set(key, fault);
  };
  try {
    const plan = await compile(tx, definition, note);
    const joinsWork = ![...faults.values()].some(
      ({ severity, bagId = '' }) => severity === 'error' && JOIN_BAGS.includes(bagId),
    );
    if (plan) await checkAgainstData(tx, plan, joinsWork);
  } catch (error) {
    if (error instanceof StrolchError && error.code !== 'USAGE') throw error;
    new Place(note, reportId).fail(`One of its policies failed: ${messageOf(error)}`);
  }
  return [...faults.values()];
}

async function checkAgainstData(tx: ReadTransaction, plan: Plan, joinsWork: boolean): Promise<void> {
  const run: Run = { tx, plan, ids: new Map(), interval: undefined, pacer: new Pacer() };
  for (const member of plan.shape.members) await (member.list ? checkList : checkType)(run, member);
  for (const filter of plan.filters) await tryOperand(run, filter, Infinity);
  for (const lookup of readingsOf(plan))
    if (lookup.path) await checkPresence(run, lookup.member, lookup.path, lookup.place, lookup);
  for (const join of plan.joins)
    if (join.kind === 'forward' && join.over?.id) await checkPresence(run, join.holder, join.over, join.place);
  if (!joinsWork) return;
  await findRows(run);
  if (plan.dateSelector) await drain(selectRows({ ...run, interval: { min: 0, max: 0, days: { min: 0, max: 0 } } }));
}

async function checkList(run: Run, { list, place }: Member): Promise<void> {
  const { holder, lookup } = list!;
  let others: string[] | undefined;
  for await (const batch of samplesOf(run, holder)) {
    const elements = batch.map((row) => elementAt(row, holder.slot)!);
    if (elements.some((element) => element.getParameterBag(lookup.listId)?.holds === 'Rows')) return;
    others ??= elements[0]?.parameterBags.filter(({ holds }) => holds === 'Rows').map(({ id }) => id);
  }
  if (others) place.warn(`No ${holder.type} has a list ${quote(lookup.listId)}.${didYouMean(lookup.listId, others)}`);
}

async function checkType({ tx }: Run, { objectType, type, place }: Member): Promise<void> {
  const types = await tx.getTypes(objectType);
  if (types.has(type) || (await tx.has({ objectType, type: TEMPLATE, id: type }))) return;
  place.warn(`There is no ${objectType} of the type ${quote(type)}, nor a template.${didYouMean(type, types.keys())}`);
}

async function checkPresence(
  run: Run,
  member: Member,
  { bagId, id = '' }: { bagId: string; id?: string | undefined },
  place: Place,
  lookup?: Lookup,
): Promise<void> {
  let others: string[] | undefined;
  for await (const batch of samplesOf(run, member)) {
    const elements = batch.map((row) => elementAt(row, member.slot)!);
    const found = elements.find((element) => element.hasParameter(bagId, id))?.getParameter(bagId, id);
    if (found && lookup) fits(lookup, found.type);
    if (found) return;
    if (elements[0]) others ??= elements[0].getParameterBag(bagId)?.parameters.map((parameter) => parameter.id) ?? [];
  }
  if (!others) return;
  const isColumn = lookup?.needs === 'number' && run.plan.columns.some((column) => column.id === id);
  const remedy = isColumn ? ` For the column, write [${id}].` : didYouMean(id, others);
  place.warn(`No ${member.type} has a parameter ${quote(id)} in the bag ${quote(bagId)}.${remedy}`);
}
