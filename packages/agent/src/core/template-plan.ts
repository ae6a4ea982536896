// What a start would do to a store, learnt by letting it commit on a copy in memory.
import type { Commit } from '@strolch/engine';
import type { Violation } from '@strolch/errors';
import { TEMPLATE, type ElementKey, type RootElement } from '@strolch/model';
import { targetOf } from '@strolch/model/internal';
import type { SeedSource } from '../realm/opening.js';
import { OWN_CERTIFICATE } from '../realm/own-certificate.js';
import { violationsOf } from '../rules/violations.js';
import { differencesOf, type Difference } from '../templates/differences.js';
import { LINEAGE_TYPE } from '../templates/succession.js';
import { isTemplateOrReport } from '../templates/wanted.js';
import { SEQUENCE_TYPE } from '../transaction/workspace.js';
import type { Realm } from './realm.js';
import { withStage } from './stage.js';
import { findTemplateChanges, successorIn, wantedBy, wayBack, writeTemplates } from './template-changes.js';
import { findDrift, type Drift } from './template-drift.js';

export interface PlannedTemplate {
  readonly locator: string;
  /** One that is `outdated` has been replaced by a newer agent, and stays as it is stored. */
  readonly outcome: 'added' | 'changed' | 'outdated';
  readonly differences: readonly Difference[];
  /** How many elements of its type are written anew. Undefined for a report, and if the start would fail. */
  readonly rewritten: number | undefined;
  /** For one that is outdated. */
  readonly wayBack: string | undefined;
}

export interface TemplatePlan {
  readonly changes: readonly PlannedTemplate[];
  /** The added and changed ones, as they would be stored. */
  readonly successors: readonly RootElement[];
  /** They would stop the start. */
  readonly violations: readonly Violation[];
  readonly drift: readonly Drift[];
}

export interface PlanInput {
  /** It is read once, and again if a template changes. */
  readonly store: SeedSource;
  readonly isShared: boolean;
  /** The templates and reports of the model file. */
  readonly filed: readonly RootElement[] | undefined;
}

/** The realm's definitions must have been loaded. Only the changed types, and those that they point at, are held in memory. */
export async function planTemplates(realm: Realm, { store, isShared, filed }: PlanInput): Promise<TemplatePlan> {
  const wanted = wantedBy(realm, filed);
  const isKnowledge = (key: ElementKey): boolean =>
    isTemplateOrReport(key) || [LINEAGE_TYPE, SEQUENCE_TYPE].includes(key.type);
  const { changes, drift } = await withStage(realm, await elementsIn(store, isKnowledge), (stage) =>
    stage.read(OWN_CERTIFICATE, async (tx) => ({
      changes: await findTemplateChanges(tx, wanted, isShared),
      drift: await findDrift(tx, wanted, filed),
    })),
  );
  const successors = changes.filter(({ isOutdated }) => !isOutdated).map((change) => successorIn(change).freeze());

  const needed = new Set(successors.filter(({ type }) => type === TEMPLATE).flatMap(typesJudgedUnder));
  const counts = new Map<string, number>();
  const onCommit = (commit: Commit): void => {
    for (const change of commit.changes) counts.set(typeOf(change), (counts.get(typeOf(change)) ?? 0) + 1);
  };
  const violations =
    needed.size === 0
      ? []
      : await withStage(
          realm,
          await elementsIn(store, (key) => isKnowledge(key) || needed.has(typeOf(key))),
          (stage) => violationsOf(stage.transaction(OWN_CERTIFICATE, (tx) => writeTemplates(tx, wanted, isShared))),
          { onCommit },
        );

  const planned = changes.map((change): PlannedTemplate => {
    const { locator, objectType, type, id } = change.wanted.element;
    const isCounted = type === TEMPLATE && !change.isOutdated && violations.length === 0;
    return {
      locator,
      outcome: change.isOutdated ? 'outdated' : change.stored ? 'changed' : 'added',
      differences: differencesOf(change.stored, successorIn(change)),
      rewritten: isCounted ? (counts.get(typeOf({ objectType, type: id })) ?? 0) : undefined,
      wayBack: change.isOutdated ? wayBack(change) : undefined,
    };
  });
  return { changes: planned, successors, violations, drift };
}

function typesJudgedUnder({ objectType, id, parameterBags }: RootElement): string[] {
  const targets = parameterBags.flatMap((bag) => bag.parameters).flatMap((parameter) => targetOf(parameter) ?? []);
  return [{ objectType, type: id }, ...targets].map(typeOf);
}

function typeOf({ objectType, type }: Pick<ElementKey, 'objectType' | 'type'>): string {
  return `${objectType}/${type}`;
}

async function elementsIn(store: SeedSource, isWanted: (key: ElementKey) => boolean): Promise<RootElement[]> {
  const found: RootElement[] = [];
  for await (const { elements } of store()) {
    // A store gives its elements before their past.
    if (!elements) break;
    for (const element of elements) if (isWanted(element)) found.push(element);
  }
  return found;
}
