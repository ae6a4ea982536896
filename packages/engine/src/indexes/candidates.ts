import type { ObjectType } from '@strolch/model';
import type { Filter } from '@strolch/query';
import type { TypeKey } from '@strolch/query/internal';
import type { ParameterIndex } from './parameter-index.js';

/** Each round allows so many times more, so that a filter which passes much costs little beside one that passes few. */
const WIDENING = 16;

interface Candidates {
  readonly ids: Iterable<string>;
  /** Undefined if the filter names the ids. */
  readonly index: ParameterIndex | undefined;
}

/** The ids that the narrowest filter with an index lets pass. Undefined if there is none that passes at most `most`. */
export function candidateIds(
  filters: readonly Filter[],
  indexFor: (filter: Filter) => ParameterIndex | undefined,
  most: number,
): Candidates | undefined {
  const lookUps: [(limit: number) => Iterable<string> | undefined, ParameterIndex?][] = [];
  for (const filter of filters) {
    const index = indexFor(filter);
    if (index) lookUps.push([(limit) => index.candidates(filter, limit), index]);
    else if (filter.field === 'id' && 'oneOf' in filter)
      lookUps.push([(limit) => (filter.oneOf.length <= limit ? new Set(filter.oneOf.map(String)) : undefined)]);
  }
  for (let limit = lookUps.length > 1 ? WIDENING : most; ; limit *= WIDENING) {
    for (const [lookUp, index] of lookUps) {
      const ids = lookUp(Math.min(limit, most));
      if (ids) return { ids, index };
    }
    if (limit >= most) return undefined;
  }
}

export function indexesFor<D extends TypeKey>(definitions: readonly D[], objectType: ObjectType, type: string): D[] {
  return definitions.filter((definition) => definition.objectType === objectType && definition.type === type);
}
