// For the other Strolch packages, not for applications.
export type { Range, ReadSet } from './commits/read-set.js';
export { Engine } from './engine.js';
export { loadTables, pagesOf, tablesOf, type Loaded } from './following/loading.js';
export { ParameterIndex } from './indexes/parameter-index.js';
export { describeKey, KeyMap } from './keys.js';
export { isLabel, MemorySnapshot, type Batches, type MaybePromise, type Snapshot } from './snapshots/snapshot.js';
export { LinksAhead, sees } from './snapshots/timeline.js';
export type { Overrides } from './tables/table.js';
export { CHANGES_PER_TURN, letRequestsIn, Turn } from './time/turn.js';
