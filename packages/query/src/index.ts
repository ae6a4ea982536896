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
export { textQuery, wordsOf } from './conditions/text-query.js';
export type { Filter, FilterField, TextRange } from './filters/filter.js';
export type { Operand } from './values.js';
