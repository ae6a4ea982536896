// For the other Strolch packages, not for applications.
export { referencedKeys, targetOf, type RelationTarget } from './elements/relations.js';
export { watchOnce } from './elements/watching.js';
export { findInElement } from './find.js';
export { fillOwnValues, settableKeysOf } from './json/from-flat-json.js';
export { parseValueInput } from './json/json-value.js';
export { ParameterLookup, rawValuesOf } from './parameter-lookup.js';
export { encodeValue } from './storage.js';
export type { RawValue } from './values/types.js';
