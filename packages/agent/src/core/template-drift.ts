import { KeyMap } from '@strolch/engine/internal';
import { OBJECT_TYPES, PARAMETERS, TEMPLATE, type RootElement } from '@strolch/model';
import { realmKey } from '../realm/settings.js';
import { differencesOf, summaryOf, type Difference } from '../templates/differences.js';
import { withFieldsOf, type Wanted } from '../templates/wanted.js';
import type { ReadTransaction } from './read-transaction.js';

/** A difference between the store and the model file, or the definitions, that no start removes. */
export interface Drift {
  readonly locator: string;
  readonly kind: 'onlyInFile' | 'differsFromFile' | 'onlyInStore';
  /** From the stored element to the file's. */
  readonly differences: readonly Difference[];
  readonly message: string;
}

/** A report that only the store has is its users' own, and no difference. */
export async function findDrift(
  tx: ReadTransaction,
  wanted: readonly Wanted[],
  model: readonly RootElement[] | undefined,
): Promise<Drift[]> {
  const filed = model ?? [];
  const [owned, inFile] = [new KeyMap<Wanted>(), new KeyMap<RootElement>()];
  for (const one of wanted) owned.set(one.element, one);
  for (const element of filed) inFile.set(element, element);
  const remedy = `To take the file's at each start, set ${realmKey('followModelFile', tx.realm.name)} to true.`;
  const found = await tx.getAll(filed);
  const drift = filed.flatMap((element, at): Drift[] => {
    const [{ locator }, owner] = [element, owned.at(element)];
    if (owner?.isFollowed) return [];
    // Where there is a definition, only what it does not say can differ.
    const stored = owner ? withFieldsOf(owner.element, found[at] ?? owner.element) : found[at];
    const differences = differencesOf(stored, owner ? withFieldsOf(owner.element, element) : element);
    if (!stored)
      return [
        { locator, kind: 'onlyInFile', differences, message: `${locator} of the model file is missing. ${remedy}` },
      ];
    if (differences.length === 0) return [];
    const fields = [...new Set(differences.map(({ field }) => field || 'its order'))].join(', ');
    const message = `${locator} differs from that of the model file in ${fields}. By the file: ${summaryOf(differences)} ${remedy}`;
    return [{ locator, kind: 'differsFromFile', differences, message }];
  });
  for (const objectType of OBJECT_TYPES) {
    for await (const stored of tx.stream(objectType, TEMPLATE)) {
      const wasDefined = stored.getParameterBag(PARAMETERS)?.holds === 'Fields';
      if (inFile.at(stored) || owned.at(stored) || (!model && !wasDefined)) continue;
      const message = wasDefined
        ? `${stored.locator} has no definition here, and its rules still hold. Remove it, unless a newer agent defines it.`
        : `${stored.locator} is not in the model file. Add it there, or remove it from the store.`;
      drift.push({ locator: stored.locator, kind: 'onlyInStore', differences: [], message });
    }
  }
  return drift;
}
