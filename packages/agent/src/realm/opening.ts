import type { RealmStore, Seed } from '@strolch/engine';
import type { Source } from '@strolch/engine/internal';
import type { RootElement } from '@strolch/model';
import type { ModelFile } from './model-file.js';
import type { RealmSettings } from './settings.js';

export type SeedSource = () => AsyncIterable<Seed> | Iterable<Seed>;

/** What a realm starts from: its store, which is filled from the model file if it is new, or that file. */
export async function sourceOf(
  file: ModelFile | undefined,
  settings: RealmSettings,
  store: RealmStore | undefined,
  underRules: <T>(seed: SeedSource, fill: (seed: SeedSource) => Promise<T>) => Promise<T>,
): Promise<Source> {
  const seed: SeedSource = () => file?.read() ?? [];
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
