// For the other Strolch packages, not for applications.
export { dataOf } from './conditions/condition.js';
export { textQueryOf } from './conditions/text-query.js';
export {
  conjunctionOf,
  conjunctsOf,
  isOwnValue,
  isSelfContained,
  nameOf,
  relatedSourcesOf,
  toOperand,
} from './data.js';
export type {
  BoundData,
  ConditionData,
  Literal,
  ParameterSource,
  PathStep,
  RelatedSource,
  SourceData,
  TestData,
  TypeKey,
} from './data.js';
export { Catalog, type Incoming } from './fields/catalog.js';
export { Scope, type Outgoing, type RowsField, type ScopeField, type ValueField } from './fields/scope.js';
export { filtersOf } from './filters/derivation.js';
export { FLOAT_TEXTS, joinRanges, type RangeFilter } from './filters/ranges.js';
export type { FilterContext } from './language/checking.js';
export type { Names, Passage, Viewer } from './language/names.js';
export { fieldIn, namesFor, orderIn, pathOf } from './language/paths.js';
export type { Name } from './language/syntax.js';
export { matcherOf, type Matcher } from './matching/matcher.js';
export { predicateOf, type Predicate, type Test } from './matching/predicates.js';
export { readerOf, type Related, type ValueReader } from './matching/readers.js';
export { BY_ID, comesAfter, FirstElements, placeOf, sortKeysOf, sortValueBy, sortValueOf } from './ordering.js';
export type { OrderKey, Place, SortKey, SortValue } from './ordering.js';
export { sortKeyOf } from './text/folding.js';
export { requiredWordsOf, type RequiredWords } from './filters/required-words.js';
export { conditionFor } from './typed/building.js';
export { coerce, isText, itemTypeOf, magnitudeOf, type Magnitude, type ValueType } from './values.js';
