import type { ReadTransaction } from '@strolch/agent';
import { differencesOf, isTemplateOrReport, modelTemplatesOf, ownedTemplatesOf } from '@strolch/agent/internal';
import { summaryOf } from '@strolch/agent/internal';
import { StrolchError, type Warning } from '@strolch/errors';
import type { RootElement } from '@strolch/model';

/**
 * Tells of the templates and reports that are stored as the model file has them, and that a migration would change. A
 * new store runs all old migrations after it has taken the newest file, and nothing says which of the two is newer.
 */
export async function findReplacedTemplates(tx: ReadTransaction, migrated: readonly RootElement[]): Promise<Warning[]> {
  const owned = await ownedTemplatesOf(tx.realm);
  const candidates = migrated.filter((element) => isTemplateOrReport(element) && !owned.at(element));
  if (candidates.length === 0) return [];
  const inFile = await modelTemplatesOf(tx.realm).catch((error: unknown) => {
    // The start has told of a file that cannot be read.
    if (!(error instanceof StrolchError)) throw error;
  });
  const found = await tx.getAll(candidates);
  return candidates.flatMap((element, at) => {
    const [stored, filed] = [found[at], inFile?.find(({ locator }) => locator === element.locator)];
    if (!stored || !filed || differencesOf(stored, filed).length > 0) return [];
    const differences = summaryOf(differencesOf(stored, element));
    if (!differences) return [];
    const remedy = "If the model file's is the newer one, set followModelFile on the realm.";
    return { message: `${element.locator} of the model file has been replaced by this one. ${differences} ${remedy}` };
  });
}
