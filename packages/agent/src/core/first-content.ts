// What a new store is filled with does not pass a commit. So where there are rules, it first passes one in memory.
import type { Seed } from '@strolch/engine';
import { KeyMap } from '@strolch/engine/internal';
import { hasRules, OBJECT_TYPES, type RootElement } from '@strolch/model';
import type { SeedSource } from '../realm/opening.js';
import { OWN_CERTIFICATE } from '../realm/own-certificate.js';
import { wantedOf } from '../templates/wanted.js';
import type { Realm } from './realm.js';
import { firstVersionIn, withStage } from './stage.js';
import { explained, writeTemplates } from './template-changes.js';
import type { Transaction } from './transaction.js';

const PART = 1000;

/** By this action, a `beforeCommit` can tell elements that arrive with their effects on others from new ones. */
export const AS_IMPORT = { action: 'strolch import' } as const;

/**
 * Calls `fill` with the seed as the rules leave it. One without rules streams through. If one turns out to have some,
 * `fill` is broken off, which must store nothing, and is called again.
 */
export async function fillUnderRules<T>(
  realm: Realm,
  templates: readonly RootElement[],
  seed: SeedSource,
  fill: (seed: SeedSource) => Promise<T>,
): Promise<T> {
  let metRules = templates.length > 0;
  async function* untilRules(): AsyncGenerator<Seed> {
    for await (const part of seed()) {
      if ((metRules = part.elements?.some(hasRules) === true)) throw new Error('The first content has rules.');
      yield part;
    }
  }
  try {
    if (!metRules) return await fill(untilRules);
  } catch (error) {
    if (!metRules) throw error;
  }
  return fill(() => staged(realm, templates, seed));
}

async function* staged(realm: Realm, templates: readonly RootElement[], seed: SeedSource): AsyncGenerator<Seed> {
  const given = new KeyMap<RootElement>();
  for await (const { elements = [], ...past } of seed()) {
    for (const element of elements) given.set(element, element);
    if (past.history ?? past.audits) yield past;
  }
  const elements: RootElement[] = [];
  async function judge(stage: Realm): Promise<void> {
    const addAll = async (tx: Transaction): Promise<void> => {
      for (const element of given.values()) tx.add(element.getClone());
      await writeTemplates(tx, wantedOf(templates, []));
    };
    await stage.transaction(OWN_CERTIFICATE, addAll, AS_IMPORT);
    await stage.read(OWN_CERTIFICATE, async (tx) => {
      const first = firstVersionIn(realm);
      for (const objectType of OBJECT_TYPES) {
        for await (const element of tx.stream(objectType)) {
          const copy = element.getClone();
          copy.version = given.at(element)?.version ?? first;
          elements.push(copy.freeze());
        }
      }
    });
  }
  await withStage(realm, [], judge).catch((error: unknown) => {
    throw explained(
      error,
      `The first content of the realm ${realm.name} does not keep the rules of its templates.`,
      'Nothing was stored.',
    );
  });
  for (let start = 0; start < elements.length; start += PART) yield { elements: elements.slice(start, start + PART) };
}
