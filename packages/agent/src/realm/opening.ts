import { parse, resolve, sep } from 'node:path';
import type { RealmStore, Seed } from '@strolch/engine';
import type { Source } from '@strolch/engine/internal';
import { Version, type RootElement } from '@strolch/model';
import { streamModelFile } from '@strolch/model/node';
import { AGENT_USER } from '@strolch/privilege/internal';
import type { Clock } from '../clock.js';
import type { AgentPaths } from '../config/setup.js';
import { warningsTo, type Logger } from '../logger.js';
import type { RealmSettings } from './settings.js';

export type SeedSource = () => AsyncIterable<Seed> | Iterable<Seed>;

/** What a realm starts from: its store, which is filled from the model file if it is new, or that file. */
export async function sourceOf(
  agent: { readonly paths: AgentPaths; readonly clock: Clock },
  settings: RealmSettings,
  store: RealmStore | undefined,
  logger: Logger,
  underRules: <T>(seed: SeedSource, fill: (seed: SeedSource) => Promise<T>) => Promise<T>,
): Promise<Source> {
  async function* seed(): AsyncGenerator<{ elements: RootElement[] }> {
    if (settings.modelFile === undefined) return;
    const file = resolve(agent.paths.data, settings.modelFile);
    // The runtime's own model is trusted as its configuration is, and Java's test runtimes include their application's.
    const root = file.startsWith(agent.paths.data + sep) ? parse(file).root : undefined;
    const first = Version.of({ version: 0, createdBy: AGENT_USER, created: agent.clock.now() });
    let count = 0;
    for await (const batch of streamModelFile(file, { root, onWarning: warningsTo(logger) })) {
      for (const { element } of batch) {
        // An element that a file defines exists, whatever its version says.
        if (!element.version || element.version.deleted) element.version = first;
        element.freeze();
      }
      count += batch.length;
      yield { elements: batch.map(({ element }) => element) };
    }
    logger.info(`Read ${count} elements for the realm ${settings.name} from ${file}`);
  }

  if (!store) {
    return underRules(seed, async (parts) => {
      const batches: (readonly RootElement[])[] = [];
      for await (const { elements = [] } of parts()) batches.push(elements);
      return { elements: batches };
    });
  }
  await underRules(seed, (parts) => store.initialize(parts));
  return { store, cached: settings.mode === 'CACHED' };
}
