import { getPolicy, type ReadTransaction } from '@strolch/agent';
import { PARAMETERS, type Resource } from '@strolch/model';
import { Place, type FaultHandler } from '../faults.js';
import { GenericReport, ReportPolicy } from '../policies/report-policy.js';
import { FixedFilter, readFilters } from './filters.js';
import { readJoins, type Join } from './joins.js';
import { refuseBlankRows } from './lists.js';
import { LookupCompiler } from './lookup-compiler.js';
import { isOfGroup, leavesOf, type AggregateFunction, type Lookup } from './lookup.js';
import type { Member, Shape } from './shape.js';
import { Source } from './source.js';

/** The type of the Resources that define reports. */
export const REPORT_TYPE = 'Report';

export interface ReportColumn {
  /** The key in a row. */
  readonly id: string;
  /** The caption. */
  readonly name: string;
  readonly index: number;
  readonly aggregate?: AggregateFunction;
  /** Set for a formula that uses aggregates, and so is no key of a group either. */
  readonly fromAggregates?: true;
}

export interface Grouping {
  /** Rows that agree in all of these form a group. */
  readonly keys: readonly Lookup[];
  readonly aggregates: readonly Lookup[];
  /** Those on aggregates, which test groups. */
  readonly filters: readonly FixedFilter[];
  /** Where a group holds the text that tells it from others. */
  readonly keySlot: number;
}

/** A definition, checked and compiled for one transaction. */
export interface Plan {
  readonly name: string;
  readonly place: Place;
  readonly policy: ReportPolicy;
  readonly shape: Shape;
  readonly joins: readonly Join[];
  readonly filters: readonly FixedFilter[];
  readonly columns: readonly ReportColumn[];
  /** One for each column. */
  readonly cells: readonly Lookup[];
  readonly ordering: readonly Lookup[];
  readonly descending: boolean;
  readonly allowMissingColumns: boolean;
  readonly dateSelector: Lookup | undefined;
  readonly grouping: Grouping | undefined;
  readonly facets: { readonly direct: readonly Member[]; readonly maxValues: number; readonly maxRows: number };
}

/** If `onFault` does not throw, broken parts are left out; the plan is undefined only if there can be no rows. */
export async function compile(
  tx: ReadTransaction,
  resource: Resource,
  onFault: FaultHandler,
): Promise<Plan | undefined> {
  const place = new Place(onFault, resource.id);
  const source = new Source(resource, place);
  source.warnOfSlips();
  const policy = await openPolicy(tx, source);
  const joined = readJoins(source);
  if (!joined) return undefined;
  const { shape, joins } = joined;
  shape.addUnjoined(policy.addedTypes, place);

  const compiler = new LookupCompiler(shape, policy.lookups, source.entriesOf('columns'));
  const lookupsOf = (bagId: string): Lookup[] =>
    source.entriesOf(bagId).flatMap((entry) => compiler.compile(entry) ?? []);
  if (!resource.getParameterBag('columns')?.parameters.length)
    place.at('columns').fail('A report needs this bag, with a parameter for each column.');
  const cells = compiler.columns();
  const columns = cells.map((cell): ReportColumn => {
    const { id, name, index } = resource.getParameter('columns', cell.place.parameterId!, true);
    if (cell.aggregate) return { id, name, index, aggregate: cell.aggregate.name };
    return isOfGroup(cell) ? { id, name, index, fromAggregates: true } : { id, name, index };
  });
  const parts = {
    keys: lookupsOf('grouping'),
    cells,
    ordering: lookupsOf('ordering'),
    filters: await readFilters(tx, source, compiler),
  };
  const plan = {
    name: resource.name,
    place,
    policy,
    shape,
    joins,
    columns,
    cells,
    ...splitByGrouping(parts, compiler, shape),
    descending: source.setting('descending', 'Boolean') ?? false,
    allowMissingColumns: source.setting('allowMissingColumns', 'Boolean') ?? true,
    dateSelector: readDateSelector(source, compiler),
    facets: readFacetSettings(source, shape),
  };
  await refuseBlankRows(tx, readingsOf(plan), joins);
  return plan;
}

/** Each lookup that reads the elements of a row, also inside aggregates and formulas. */
export function readingsOf({ cells, ordering, filters, grouping, dateSelector }: Plan): Lookup[] {
  const inFilters = [...filters, ...(grouping?.filters ?? [])].flatMap(({ lookups }) => lookups);
  const all = [...cells, ...ordering, ...inFilters, ...(grouping?.keys ?? []), ...(dateSelector ? [dateSelector] : [])];
  return all.flatMap(leavesOf).flatMap((lookup) => (lookup.aggregate ? leavesOf(lookup.aggregate.of) : lookup));
}

async function openPolicy(tx: ReadTransaction, { resource, place }: Source): Promise<ReportPolicy> {
  const definition = resource.getPolicyDef(ReportPolicy.policyType) ?? 'key:GenericReport';
  try {
    const policy = await getPolicy(tx, ReportPolicy, definition, { GenericReport });
    await policy.initialize?.(resource);
    return policy;
  } catch (error) {
    return place.failWith(error) ?? new GenericReport(tx);
  }
}

function splitByGrouping(
  parts: { keys: Lookup[]; cells: Lookup[]; ordering: Lookup[]; filters: FixedFilter[] },
  compiler: LookupCompiler,
  shape: Shape,
): Pick<Plan, 'ordering' | 'filters' | 'grouping'> {
  const isOnGroups = ({ lookups }: FixedFilter): boolean => lookups.some(isOfGroup);
  const onGroups = parts.filters.filter(isOnGroups);
  if (parts.keys.length + onGroups.length === 0 && ![...parts.cells, ...parts.ordering].some(isOfGroup))
    return { ordering: parts.ordering, filters: parts.filters, grouping: undefined };

  for (const { place } of parts.keys.filter(isOfGroup)) place.fail('Rows cannot be grouped by an aggregate.');
  // A value that may differ within a group must not depend on which of its rows came first.
  const ofGroup = (lookup: Lookup): Lookup => (isOfGroup(lookup) ? lookup : compiler.aggregate('min', lookup));
  const ordering = parts.ordering.map(ofGroup);
  const filters = onGroups.map(
    ({ policy, operand, negated, lookups, missingPasses, place }) =>
      new FixedFilter(policy, operand, negated, lookups.map(ofGroup), missingPasses, place),
  );
  const grouping = {
    keys: [...parts.cells, ...parts.keys].filter((lookup) => !isOfGroup(lookup)),
    // Formulas take theirs from the columns.
    aggregates: [...parts.cells, ...ordering, ...filters.flatMap(({ lookups }) => lookups)].filter(
      ({ aggregate }) => aggregate,
    ),
    filters,
    keySlot: shape.newSlot(),
  };
  return { ordering, filters: parts.filters.filter((filter) => !isOnGroups(filter)), grouping };
}

function readDateSelector(source: Source, compiler: LookupCompiler): Lookup | undefined {
  const entry = source.find(PARAMETERS, 'dateRangeSel');
  const lookup = entry && compiler.compile(entry);
  if (!lookup || (!lookup.aggregate && ['Date', 'Day'].includes(lookup.type ?? 'Date'))) return lookup;
  return lookup.place.fail(`${lookup.expression} is not a date. Write $date, or the path of a Date or Day parameter.`);
}

function readFacetSettings(source: Source, shape: Shape): Plan['facets'] {
  const place = source.place.at(PARAMETERS, 'directCriteria');
  const names = [...new Set(source.setting('directCriteria', 'StringList'))];
  const members = names.flatMap((name) => shape.find(name) ?? place.warn(shape.explainUnknown(name)) ?? []);
  return {
    direct: members.filter(({ name, list }) => !list || place.warn(`${name} is a row of a list, and so no facet.`)),
    maxValues: source.setting('maxFacetValues', 'Integer') ?? 0,
    maxRows: source.setting('maxRowsForFacetGeneration', 'Integer') ?? 0,
  };
}
