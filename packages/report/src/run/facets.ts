import { foldText } from '@strolch/query';
import { leavesOf, type Lookup } from '../definition/lookup.js';
import { elementAt, type Member, type Row } from '../definition/shape.js';
import { keeping, through, type Batches } from './batches.js';
import { preparing } from './results.js';
import { filtering, rowsOf, selectRows, type Run } from './selection.js';
import { sortRows } from './sorting.js';

/** An element that a report can be narrowed to. */
export interface FilterCriterion {
  readonly id: string;
  readonly name: string;
}

const MOST_VALUES = 100;

/** By the members' Index. Members without values are left out. */
export async function findFacets(run: Run, limit: number): Promise<Map<string, FilterCriterion[]>> {
  const { shape, facets } = run.plan;
  const most = limitOf(run, limit);
  const isDirect = (member: Member): boolean => facets.direct.includes(member);
  const members = shape.members
    .filter((member) => !member.hidden || isDirect(member))
    .sort((a, b) => a.index - b.index);
  const fromRows = members.filter((member) => !isDirect(member));
  const found = await collect(selectRows(run), fromRows, most, facets.maxRows > 0 ? facets.maxRows : Infinity);

  const criteria = new Map<string, FilterCriterion[]>();
  for (const member of members) {
    const values = found.get(member) ?? (await findDirect(run, member, most, () => true));
    if (values.length > 0) criteria.set(member.name, values);
  }
  return criteria;
}

/** The values of one member whose names hold all the words, whatever the case and the accents. */
export async function findFacet(run: Run, member: Member, limit: number, words: string[]): Promise<FilterCriterion[]> {
  const most = limitOf(run, limit);
  const folded = words.map(foldText);
  const fits = (row: Row): boolean => {
    const name = foldText(elementAt(row, member.slot)?.name ?? '');
    return folded.every((word) => name.includes(word));
  };
  if (run.plan.facets.direct.includes(member)) return findDirect(run, member, most, fits);
  return (await collect(keeping(fits)(selectRows(run)), [member], most, Infinity)).get(member)!;
}

function limitOf({ plan: { facets } }: Run, limit: number): number {
  if (facets.maxValues > 0) return facets.maxValues;
  return limit >= 1 && limit < MOST_VALUES ? Math.floor(limit) : MOST_VALUES;
}

/** It reads on until every member is full, so that one that is rarely joined is not missed. */
async function collect(
  batches: Batches,
  members: readonly Member[],
  most: number,
  rowsLeft: number,
): Promise<Map<Member, FilterCriterion[]>> {
  const found = members.map((member) => ({ member, values: new Map<string, FilterCriterion>() }));
  for await (const batch of members.length > 0 ? batches : []) {
    for (const row of batch.slice(0, rowsLeft)) {
      for (const { member, values } of found) {
        const element = values.size < most ? elementAt(row, member.slot) : undefined;
        if (element && !values.has(element.id)) values.set(element.id, { id: element.id, name: element.name });
      }
    }
    rowsLeft -= batch.length;
    if (rowsLeft <= 0 || found.every(({ values }) => values.size >= most)) break;
  }
  return new Map(found.map(({ member, values }) => [member, [...values.values()]]));
}

/** From all stored elements of the type, with those filters and sort keys that need no other element. */
async function findDirect(
  run: Run,
  member: Member,
  most: number,
  fits: (row: Row) => boolean,
): Promise<FilterCriterion[]> {
  const { plan, ids, pacer } = run;
  const readsIt = ({ member: read, path, search, type, aggregate }: Lookup): boolean =>
    read === member && !aggregate && (path ?? search ?? type) !== undefined;
  const onItAlone = (lookup: Lookup): boolean => leavesOf(lookup).every(readsIt);
  const filters = plan.filters.filter(({ lookups }) => lookups.length === 1 && lookups.every(onItAlone));
  const keys = plan.ordering.filter(onItAlone);
  const rows = through(rowsOf(run, member, ids.get(member)), [
    keeping(fits),
    ...filtering(run, filters),
    ...preparing(run, keys),
  ]);
  const identityOf = (row: Row): string => elementAt(row, member.slot)!.id;
  const sorted = await sortRows(rows, { keys, descending: plan.descending, strict: true, identityOf }, most, pacer);
  return sorted.rows.map((row) => ({ id: identityOf(row), name: elementAt(row, member.slot)!.name }));
}
