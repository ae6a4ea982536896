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
} from './engine/store-contract.js';
export { supersededBy } from './engine/memory-archive.js';
export { isIndexFor } from './engine/parameter-index.js';
export { compareCodePoints } from './engine/key-map.js';
