import { RealmHandler, type Realm, type StrolchAgent } from '@strolch/agent';
import { firstContentOf, underRules } from '@strolch/agent/internal';
import type { Seed } from '@strolch/agent/store';
import type { RootElement } from '@strolch/model';
import type { RealmOptions } from './options.js';
import { realmOf, withAgent } from './runtime/open.js';
import { writeTellingLosses } from './terminal/java-losses.js';
import { countOf, printOrSave, tell } from './terminal/output.js';
import { withProgress } from './terminal/progress.js';

export interface ExportOptions extends RealmOptions {
  readonly out?: string | undefined;
}

export function exportRealm(runtime: string, options: ExportOptions): Promise<void> {
  return withAgent(runtime, options, async (agent) => {
    const realm = realmOf(agent, options.realm);
    let count = 0;
    await withProgress('Exporting', (advance) => {
      async function* counted(): AsyncGenerator<RootElement> {
        for await (const elements of elementsOf(agent, realm)) {
          count += elements.length;
          advance(elements.length);
          yield* elements;
        }
      }
      return printOrSave(writeTellingLosses(counted()), options.out);
    });
    if (options.out !== undefined) tell(`Exported ${countOf(count, 'element')} to ${options.out}.`);
  });
}

async function* elementsOf(agent: StrolchAgent, realm: Realm): AsyncGenerator<readonly RootElement[]> {
  const handler = agent.getComponent(RealmHandler).persistenceHandlerOf(realm);
  if (!handler)
    tell(`warning: The realm ${realm.name} is ${realm.mode} and has no store. This is what it starts with.`);
  for await (const { elements } of handler?.readStore(realm.name) ?? (await startingContentOf(realm))) {
    // A store gives its elements before their past.
    if (!elements) return;
    yield elements;
  }
}

function startingContentOf(realm: Realm): Promise<Seed[]> {
  return underRules(
    realm,
    () => firstContentOf(realm),
    async (seed) => {
      const parts: Seed[] = [];
      for await (const part of seed()) parts.push(part);
      return parts;
    },
  );
}
