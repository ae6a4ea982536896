import type { ObjectType } from '@strolch/model';
import type { Filter } from '@strolch/query';
import type { IndexDefinition } from '../store/contract.js';
import type { ParameterIndex } from './parameter-index.js';

/** Each round allows so many times more, so that a filter which passes much costs little beside one that passes few. */
const WIDENING = 16;

/** The ids that the narrowest filter with an index lets pass. Undefined if there is none that passes at most `most`. */
export function candidateIds(
  filters: readonly Filter[],
  indexFor: (filter: Filter) => ParameterIndex | undefined,
  most: number,
): Iterable<string> | undefined {
  const lookUps: ((limit: number) => Iterable<string> | undefined)[] = [];
  for (const filter of filters) {
    const index = indexFor(filter);
    if (index) lookUps.push((limit) => index.candidates(filter, limit));
    else if (filter.field === 'id' && 'oneOf' in filter)
      lookUps.push((limit) => (filter.oneOf.length <= limit ? new Set(filter.oneOf.map(String)) : undefined));
  }
  for (let limit = lookUps.length > 1 ? WIDENING : most; ; limit *= WIDENING) {
    for (const lookUp of lookUps) {
      const ids = lookUp(Math.min(limit, most));
      if (ids) return ids;
    }
    if (limit >= most) return undefined;
  }
}

export function indexesFor(
  definitions: readonly IndexDefinition[],
  objectType: ObjectType,
  type: string,
): IndexDefinition[] {
  return definitions.filter((definition) => definition.objectType === objectType && definition.type === type);
}
