// What a package needs to give realms a store.
export { PersistenceHandler } from './components/persistence-handler.js';
export type {
  Archive,
  Batch,
  Change,
  Cluster,
  Commit,
  InitializeOptions,
  Reading,
  RealmStore,
  ScanQuery,
  Seed,
} from '@strolch/engine';
export { supersededBy } from '@strolch/engine';
export { isIndexFor } from '@strolch/engine';
export { compareCodePoints } from '@strolch/engine';
