import type { Engine } from '@strolch/engine/internal';
import type { StrolchAgent } from '../agent.js';
import type { Clock } from '../clock.js';
import type { Logger } from '../logger.js';
import type { Realm } from '../realm/realm.js';
import type { RealmSettings } from '../realm/settings.js';
import type { Locks } from './locks.js';
import type { OpenReaders } from './open-readers.js';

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
  readonly agent: StrolchAgent;
  readonly realm: Realm;
  readonly settings: RealmSettings;
  readonly engine: Engine;
  readonly locks: Locks;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly statistics: RealmStatistics;
  readonly open: OpenReaders;
}
