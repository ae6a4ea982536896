import { requiredGramsOf } from '@strolch/engine/internal';
import { PARAMETERS, RELATIONS } from '@strolch/model';
import { conjunctsOf, itemTypeOf } from '@strolch/query/internal';
import type { Catalog, ConditionData, OrderKey, SourceData, TestData, TypeKey } from '@strolch/query/internal';
import { ALL_TEXT } from '../realm/indexes.js';

const HEADERS: readonly string[] = ['id', 'name', 'date', 'state', 'updated'];

/** The index that would serve a search best, as it is declared: what is compared for equality, and then the order or a range. */
export function indexFor(
  key: TypeKey,
  condition: ConditionData,
  order: readonly OrderKey[],
  catalog: Catalog,
): string | undefined {
  const comparisons = conjunctsOf(condition).filter((part) => part.kind === 'compare');
  const sourcesWith = (fits: (test: TestData) => boolean): SourceData[] =>
    comparisons.filter(({ source, test }) => fits(test) && nameOf(source) !== undefined).map(({ source }) => source);
  const isList = (source: SourceData): boolean => {
    const field = source.kind === 'parameter' ? catalog.scopeOf(key).find(source.id, source.bagId) : undefined;
    return !!field && 'type' in field && !!field.type && itemTypeOf(field.type) !== undefined;
  };
  const equal = sourcesWith((test) => (test.kind === 'equal' || test.kind === 'in') && !test.ignoreCase);
  const lists = [...sourcesWith(({ kind }) => kind === 'hasItem'), ...equal.filter(isList)];
  const named = (parts: readonly (string | undefined)[]): string | undefined =>
    parts.length > 0 ? `${key.objectType}/${key.type}/${[...new Set(parts)].join('+')}` : undefined;
  if (equal.some(({ kind }) => kind === 'id')) return undefined;
  if (lists.length > 0) return named([nameOf(lists[0]!)]);
  if (equal.length === 0 && requiredGramsOf(condition).length > 0) return named([ALL_TEXT]);
  const end = order.findIndex(
    ({ source, reversed }) => nameOf(source) === undefined || isList(source) || reversed !== order[0]!.reversed,
  );
  const ordered = order.slice(0, end < 0 ? undefined : end).map(({ source }) => source);
  // Ties go by id in any index.
  if (ordered.at(-1)?.kind === 'id' && !order[0]!.reversed && equal.length + ordered.length > 1) ordered.pop();
  const last = ordered.length > 0 ? ordered : sourcesWith(({ kind }) => kind === 'between').slice(0, 1);
  return named([...equal, ...last].map(nameOf));
}

function nameOf(source: SourceData): string | undefined {
  if (source.kind !== 'parameter') return HEADERS.includes(source.kind) ? source.kind : undefined;
  const { bagId, id } = source;
  return (bagId === PARAMETERS || bagId === RELATIONS) && !HEADERS.includes(id) ? id : `${bagId}:${id}`;
}
