import { RealmHandler, type Realm, type StrolchAgent, type Transaction } from '@strolch/agent';
import { applyTemplatesIn, AS_IMPORT, firstContentOf, underRules, type SeedSource } from '@strolch/agent/internal';
import type { RealmStore, Seed } from '@strolch/agent/store';
import { AlreadyExistsError, ConfigurationError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import { importModelCommand } from '@strolch/service';
import { findSource, type Source } from './import-sources.js';
import type { RealmOptions } from './options.js';
import { realmOf, withAgent } from './runtime/open.js';
import { Tally, type Parts } from './tally.js';
import { countOf, tell, warn } from './terminal/output.js';
import { withProgress } from './terminal/progress.js';

export interface ImportOptions extends RealmOptions {
  readonly merge?: boolean | undefined;
  readonly fromRealm?: string | undefined;
}

export function importInto(runtime: string, from: string, options: ImportOptions): Promise<void> {
  return withAgent(runtime, options, async (agent) => {
    const realm = realmOf(agent, options.realm);
    const source = await findSource(from, options.fromRealm ?? realm.name);
    const store = await agent.getComponent(RealmHandler).persistenceHandlerOf(realm)?.openStore(realm.name);
    if (!store) {
      throw new ConfigurationError(
        `The realm ${realm.name} is kept in memory, so an import would be lost. Make it CACHED, with a persistence handler.`,
      );
    }
    const seed: SeedSource = () =>
      source.isStore ? source.read() : withFirstContent(source.read(), firstContentOf(realm));
    const fillStore = (parts: SeedSource): Promise<Tally | undefined> => fill(store, parts, source.isStore);
    const tally = await (source.isBackup ? fillStore(seed) : underRules(realm, seed, fillStore)).finally(() =>
      store.close(),
    );
    if (tally) return tell(`Imported ${tally.describe()} into the realm ${realm.name}.`);
    if (!source.isStore || options.merge) return merge(agent, realm, source);
    throw new AlreadyExistsError(
      `The realm ${realm.name} has been started on ${store.description} before, so nothing was imported. Point it at a ` +
        'new file, folder or database, or use --merge to add and replace elements without their history and audits.',
    );
  });
}

/** Gives undefined unless the store was new, and took the content. */
async function fill(store: RealmStore, parts: SeedSource, importing: boolean): Promise<Tally | undefined> {
  let tally: Tally | undefined;
  const filled = await withProgress(
    'Importing',
    (advance) => store.initialize(() => (tally = new Tally()).count(parts(), advance), { importing }),
    'records',
  );
  return filled ? tally : undefined;
}

/** A model file gives the same elements whether or not the realm has been started before. */
async function* withFirstContent(model: AsyncIterable<Seed>, first: Parts): AsyncGenerator<Seed> {
  const imported = new Set<string>();
  for await (const part of model) {
    for (const { locator } of part.elements ?? []) imported.add(locator);
    yield part;
  }
  for await (const { elements = [] } of first)
    yield { elements: elements.filter(({ locator }) => !imported.has(locator)) };
}

async function merge(agent: StrolchAgent, realm: Realm, source: Source): Promise<void> {
  const elements: RootElement[] = [];
  await withProgress('Reading', async (advance) => {
    for await (const part of source.read()) {
      for (const element of part.elements ?? []) elements.push(element);
      advance(part.elements?.length ?? 0);
    }
  });
  const command = importModelCommand(elements);
  // In one commit, so that the import is judged by the newest rules, and can bring the elements that they need.
  const work = async (tx: Transaction): Promise<void> => {
    tx.addCommand(command);
    await tx.flush();
    await applyTemplatesIn(tx);
  };
  await withProgress('Importing', async () => {
    await agent.start();
    await agent.privileges.runAsAgent((certificate) => realm.transaction(certificate, work, AS_IMPORT));
  });
  command.warnings.forEach(warn);
  const { added, updated } = command.statistics;
  tell(`Added ${countOf(added, 'element')} to the realm ${realm.name}, and replaced ${updated.toLocaleString('en')}.`);
}
