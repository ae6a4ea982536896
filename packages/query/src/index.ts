export { allOf, anyOf, predicate, type Condition } from './conditions/condition.js';
export type { Expression, Operands, ValueRange } from './conditions/expression.js';
export {
  date,
  extract,
  id,
  name,
  param,
  paramNull,
  paramOnBagType,
  relation,
  relationName,
  relationNull,
  relationParam,
  state,
} from './conditions/expressions.js';
export { textQuery, textSearch, wordsOf } from './conditions/text-query.js';
export type { Filter, FilterField, TextRange } from './filters/filter.js';
export { checkFilter, type FilterOptions } from './language/checking.js';
export type { Caller } from './language/operands.js';
export { printFilter } from './language/printer.js';
export { FILTER_LIMITS } from './language/syntax.js';
export { filter, parseFilter, type FilterValue, type TextFilter } from './language/text-filter.js';
export { compareText, foldCase, foldText } from './text/folding.js';
export { referredBy, type RelationPath } from './typed/building.js';
export type * from './typed/fields.js';
export type { Operand } from './values.js';
