export { MODEL_LIMITS, type Found } from './checks.js';
export type { Accessors } from './elements/accessors.js';
export { Action, type ActionInit } from './elements/action.js';
export { Activity, type ActivityElement, type ActivityInit, type TimeOrdering } from './elements/activity.js';
export { PARAMETERS, type ParameterAt, type ParameterContainer } from './elements/container.js';
export type { Description, DescriptionInit } from './elements/description.js';
export { StrolchElement, StrolchRootElement, type ElementInit } from './elements/element.js';
export type {
  ActivityRelations,
  ActivityTypes,
  DeclaredRelations,
  DeclaredTypes,
  FieldsOf,
  Inferred,
  InputsOf,
  OrderRelations,
  OrderTypes,
  Relation,
  RelationName,
  RelationNamesOf,
  RelationOf,
  RelationsOf,
  ResourceRelations,
  ResourceTypes,
  TargetFor,
  TargetOf,
  TargetType,
  ToMany,
  ToOne,
  Typed,
} from './elements/fields.js';
export { asType, type AnyElement, type RootElement, type RootElements } from './elements/kinds.js';
export type { BagContent, BagTraits, ParameterTraits } from './elements/layout.js';
export { Order, type OrderInit } from './elements/order.js';
export type { ParameterBag, ParameterBagInit } from './elements/parameter-bag.js';
export type { Parameter, ParameterInit } from './elements/parameter.js';
export { RELATIONS, type RelationContainer } from './elements/relations.js';
export { Resource } from './elements/resource.js';
export type { OnRemove, Rules } from './elements/rules.js';
export type { TimedState, TimedStateInit, TimePoint } from './elements/timed-state.js';
export { toFlatJson, toFullJson, type JsonOptions, type JsonPart } from './elements/to-json.js';
export { invertChange, type ValueChange } from './elements/value-change.js';
export type { Locatable } from './find.js';
export { newId } from './ids.js';
export type { JsonObject } from './json-object.js';
export { fillFromFlatJson, type FlatInputOptions } from './json/from-flat-json.js';
export { fromFullJson } from './json/from-full-json.js';
export { toJsonSchema, type JsonSchemaOptions } from './json/schema.js';
export { parseJson, stringifyJson } from './json/text.js';
export {
  OBJECT_TYPES,
  parseLocator,
  toLocator,
  type ElementKey,
  type ObjectType,
  type ParsedLocator,
} from './locator.js';
export { canChangeState, isInPhase, parseState, STATES, type Phase, type State } from './state.js';
export {
  defineTemplate,
  type DefinedRelation,
  type ElementOf,
  type HostTransaction,
  type InferredFrom,
  type NewElementOf,
  type NewHeaders,
  type TemplateDefinition,
  type TemplateHost,
  type TemplateOptions,
} from './templates/define.js';
export { field } from './templates/field.js';
export type {
  Field,
  FieldMakers,
  FieldOptions,
  Fields,
  FieldTarget,
  InputValuesOf,
  LengthOptions,
  ListMaker,
  NewValuesOf,
  Presence,
  PresenceOf,
  RangeOptions,
  RelationField,
  RelationOptions,
  RowsField,
  TargetKey,
  TextOptions,
  UniqueOptions,
  ValueMaker,
  ValueOptions,
  ValuesOf,
} from './templates/field.js';
export { fromTemplate, hasRules, TEMPLATE } from './templates/from-template.js';
export { formatValue, PARAMETER_TYPES, parseValue } from './values/codecs.js';
export { Day } from './values/day.js';
export { Decimal, type DecimalInput, type Rounding } from './values/decimal.js';
export { Duration, type DurationParts } from './values/duration.js';
export type {
  ParameterType,
  ParameterValue,
  ParameterValues,
  TimedType,
  TimedValue,
  TimedValues,
} from './values/types.js';
export { Version, type VersionInit, type VersionJson } from './version.js';
export { parseModelXml, streamModelXml, type ModelXmlOptions, type ParsedElement } from './xml/model-parser.js';
export { toModelXml, toXml, writeModelXml } from './xml/to-xml.js';
