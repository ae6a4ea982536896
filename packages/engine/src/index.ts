export type { Reload } from './following/follower.js';
export type { ReloadCause } from './snapshots/state.js';
export { compareCodePoints } from './keys.js';
export { isIndexFor } from './indexes/parameter-index.js';
export type {
  AccessType,
  Archive,
  Audit,
  AuditPage,
  AuditQuery,
  Batch,
  Change,
  Cluster,
  Commit,
  Head,
  IndexDefinition,
  InitializeOptions,
  LeadOptions,
  Reading,
  RealmStore,
  Recovery,
  ScanQuery,
  Seed,
} from './store/contract.js';
export { BatchRejectedError, MissingRowError } from './store/errors.js';
export { supersededBy } from './store/memory-archive.js';
