// Brings the templates of a realm in line with those that its application has. The commit does the same for their elements.
import { CHANGES_PER_TURN, KeyMap, letRequestsIn } from '@strolch/engine/internal';
import { ConfigurationError, StrolchError } from '@strolch/errors';
import { hasRules, TEMPLATE, type RootElement } from '@strolch/model';
import type { Logger } from '../logger.js';
import type { ModelFile } from '../realm/model-file.js';
import { OWN_CERTIFICATE } from '../realm/own-certificate.js';
import { Violations } from '../rules/violations.js';
import { alignParameter, lossAt, newParametersOf } from '../templates/alignment.js';
import { continued, hasBeenReplaced, lineageKeyOf, withPredecessor } from '../templates/succession.js';
import { matches, wantedOf, withFieldsOf, type Wanted } from '../templates/wanted.js';
import type { ReadTransaction } from './read-transaction.js';
import type { Realm } from './realm.js';
import { findDrift } from './template-drift.js';
import type { Transaction } from './transaction.js';

export interface TemplateChange {
  readonly stored: RootElement | undefined;
  readonly wanted: Wanted;
  readonly lineage: RootElement | undefined;
  /** The store is shared, and has a later form than this one. So it is left as it is. */
  readonly isOutdated: boolean;
}

const OPTIONS = { action: 'strolch.ApplyTemplates' };

const WAYS_OUT =
  'Nothing was changed. Correct these elements while the former templates run, or loosen the rule. ' +
  'A new field that is required needs a default, and one whose type cannot change needs a new id. ' +
  'The command strolch diff lists them.';

/** What a start does: one transaction, and none if nothing differs. A realm without a store has no `file` to heed. */
export async function applyTemplates(realm: Realm, file: ModelFile | undefined, logger: Logger): Promise<void> {
  const filed = await file?.refresh().catch((error: unknown) => {
    if (realm.settings.followsModelFile || !(error instanceof StrolchError)) throw error;
    logger.warn(`The store of the realm ${realm.name} could not be compared with its model file. ${error.message}`);
    return undefined;
  });
  const wanted = wantedBy(realm, filed);
  if (wanted.length === 0 && !filed) return;
  const read = async (tx: ReadTransaction): Promise<TemplateChange[]> => {
    tx.suppressAudits();
    for (const { message } of filed ? await findDrift(tx, wanted, filed) : [])
      logger.warn(`In the store of ${realm.name}: ${message}`);
    return findTemplateChanges(tx, wanted);
  };
  let changes = await realm.read(OWN_CERTIFICATE, read, OPTIONS);
  try {
    if (changes.some(({ isOutdated }) => !isOutdated))
      changes = await realm.transaction(OWN_CERTIFICATE, (tx) => writeTemplates(tx, wanted), OPTIONS);
  } catch (error) {
    throw explained(error, `The data of the realm ${realm.name} does not keep the rules of its templates.`, WAYS_OUT);
  }
  for (const change of changes) {
    const { element, isDefined } = change.wanted;
    const what = `${element.locator} of the realm ${realm.name}`;
    if (change.isOutdated) logger.warn(`The stored ${what} is newer than this agent's, and stays. ${wayBack(change)}`);
    else logger.info(`${what} has been brought in line with ${isDefined ? 'its definition' : 'the model file'}`);
  }
}

/** As a start would, but along with what else the transaction writes. */
export async function applyTemplatesIn(tx: Transaction): Promise<void> {
  await writeTemplates(tx, [...(await ownedTemplatesOf(tx.realm)).values()]);
}

/** The templates and reports that are defined in code, or followed from the model file. */
export async function ownedTemplatesOf(realm: Realm): Promise<KeyMap<Wanted>> {
  const filed = realm.settings.followsModelFile ? await realm._modelFile?.templates() : undefined;
  const owned = new KeyMap<Wanted>();
  for (const wanted of wantedBy(realm, filed)) owned.set(wanted.element, wanted);
  return owned;
}

export function wantedBy(realm: Realm, filed: readonly RootElement[] = []): Wanted[] {
  const defined = realm._definitions.map(({ template }) => template);
  return wantedOf(defined, realm.settings.followsModelFile ? filed : []);
}

/** Reads only the templates. */
export async function findTemplateChanges(
  tx: ReadTransaction,
  all: readonly Wanted[],
  isShared = tx.realm.isShared,
): Promise<TemplateChange[]> {
  const found = await tx.getAll(all.map(({ element }) => element));
  const changes: TemplateChange[] = [];
  for (const [at, wanted] of all.entries()) {
    const stored = found[at];
    if (stored && matches(stored, wanted)) continue;
    const [lineage] = isShared && wanted.isFollowed ? await tx.getAll([lineageKeyOf(wanted.element)]) : [];
    changes.push({
      stored,
      wanted,
      lineage,
      isOutdated: isShared && !!stored && hasBeenReplaced(wanted, stored, lineage),
    });
  }
  return changes;
}

export async function writeTemplates(
  tx: Transaction,
  all: readonly Wanted[],
  isShared = tx.realm.isShared,
): Promise<TemplateChange[]> {
  tx._defineTemplates();
  const changes = await findTemplateChanges(tx, all, isShared);
  const losses = new Violations();
  for (const change of changes.filter(({ isOutdated }) => !isOutdated)) {
    const { stored, wanted, lineage } = change;
    const element = successorIn(change);
    tx.addOrUpdate(element);
    if (isShared && stored && wanted.isFollowed) tx.addOrUpdate(continued(lineage, stored, element));
    if (element.type === TEMPLATE && element.id !== TEMPLATE && !hasRules(wanted.element))
      await alignElements(tx, element, stored, losses);
  }
  losses.throwAny();
  return changes;
}

/** A definition says nothing of policies, timed states and steps, so those of the stored template stay. */
export function successorIn({ stored, wanted: { element, isDefined, isFollowed } }: TemplateChange): RootElement {
  if (!stored || !isDefined) return element.getClone();
  return withFieldsOf(withPredecessor(element, stored), isFollowed ? element : stored);
}

export function wayBack({ wanted }: TemplateChange): string {
  return `To go back on purpose, ${wanted.isDefined ? 'raise its revision' : 'make it differ from its earlier form, as by a new Name'}.`;
}

/** Tells the people who start an agent of broken rules. Other errors pass unchanged. */
export function explained(cause: unknown, what: string, wayOut: string): unknown {
  if (!(cause instanceof StrolchError) || !cause.violations) return cause;
  return new ConfigurationError(`${what} ${cause.message} ${wayOut}`, { cause, violations: cause.violations });
}

/** The commit does nothing for a template without rules. What an element has made of an unchanged parameter stays. */
async function alignElements(
  tx: Transaction,
  template: RootElement,
  former: RootElement | undefined,
  losses: Violations,
): Promise<void> {
  const parameters = newParametersOf(template, former);
  if (parameters.length === 0) return;
  const aligned: RootElement[] = [];
  for await (const element of tx.stream(template.objectType, template.id)) {
    const lacking = parameters.filter(({ bagId, id, type }) => element.getParameter(bagId, id)?.type !== type);
    if (lacking.length === 0) continue;
    const copy = element.getClone(true);
    for (const parameter of lacking)
      if (!alignParameter(copy, template, parameter.bagId, parameter.id)) losses.add(lossAt(element, parameter));
    if (aligned.push(copy) % CHANGES_PER_TURN === 0) await letRequestsIn();
  }
  for (const element of aligned) tx.update(element);
}
