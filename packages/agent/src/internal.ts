// For the other Strolch packages, not for applications.
import type { Warning } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import { PrivilegeHandler, type PrivilegeSetup } from './components/privilege-handler.js';
import { RealmHandler } from './components/realm-handler.js';
import type { Implementations } from './config/implementations.js';
import type { Properties } from './config/properties.js';
import type { Agent } from './core/agent.js';
import type { Realm } from './core/realm.js';
import type { Transaction, TransactionReads } from './core/transaction.js';
import type { SeedSource } from './realm/opening.js';

export { CHANGES_PER_TURN, letRequestsIn, pagesOf, ParameterIndex, Turn } from '@strolch/engine/internal';
export { FLOAT_TEXTS, type RangeFilter } from '@strolch/query/internal';
export { InMemoryPersistenceHandler } from './components/persistence-handler.js';
export type { Implementations, JavaNames } from './config/implementations.js';
export { withStage, type StageOptions } from './core/stage.js';
export { AS_IMPORT } from './core/first-content.js';
export { applyTemplatesIn, ownedTemplatesOf } from './core/template-changes.js';
export { planTemplates, type PlanInput, type PlannedTemplate, type TemplatePlan } from './core/template-plan.js';
export type { Drift } from './core/template-drift.js';
export { surveyRules, type Survey } from './core/survey.js';
export { INDEX_TYPE, indexesOf, resolveIndex } from './realm/indexes.js';
export { describeReload } from './realm/reloads.js';
export type { TypeKey } from './realm/rulebook.js';
export { judgeNow, schemaIn, writeInput, type InputSteps } from './core/input.js';
export { alignParameter } from './templates/alignment.js';
export { differencesOf, summaryOf, type Difference } from './templates/differences.js';
export { isTemplateOrReport, matches, wantedOf, type Wanted } from './templates/wanted.js';
export { describeViolation, MOST_LISTED as MOST_VIOLATIONS, violationsOf } from './rules/violations.js';
export { toPage } from './finding/paging.js';
export { amended, contextOfCaller, findAsCaller, viewerOf } from './search/as-caller.js';
export { SEQUENCE_TYPE } from './transaction/workspace.js';
export type { PrivilegeSetup, SeedSource, TransactionReads };

export function implementationsOf(agent: Agent): Implementations {
  return agent._implementations;
}

/** The agent must have been initialized. */
export function privilegeSetupOf(agent: Agent): PrivilegeSetup {
  return agent.getComponent(PrivilegeHandler)._setup;
}

/** What it has read so far: single elements, whether or not they exist, and the types that it searched or counted. */
export function readsOf(tx: Transaction): TransactionReads {
  return tx._reads;
}

/** The work, which also tells a listener if its transaction commits a change. */
export function tellingOfStorage<T>(work: (tx: Transaction) => T, listener: () => void): (tx: Transaction) => T {
  return (tx) => {
    tx._whenStored(listener);
    return work(tx);
  };
}

/** One warning for each property that nothing has read, and which may so be misspelt. */
export function unusedWarningsOf(properties: Properties): Warning[] {
  return properties._unusedWarnings();
}

/** The templates and reports of the realm's model file, if it has one. It throws if that is missing or faulty. */
export async function modelTemplatesOf(realm: Realm): Promise<readonly RootElement[] | undefined> {
  return realm._modelFile?.templates();
}

/** What the realm's model file holds, before any rule has seen it. */
export function firstContentOf(realm: Realm): ReturnType<SeedSource> {
  return realm._modelFile?.read() ?? [];
}

/** Lets `fill` take a seed for a new store of the realm, as the rules leave it. `fill` may be broken off, and called again. */
export async function underRules<T>(
  realm: Realm,
  seed: SeedSource,
  fill: (seed: SeedSource) => Promise<T>,
): Promise<T> {
  await realm._agent.getComponent(RealmHandler).definitionsOf(realm);
  return realm._underRules(seed, fill);
}
