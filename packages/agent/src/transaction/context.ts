import type { Engine } from '@strolch/engine/internal';
import type { Clock } from '../clock.js';
import type { Logger } from '../logger.js';
import type { RealmCatalog } from '../realm/catalog.js';
import type { RealmRules } from '../realm/rulebook.js';
import type { RealmSettings } from '../realm/settings.js';
import type { Locks } from './locks.js';
import type { OpenTransactions } from './open-transactions.js';
import type { Births } from './versions.js';

/** Counts since the realm was created. */
export interface RealmStatistics {
  reads: number;
  commits: number;
  rollbacks: number;
  retries: number;
  /** Durable writes, each of one or more commits. */
  batches: number;
  /** The time that the store took for them. */
  batchMillis: number;
}

/** What transactions need from their realm while it runs. */
export interface RealmContext {
  readonly settings: RealmSettings;
  readonly engine: Engine;
  readonly rules: RealmRules;
  readonly catalog: RealmCatalog;
  readonly locks: Locks;
  readonly births: Births;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly statistics: RealmStatistics;
  readonly open: OpenTransactions;
}
