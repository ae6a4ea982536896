import type { Filter, ReadTransaction } from '@strolch/agent';
import { quote } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { FixedFilter } from '../definition/filters.js';
import { lackOf, leavesOf, type Lookup } from '../definition/lookup.js';
import type { Plan } from '../definition/plan.js';
import { elementAt, type Member, type Row } from '../definition/shape.js';
import { dayNumberOf, type Interval } from '../values/dates.js';
import { CLEARED_DATE } from '../values/field.js';
import { keeping, through, visiting, type Batches, type Pacer, type Stage } from './batches.js';
import { joining } from './joining.js';
import { searcher, searching } from './searching.js';
import { toReferenceFilter, toStoreFilter } from './store-filters.js';

/** One run of a report: its plan, and what the caller has narrowed it to. */
export interface Run {
  readonly tx: ReadTransaction;
  readonly plan: Plan;
  readonly ids: ReadonlyMap<Member, ReadonlySet<string>>;
  readonly interval: Interval | undefined;
  readonly pacer: Pacer;
}

/** A database bounds the size of a query, and every filter is applied to the rows anyway. */
const MOST_STORE_FILTERS = 16;

/** The joined rows that pass all filters, in no order. Each filter runs as soon as its elements are there. */
export function selectRows(run: Run): Batches {
  const { tx, plan, ids, interval, pacer } = run;
  const { joins, policy, shape, dateSelector } = plan;
  const joinStages = joins.map((join) => joining(tx, join, pacer));
  if (policy.expand) joinStages.push(expanding(run));
  const whenReady = (member: Member): number => (policy.expand ? joinStages.length : member.readyAfter);
  const turnOf = ({ lookups }: FixedFilter): number =>
    Math.max(
      0,
      ...lookups.flatMap(leavesOf).map(({ member, custom }) => (custom ? joinStages.length : whenReady(member))),
    );

  const filtersByTurn = Array.from({ length: joinStages.length + 1 }, (): FixedFilter[] => []);
  for (const filter of plan.filters) filtersByTurn[turnOf(filter)]!.push(filter);

  const stages: Stage[] = [];
  for (let turn = 0; turn <= joinStages.length; turn++) {
    for (const [member, wanted] of ids)
      if (whenReady(member) === turn) stages.push(keeping((row) => wanted.has(elementAt(row, member.slot)?.id ?? '')));
    stages.push(...filtering(run, filtersByTurn[turn]!), ...joinStages.slice(turn, turn + 1));
  }
  if (interval && dateSelector) stages.push(...searching(run, [dateSelector]), keeping(within(dateSelector, interval)));
  if (policy.keep) stages.push(keeping((row) => policy.keep!(shape.toReportRow(row))));
  if (tx.realm.settings.auditReads) stages.push(auditing(run));

  const base = shape.members[0]!;
  const rows =
    whenReady(base) === 0 ? rowsOf(run, base, ids.get(base), storeFiltersOf(run, base)) : rowsOf(run, base, undefined);
  return through(rows, stages);
}

/** One stage for all the filters, which lets other requests in between them. */
export function filtering(run: Run, filters: readonly FixedFilter[]): Stage[] {
  const steps = filters.map(({ lookups, test }) => ({ search: searcher(run, lookups), test }));
  async function* stage(batches: Batches): Batches {
    for await (let batch of batches) {
      for (const { search, test } of steps) {
        await search(batch);
        batch = batch.filter(test);
        if (batch.length === 0) break;
        await run.pacer.pause();
      }
      if (batch.length > 0) yield batch;
    }
  }
  return steps.length > 0 ? [stage] : [];
}

/** A row for each stored element of the member's type, or for those with the ids, holding only that element. */
export async function* rowsOf(
  { tx, plan: { shape }, pacer }: Run,
  { objectType, type, slot }: Member,
  ids: ReadonlySet<string> | undefined,
  filters: readonly Filter[] = [],
): Batches {
  const toRow = (element: RootElement): Row => shape.newRow(slot, element);
  if (ids) {
    for await (const some of pacer.slices([...ids].sort())) {
      const elements = await tx.getAll(some.map((id) => ({ objectType, type, id })));
      yield elements.filter((element) => element !== undefined).map(toRow);
    }
    return;
  }
  for await (const elements of tx.scan(objectType, [type], filters))
    for await (const some of pacer.slices(elements)) yield some.map(toRow);
}

function storeFiltersOf({ plan, ids, interval }: Run, base: Member): Filter[] {
  const filters: Filter[] = [];
  for (const fixed of plan.filters) {
    const filter = filters.length < MOST_STORE_FILTERS && fixed.lookups[0]!.member === base && toStoreFilter(fixed);
    if (filter) filters.push(filter);
  }
  // Only for `$date`: an element that lacks a Date parameter is a fault, which a store would hide.
  if (interval && plan.dateSelector?.member === base && plan.dateSelector.stored === 'date') {
    const [min, max] = [interval.min, interval.max].map((bound) => (Number.isFinite(bound) ? bound : undefined));
    filters.push({ field: 'date', min, max });
  }
  plan.joins.forEach((join, at) => {
    const wanted = join.target.readyAfter === at + 1 ? ids.get(join.target) : undefined;
    if (join.kind !== 'forward' || join.holder !== base || join.onlyWith !== undefined) return;
    const { bagId = '', id } = join.over ?? {};
    const filter = wanted && id !== undefined && toReferenceFilter({ bagId, id }, wanted);
    if (filter && filters.length < 2 * MOST_STORE_FILTERS) filters.push(filter);
  });
  return filters;
}

function within(selector: Lookup, { min, max, days }: Interval): (row: Row) => boolean {
  return (row) => {
    const field = selector.read(row);
    if (field === CLEARED_DATE) return false;
    if (field?.type === 'Date') return field.value.getTime() >= min && field.value.getTime() <= max;
    if (field?.type === 'Day') return dayNumberOf(field.value) >= days.min && dayNumberOf(field.value) <= days.max;
    if (!selector.path) return false;
    const holder = elementAt(row, selector.member.slot)?.locator;
    const fault = field
      ? `${quote(selector.path.id)} of ${holder} is a ${field.type}, not a Date or a Day.`
      : lackOf(selector, row);
    if (fault) selector.place.fail(fault);
    return false;
  };
}

function expanding({ plan: { shape, policy, place }, pacer }: Run): Stage {
  return async function* (batches) {
    for await (const batch of batches) {
      const rows: Row[] = [];
      for (const row of batch) {
        for (const elements of await policy.expand!(shape.toReportRow(row))) {
          const copy = row.slice();
          for (const { name, slot } of shape.members) copy[slot] = elements.get(name);
          for (const name of elements.keys())
            if (!shape.find(name)) place.fail(`Its policy adds ${quote(name)} to rows, but not to addedTypes.`);
          rows.push(copy);
        }
      }
      yield* pacer.slices(rows);
    }
  };
}

/** A scan leaves no trace in the audit trail, whereas a get does. */
function auditing({ tx, plan }: Run): Stage {
  const slots = [0, ...plan.joins.filter(({ kind }) => kind === 'additional').map(({ target }) => target.slot)];
  return visiting((batch) => tx.getAll(batch.flatMap((row) => slots.flatMap((slot) => elementAt(row, slot) ?? []))));
}
