// For the other Strolch packages, not for applications.
export { dataOf } from './conditions/condition.js';
export { isSelfContained, relationsOf } from './data.js';
export type { BoundData, ConditionData, Literal, SourceData, TestData } from './data.js';
export { filtersOf } from './filters/derivation.js';
export { FLOAT_TEXTS, joinRanges, type RangeFilter } from './filters/ranges.js';
export { matcherOf, type Matcher } from './matching/matcher.js';
export type { Related } from './matching/readers.js';
export { FirstElements, sortValueBy, sortValueOf, type SortKey, type SortValue } from './ordering.js';
export type { Magnitude } from './values.js';
