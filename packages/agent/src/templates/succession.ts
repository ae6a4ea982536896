// How an agent on a shared store tells that what it wants has been there already, and was replaced by something newer.
import { createHash } from 'node:crypto';
import { PARAMETERS, Resource, type ElementKey, type RootElement } from '@strolch/model';
import { contentText, definitionText, type Wanted } from './wanted.js';

/**
 * A Resource of this type lists what an element of the model file has been, with the newest last. The element cannot
 * hold that itself, as a defined template does, since it would then have a rule.
 */
export const LINEAGE_TYPE = 'StrolchLineage';

const REMEMBERED = 50;

export function lineageKeyOf({ locator }: RootElement): ElementKey {
  return { objectType: 'Resource', type: LINEAGE_TYPE, id: fingerprintOf(locator) };
}

export function hasBeenReplaced(wanted: Wanted, stored: RootElement, lineage: RootElement | undefined): boolean {
  if (replacedBy(stored).includes(fingerprintOf(definitionText(wanted.element)))) return true;
  return (
    wanted.isFollowed &&
    formsIn(lineage)
      .slice(0, -1)
      .includes(fingerprintOf(contentText(wanted.element)))
  );
}

/** A writable copy of a defined template that remembers the definitions before it. */
export function withPredecessor(wanted: RootElement, stored: RootElement): RootElement {
  const template = wanted.getClone();
  const own = fingerprintOf(definitionText(wanted));
  const replaces = [...replacedBy(stored), fingerprintOf(definitionText(stored))]
    .filter((earlier) => earlier !== own)
    .slice(-REMEMBERED);
  for (const { id } of wanted.parameterBags) template.removeParameterBag(id);
  for (const bag of wanted.parameterBags)
    template.addParameterBag(
      bag.id === PARAMETERS ? { ...bag.toInit(), rules: { ...bag.rules, replaces } } : bag.toInit(),
    );
  return template;
}

/** The lineage once the wanted element has taken the place of the stored one. */
export function continued(lineage: RootElement | undefined, stored: RootElement, wanted: RootElement): Resource {
  const [former, own] = [fingerprintOf(contentText(stored)), fingerprintOf(contentText(wanted))];
  const earlier = new Set([...formsIn(lineage), former].filter((form) => form !== own));
  return new Resource({ id: lineageKeyOf(wanted).id, name: wanted.id, type: LINEAGE_TYPE }).setStringList('forms', [
    ...[...earlier].slice(-REMEMBERED),
    own,
  ]);
}

function formsIn(lineage: RootElement | undefined): readonly string[] {
  return lineage?.hasParameter('forms') ? lineage.getStringList('forms') : [];
}

function replacedBy(template: RootElement): readonly string[] {
  return template.getParameterBag(PARAMETERS)?.rules.replaces ?? [];
}

function fingerprintOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
