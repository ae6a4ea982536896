// What a package needs to give realms a store.
export { BatchRejectedError, compareCodePoints, isIndexFor, MissingRowError, supersededBy } from '@strolch/engine';
export type {
  Archive,
  Batch,
  Change,
  Cluster,
  Commit,
  Head,
  InitializeOptions,
  Reading,
  RealmStore,
  Recovery,
  ScanQuery,
  Seed,
} from '@strolch/engine';
export { PersistenceHandler } from './components/persistence-handler.js';
