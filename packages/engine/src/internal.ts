// For the other Strolch packages, not for applications.
export type { Gate } from './commits/gate.js';
export { changesRules, type Range, type ReadSet } from './commits/read-set.js';
export { Engine, type EngineOptions, type Source } from './engine.js';
export { ParameterIndex } from './indexes/parameter-index.js';
export { describeKey, isLabel, KeyMap } from './keys.js';
export { MemorySnapshot } from './snapshots/memory-snapshot.js';
export type { Records } from './snapshots/records.js';
export { RetryableConflict, type Batches, type MaybePromise, type Snapshot } from './snapshots/snapshot.js';
export { LinksAhead } from './snapshots/timeline.js';
export { pagesOf } from './store/reading.js';
export { Overlays, type Overlay } from './tables/overlay.js';
export type { EngineClock } from './time/clock.js';
export { PROCESS_CLOCK } from './time/process-clock.js';
export { CHANGES_PER_TURN, letRequestsIn, Turn } from './time/turn.js';
export { BURST_FACTOR, type WaitLimits } from './time/waiting-line.js';
