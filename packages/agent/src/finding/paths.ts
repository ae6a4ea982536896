// A condition on other elements becomes one on ids: they are searched first. So each side can use its indexes and its
// store, and leaves an exact question in the read set.
import type { RootElement } from '@strolch/model';
import { RowLookup } from '@strolch/model/internal';
import { readerOf, type ConditionData, type PathStep, type SourceData, type TypeKey } from '@strolch/query/internal';

type Leading = Exclude<PathStep, { kind: 'rows' }>;

/** The elements of a type that match, in batches. */
export type InnerSearch = (type: TypeKey, condition: ConditionData) => AsyncIterable<readonly RootElement[]>;

export function followsRelations(condition: ConditionData): boolean {
  if (condition.kind === 'some' && condition.step.kind !== 'rows') return true;
  return 'parts' in condition
    ? condition.parts.some(followsRelations)
    : 'part' in condition && followsRelations(condition.part);
}

export async function withPathsFollowed(condition: ConditionData, search: InnerSearch): Promise<ConditionData> {
  if (!followsRelations(condition)) return condition;
  if (condition.kind === 'some' && condition.step.kind !== 'rows')
    return followed(condition.step, condition.part, search);
  if ('part' in condition) return { ...condition, part: await withPathsFollowed(condition.part, search) };
  const parts: ConditionData[] = [];
  for (const part of 'parts' in condition ? condition.parts : []) parts.push(await withPathsFollowed(part, search));
  return { kind: condition.kind === 'any' ? 'any' : 'all', parts };
}

async function followed(step: Leading, part: ConditionData, search: InnerSearch): Promise<ConditionData> {
  const idsOf = step.kind === 'targets' ? ({ id }: RootElement) => [id] : targetsReader(step);
  const ids = new Set<string>();
  for await (const batch of search(step, part))
    for (const element of batch) for (const id of idsOf(element)) ids.add(id);
  ids.delete('');
  const source: SourceData = step.kind === 'targets' ? step.relation : { kind: 'id' };
  return { kind: 'compare', source, test: { kind: 'in', operands: [...ids], ignoreCase: false } };
}

function targetsReader({
  relation,
  inRows,
}: Extract<PathStep, { kind: 'referrers' }>): (element: RootElement) => string[] {
  const [reader, rows] = [readerOf(relation), inRows === undefined ? undefined : new RowLookup(inRows, 'Row')];
  const idsIn = (holder: RootElement): string[] => [reader.read(holder)].flat().filter((id) => typeof id === 'string');
  return rows ? (element) => rows.read(element)?.flatMap(idsIn) ?? [] : idsIn;
}
