// A commit stops at its first kind of fault, and lists only so many. To find all, it is tried again without those found.
import { KeyMap } from '@strolch/engine/internal';
import type { Violation } from '@strolch/errors';
import { hasRules, type RootElement } from '@strolch/model';
import { fitToSchema, type Schema } from '@strolch/model/internal';
import { OWN_CERTIFICATE } from '../realm/own-certificate.js';
import { schemaOf, templateKeyOf } from '../realm/rulebook.js';
import { AS_IMPORT } from './first-content.js';
import type { Realm } from './realm.js';
import { withStage } from './stage.js';
import { violationsOf } from '../rules/violations.js';

export interface Survey {
  readonly violations: readonly Violation[];
  /** False if there were too many to find them all. */
  readonly isComplete: boolean;
}

const MOST_ROUNDS = 20;

/**
 * What the commit has against elements under the templates among them, which must be read-only and have sound rules.
 * Elements that `areStored` are judged as under a changed template: no function runs, and a unit is only a label.
 */
export async function surveyRules(realm: Realm, elements: readonly RootElement[], areStored: boolean): Promise<Survey> {
  const schemas = new KeyMap<Schema>();
  for (const template of elements.filter(hasRules)) schemas.set(template, schemaOf(template));
  const open = new Map(elements.filter((one) => schemas.at(templateKeyOf(one))).map((one) => [one.locator, one]));
  const copyOf = (element: RootElement): RootElement => {
    const copy = element.getClone();
    if (areStored) fitToSchema(schemas.at(templateKeyOf(element))!, copy, true);
    return copy;
  };
  const violations: Violation[] = [];
  for (let round = 0; open.size > 0; round++) {
    if (round === MOST_ROUNDS) return { violations, isComplete: false };
    const found = await withStage(
      realm,
      elements.filter(({ locator }) => !open.has(locator)),
      (stage) =>
        violationsOf(stage.transaction(OWN_CERTIFICATE, (tx) => open.forEach((one) => tx.add(copyOf(one))), AS_IMPORT)),
      { definitions: areStored ? [] : undefined },
    );
    // The first holder of a value now clashes with the second, which has been named.
    const clashes = new Set(violations.filter(({ rule }) => rule === 'unique').map(clashOf));
    violations.push(...found.filter((violation) => violation.rule !== 'unique' || !clashes.has(clashOf(violation))));
    if (found.filter(({ locator }) => open.delete(locator)).length === 0) break;
  }
  return { violations, isComplete: true };
}

function clashOf({ locator, field, value }: Violation): string {
  return JSON.stringify([locator.split('/', 2), field, value]);
}
