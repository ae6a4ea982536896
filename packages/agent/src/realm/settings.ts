import type { IndexDefinition } from '@strolch/engine';
import type { WaitLimits } from '@strolch/engine/internal';
import { messageOf } from '@strolch/errors';
import type { Properties } from '../config/properties.js';
import { parseIndex } from './indexes.js';

export const DEFAULT_REALM = 'defaultRealm';

const MODES: readonly DataStoreMode[] = ['EMPTY', 'TRANSIENT', 'CACHED', 'TRANSACTIONAL'];

/**
 * `EMPTY` and `TRANSIENT` live in memory only, the second starting from a model file. `CACHED` is read from memory and
 * written through to a store. `TRANSACTIONAL` is read from the store too.
 */
export type DataStoreMode = 'EMPTY' | 'TRANSIENT' | 'CACHED' | 'TRANSACTIONAL';

export interface RealmSettings {
  readonly name: string;
  readonly mode: DataStoreMode;
  /** The first content of a TRANSIENT realm or of a new store. */
  readonly modelFile: string | undefined;
  /** Whether each start gives the store the templates and reports of that file. */
  readonly followsModelFile?: boolean | undefined;
  /** Beside those that the model declares. */
  readonly indexes: readonly IndexDefinition[];
  readonly versioning: boolean;
  readonly audit: boolean;
  readonly auditReads: boolean;
  readonly observers: boolean;
  readonly lockTimeoutMillis: number;
  readonly idleTimeoutMillis: number;
  /** How often a shared store is asked for the commits of other agents, in case a notification is lost. */
  readonly pollMillis: number;
  /** How many transactions may wait for one thing, such as the store, while it is slow. */
  readonly mostWaiting?: number | undefined;
  /** For how long they may. */
  readonly waitMillis?: number | undefined;
  /** A search that takes so long is logged. */
  readonly slowSearchMillis?: number | undefined;
}

const DEFAULT_LIMITS: WaitLimits = { mostWaiting: 10_000, waitMillis: 60_000 };

const UNIT_MILLIS = {
  NANOSECONDS: 1e-6,
  MICROSECONDS: 1e-3,
  MILLISECONDS: 1,
  SECONDS: 1e3,
  MINUTES: 6e4,
  HOURS: 36e5,
  DAYS: 864e5,
};
const LONGEST_TIMER = 2 ** 31 - 1;

/** As in Java, the default realm has the bare key, and any other the key with its name after a dot. */
export function realmKey(key: string, realm: string): string {
  return realm === DEFAULT_REALM ? key : `${key}.${realm}`;
}

export function readRealmSettings(properties: Properties, name: string): RealmSettings {
  const key = (bare: string): string => realmKey(bare, name);
  const mode = properties.getChoice(key('dataStoreMode'), MODES);
  const file =
    mode === 'TRANSIENT' ? properties.getString(key('dataStoreFile')) : properties.find(key('dataStoreFile'));
  const unit = properties.getChoice(
    key('tryLockTimeUnit'),
    Object.keys(UNIT_MILLIS) as (keyof typeof UNIT_MILLIS)[],
    'SECONDS',
  );
  const audit = properties.getBoolean(key('enableAuditTrail'), false);
  properties.ignore(key('txLoggingThresholdMs'));
  // Newer Java splits the audit trail's switch. Changes are audited here even without its part for them.
  const isOn = (bare: string): boolean => properties.find(key(bare)) !== undefined && properties.getBoolean(key(bare));
  const [modelAudits, auditsOnRead] = [isOn('enableModelAudits'), isOn('enableAuditsOnRead')];
  const follows = isOn('followModelFile');
  if (follows && file === undefined && mode !== 'EMPTY')
    throw properties.error(key('followModelFile'), `needs a file to follow. Name it in ${key('dataStoreFile')}`);
  return {
    name,
    mode,
    modelFile: mode === 'EMPTY' ? undefined : file?.replaceAll('\\', '/'),
    followsModelFile: follows,
    indexes: readIndexes(properties, key('indexes')),
    versioning: properties.getBoolean(key('enableVersioning'), false),
    audit,
    auditReads: properties.getBoolean(key('enableAuditTrailForRead'), modelAudits && auditsOnRead) && audit,
    observers: properties.getBoolean(key('enableObserverUpdates'), true),
    lockTimeoutMillis: Math.min(properties.getInteger(key('tryLockTime'), 10, 0) * UNIT_MILLIS[unit], LONGEST_TIMER),
    idleTimeoutMillis: Math.min(properties.getInteger(key('txIdleTimeoutMs'), 60_000, 10), LONGEST_TIMER),
    pollMillis: Math.min(properties.getInteger(key('pollIntervalMs'), 500, 10), LONGEST_TIMER),
    mostWaiting: properties.getInteger(key('txMaxWaiting'), DEFAULT_LIMITS.mostWaiting, 1),
    waitMillis: properties.getInteger(key('txWaitTimeoutMs'), DEFAULT_LIMITS.waitMillis, 10),
    slowSearchMillis: properties.getInteger(key('slowSearchMs'), 500, 0),
  };
}

export function limitsOf({ mostWaiting, waitMillis }: RealmSettings): WaitLimits {
  return {
    mostWaiting: mostWaiting ?? DEFAULT_LIMITS.mostWaiting,
    waitMillis: waitMillis ?? DEFAULT_LIMITS.waitMillis,
  };
}

function readIndexes(properties: Properties, key: string): IndexDefinition[] {
  try {
    return properties.find(key) === undefined ? [] : properties.getList(key).map(parseIndex);
  } catch (error) {
    throw properties.error(key, `is not valid: ${messageOf(error)}`);
  }
}
