import { requiredGramsOf, type AnyIndexDefinition } from '@strolch/engine/internal';
import { conjunctsOf, isText, itemTypeOf, nameOf } from '@strolch/query/internal';
import type { ConditionData, OrderKey, Scope, SourceData, TestData, ValueType } from '@strolch/query/internal';
import { ALL_TEXT } from '../realm/indexes.js';

/** A search of one type, after it has run. */
export interface Searched {
  readonly scope: Scope;
  readonly condition: ConditionData;
  /** Empty unless only the first matches were wanted. */
  readonly order: readonly OrderKey[];
  /** Whether so many match that reading them in order would soon fill a page. */
  readonly isBroad: boolean;
  /** Those of the type. */
  readonly indexes: readonly AnyIndexDefinition[];
}

/** No index is asked for more values than these. */
const MOST_VALUES = 200;

/** What to declare, behind the kind and the type. Undefined if no index that is missing would help. */
export function missingIndexOf({ scope, condition, order, isBroad, indexes }: Searched): string | undefined {
  const hasTextIndex = indexes.some((index) => 'name' in index && !index.parts);
  if (requiredGramsOf(condition).length > 0 && !hasTextIndex) return ALL_TEXT;

  const typeOf = (source: SourceData): ValueType | undefined => {
    const field = source.kind === 'parameter' ? scope.find(source.id, source.bagId) : scope.find(source.kind);
    return field && 'type' in field ? field.type : undefined;
  };
  const isList = (source: SourceData): boolean => itemTypeOf(typeOf(source) ?? 'String') !== undefined;
  const comparisons = conjunctsOf(condition).filter((part) => part.kind === 'compare');
  const comparedBy = (fits: (test: TestData) => boolean): SourceData[] =>
    comparisons.filter(({ source, test }) => fits(test) && nameOf(source)).map(({ source }) => source);
  const equal = comparedBy(isEquality);
  if (equal.some(({ kind }) => kind === 'id')) return undefined;

  const single = [...equal, ...comparedBy(({ kind }) => kind === 'blank')].filter((source) => !isList(source));
  const ranges = comparedBy(({ kind }) => kind === 'between').filter((source) => !isList(source));
  // Only the index of one parameter serves a range over text.
  const range = ranges.find(
    (source) => !isText(typeOf(source) ?? 'Float') || (source.kind === 'parameter' && single.length === 0),
  );
  const ordered = orderServed(order, (source) => !!nameOf(source) && !isList(source), typeOf);
  const isAllFixed = single.length === conjunctsOf(condition).length;
  const startsAtRange = range && ordered[0] && textOf(range) === textOf(ordered[0]);
  const last = ordered.length > 0 && (isBroad || isAllFixed || startsAtRange) ? ordered : range ? [range] : [];
  const list = isBroad ? undefined : [...comparedBy(({ kind }) => kind === 'hasItem'), ...equal.filter(isList)][0];
  const wanted = [...new Set((list ? [list] : [...single, ...last]).map(textOf))];
  // Ties go by id in any index.
  if (wanted.length > 1 && wanted.at(-1) === 'id' && !order[0]?.reversed) wanted.pop();
  const needsOrder = last === ordered && !list;
  return wanted.length === 0 || indexes.some((index) => covers(index, wanted, needsOrder))
    ? undefined
    : wanted.join('+');
}

function isEquality(test: TestData): boolean {
  if (test.kind === 'equal') return !test.ignoreCase;
  return test.kind === 'in' && !test.ignoreCase && test.operands.length <= MOST_VALUES;
}

/** As much of an order as one index can give. A part with only a few values would leave nearly all to be sorted. */
function orderServed(
  order: readonly OrderKey[],
  canServe: (source: SourceData) => boolean,
  typeOf: (source: SourceData) => ValueType | undefined,
): SourceData[] {
  const end = order.findIndex(({ source, reversed }) => !canServe(source) || reversed !== order[0]!.reversed);
  const served = order.slice(0, end < 0 ? undefined : end).map(({ source }) => source);
  const isCoarse = end >= 0 && served.every((source) => ['Boolean', 'State'].includes(typeOf(source) ?? ''));
  return isCoarse ? [] : served;
}

function covers(index: AnyIndexDefinition, wanted: readonly string[], needsOrder: boolean): boolean {
  const sources: SourceData[] =
    'bagId' in index
      ? needsOrder
        ? []
        : [{ kind: 'parameter', bagId: index.bagId, id: index.parameterId }]
      : (index.parts ?? []).map(({ source }) => source);
  return wanted.every((name, at) => sources[at] && textOf(sources[at]) === name);
}

function textOf(source: SourceData): string {
  return nameOf(source)!.join(':');
}
