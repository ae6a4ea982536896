import type { Commit } from '@strolch/engine';
import { Version, type RootElement, type TemplateDefinition } from '@strolch/model';
import { AGENT_USER } from '@strolch/privilege/internal';
import { INDEX_TYPE } from '../realm/indexes.js';
import type { Realm } from './realm.js';

export interface StageOptions {
  /** Defaults to those of the realm. */
  readonly definitions?: readonly TemplateDefinition[] | undefined;
  readonly onCommit?: ((commit: Commit) => void) | undefined;
}

/** For an element that the agent itself has made. */
export function firstVersionIn(realm: Realm): Version {
  return Version.of({ version: 0, createdBy: AGENT_USER, created: realm._agent.clock.now() });
}

/** Runs work on a realm like this one that holds the elements in memory, unjudged, and is thrown away afterwards. */
export async function withStage<T>(
  realm: Realm,
  elements: readonly RootElement[],
  work: (stage: Realm) => Promise<T>,
  { definitions, onCommit }: StageOptions = {},
): Promise<T> {
  const version = firstVersionIn(realm);
  const content = elements
    .filter(({ objectType, type }) => objectType !== 'Resource' || type !== INDEX_TYPE)
    .map((element) => (element.version ? element : Object.assign(element.getClone(), { version })).freeze());
  const stage = realm._createStage(content, definitions);
  await stage._start(undefined, onCommit);
  try {
    return await work(stage);
  } finally {
    await stage._stop();
  }
}
