// For the other Strolch packages, not for applications.
export { flatKeyIn } from './elements/flat-keys.js';
export type { BagHeader, BagLayout, ParameterDescription, Slot } from './elements/layout.js';
export { referencedKeys, targetOf, type RelationTarget } from './elements/relations.js';
export { Faults } from './elements/slot-values.js';
export { watchOnce } from './elements/watching.js';
export { findInElement } from './find.js';
export { fillOwnValues, settableKeysOf } from './json/from-flat-json.js';
export { parseValueInput } from './json/json-value.js';
export { ParameterLookup, rawValuesOf } from './parameter-lookup.js';
export { RowLookup } from './row-lookup.js';
export { encodeValue } from './storage.js';
export { textsOf } from './texts.js';
export type { HeldValue, RawValue } from './values/types.js';
export { isTemplateDefinition, withTargets } from './templates/define.js';
export { fillNew } from './templates/filling.js';
export { fitToSchema } from './templates/fitting.js';
export * from './templates/holdings.js';
export { isPlainUpdate, violationAt, violationsIn } from './templates/judging.js';
export {
  KEYS,
  Schema,
  type Reference,
  type SchemaBag,
  type SchemaField,
  type SchemaKey,
  type Uniqueness,
} from './templates/schema.js';
export { isBlank, type Breach, type Check } from './templates/value-rules.js';
export type { Numbering } from './templates/numbering.js';
export { expose, type Codec } from './values/codecs.js';
export type { Warn } from './values/numbers.js';
export { convertValue } from './values/conversion.js';
export { exactNumberOf } from './values/decimal.js';
export { heapLimit } from '@strolch/xml/internal';
