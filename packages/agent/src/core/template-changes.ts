// Brings the templates of a realm in line with those that its application has. The commit does the same for their elements.
import { createHash } from 'node:crypto';
import { ConfigurationError, StrolchError } from '@strolch/errors';
import { PARAMETERS, type RootElement } from '@strolch/model';
import { copyParameters, fieldsText } from '@strolch/model/internal';
import { OWN_CERTIFICATE } from '../realm/own-certificate.js';
import type { ReadTransaction } from './read-transaction.js';
import type { Realm } from './realm.js';
import type { Transaction } from './transaction.js';

export interface TemplateChange {
  readonly stored: RootElement | undefined;
  readonly wanted: RootElement;
  /** The store is shared, and has a later definition than this one. So it is left as it is. */
  readonly isOutdated: boolean;
}

const REMEMBERED_DEFINITIONS = 50;

const WAYS_OUT =
  'Nothing was changed. Correct these elements while the former definitions run, or loosen the rule. ' +
  'A new field that is required needs a default, and one whose type cannot change needs a new id.';

/** Reads only the templates. */
export async function findTemplateChanges(
  tx: ReadTransaction,
  templates: readonly RootElement[],
): Promise<TemplateChange[]> {
  const found = await tx.getAll(templates);
  return templates.flatMap((wanted, at) => {
    const stored = found[at];
    if (stored && stored.name === wanted.name && fieldsText(stored) === fieldsText(wanted)) return [];
    return [{ stored, wanted, isOutdated: tx.realm.isShared && replacedBy(stored).includes(fingerprintOf(wanted)) }];
  });
}

/** A definition says nothing of policies, timed states and steps, so those of the stored template stay. */
export async function writeTemplates(tx: Transaction, templates: readonly RootElement[]): Promise<TemplateChange[]> {
  tx._defineTemplates();
  const changes = await findTemplateChanges(tx, templates);
  for (const { stored, wanted } of changes.filter(({ isOutdated }) => !isOutdated)) {
    const template = (stored ?? wanted).getClone(true);
    template.name = wanted.name;
    copyParameters(template, stored ? withPredecessor(wanted, stored) : wanted);
    tx.addOrUpdate(template);
  }
  return changes;
}

/** In one transaction, and in none if nothing differs. */
export async function applyTemplates(realm: Realm, templates: readonly RootElement[]): Promise<TemplateChange[]> {
  const options = { action: 'strolch.ApplyTemplates' };
  const read = (tx: ReadTransaction): Promise<TemplateChange[]> => (
    tx.suppressAudits(),
    findTemplateChanges(tx, templates)
  );
  const changes = await realm.read(OWN_CERTIFICATE, read, options);
  if (changes.every(({ isOutdated }) => isOutdated)) return changes;
  try {
    return await realm.transaction(OWN_CERTIFICATE, (tx) => writeTemplates(tx, templates), options);
  } catch (error) {
    throw explained(error, `The data of the realm ${realm.name} does not keep the rules of its templates.`, WAYS_OUT);
  }
}

/** Tells the people who start an agent of broken rules. Other errors pass unchanged. */
export function explained(cause: unknown, what: string, wayOut: string): unknown {
  if (!(cause instanceof StrolchError) || !cause.violations) return cause;
  return new ConfigurationError(`${what} ${cause.message} ${wayOut}`, { cause, violations: cause.violations });
}

/** The template remembers the definitions before it, so that an agent can tell that its own is one of them. */
function withPredecessor(wanted: RootElement, stored: RootElement): RootElement {
  const template = wanted.getClone();
  const own = fingerprintOf(wanted);
  const replaces = [...replacedBy(stored), fingerprintOf(stored)]
    .filter((earlier) => earlier !== own)
    .slice(-REMEMBERED_DEFINITIONS);
  for (const { id } of wanted.parameterBags) template.removeParameterBag(id);
  for (const bag of wanted.parameterBags)
    template.addParameterBag(
      bag.id === PARAMETERS ? { ...bag.toInit(), rules: { ...bag.rules, replaces } } : bag.toInit(),
    );
  return template;
}

function replacedBy(template: RootElement | undefined): readonly string[] {
  return template?.getParameterBag(PARAMETERS)?.rules.replaces ?? [];
}

function fingerprintOf(template: RootElement): string {
  return createHash('sha256').update(template.name).update(fieldsText(template)).digest('hex').slice(0, 12);
}
