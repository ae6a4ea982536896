export { ProjectionApi, type ProjectionAnswer, type ProjectionApiOptions, type ProjectionRequest } from './api.js';
export { eachEntry } from './batch.js';
export * as t from './builders.js';
export type { Input, Output, Selected } from './inference.js';
export { PROJECTION_LIMITS, type ProjectionLimits } from './limits.js';
export { createOperation, deleteOperation, readOperation, updateOperation } from './operations.js';
export type { Call, DeleteCall, Operation, OperationKind, ProjectionResources, WriteCall } from './operations.js';
export { projections, refuseBadUrl } from './plugin.js';
export { ProjectionError } from './refusal.js';
export { Failure, WithMeta } from './results.js';
export type {
  EntityType,
  KeyRule,
  ListType,
  MapType,
  ModelType,
  PrimitiveType,
  RecordType,
  SchemaType,
} from './schema.js';
export type { EntitySelection, ListSelection, MapSelection, PrimitiveSelection } from './selection.js';
export type { RecordSelection, Selection } from './selection.js';
export { parseProjection } from './url/parser.js';
export { printProjection } from './url/printer.js';

// What the types above are built from. A program seldom needs to name these.
export type { InputItem, InputMembers, IsGiven, IsRequired, KeysOf, Marked, MetaOf } from './inference.js';
export type { OutputData, OutputMembers, ParamsOf, SelectedMembers } from './inference.js';
export type { OperationDeclaration } from './operations.js';
export type { Marks, Members, ModelMarks, PrimitiveName, PrimitiveValues, Tags } from './schema.js';
export type { MetaSelection, ModelTypeSelection, Params, SelectionBase, Selections } from './selection.js';
