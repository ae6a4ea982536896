import { RealmHandler, type Realm } from '@strolch/agent';
import {
  describeViolation,
  differencesOf,
  firstContentOf,
  InMemoryPersistenceHandler,
  modelTemplatesOf,
} from '@strolch/agent/internal';
import { MOST_VIOLATIONS, planTemplates, underRules, violationsOf, wantedOf } from '@strolch/agent/internal';
import type { PlannedTemplate, TemplatePlan } from '@strolch/agent/internal';
import type { Seed } from '@strolch/agent/store';
import { NotFoundError, StrolchError } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { RealmOptions } from './options.js';
import { realmOf, withAgent } from './runtime/open.js';
import { EXIT } from './terminal/exit.js';
import { countOf, print, tell, warn } from './terminal/output.js';
import { withProgress } from './terminal/progress.js';

export interface DiffOptions extends RealmOptions {
  readonly json?: boolean | undefined;
}

interface RealmPlan extends Omit<TemplatePlan, 'successors'> {
  readonly realm: string;
  /** It has no store, or none yet, and so starts from its model file. */
  readonly isNew: boolean;
}

export function diff(runtime: string, options: DiffOptions): Promise<void> {
  return withAgent(runtime, options, async (agent) => {
    const handler = agent.getComponent(RealmHandler);
    const plans: RealmPlan[] = [];
    for (const realm of options.realm === undefined ? handler.realms : [realmOf(agent, options.realm)])
      plans.push(await withProgress(`Comparing ${realm.name}`, () => planFor(handler, realm)));
    await print(options.json ? `${JSON.stringify(plans, undefined, 2)}\n` : plans.flatMap(linesOf).map(asLine));

    const violations = plans.flatMap((plan) => plan.violations);
    if (violations.length === 0) return;
    const isCut = plans.some((plan) => plan.violations.length === MOST_VIOLATIONS);
    const more =
      isCut || violations.some(({ rule }) => rule === 'type') ? ' There may be more, which strolch check lists.' : '';
    tell(
      `The start would fail for ${countOf(violations.length, 'broken rule')}.${more} Correct the elements, or loosen the rule.`,
    );
    process.exitCode = EXIT.fault;
  });
}

async function planFor(handler: RealmHandler, realm: Realm): Promise<RealmPlan> {
  const defined = (await handler.definitionsOf(realm)).map(({ template }) => template);
  const persistence = handler.persistenceHandlerOf(realm);
  if (!persistence || persistence instanceof InMemoryPersistenceHandler) return planOfFirstStart(realm, defined);
  const store = (): AsyncIterable<Seed> => persistence.readStore(realm.name);
  if (!(await exists(store))) return planOfFirstStart(realm, defined);
  const filed = await modelTemplatesOf(realm).catch((error: unknown) => {
    if (realm.settings.followsModelFile || !(error instanceof StrolchError)) throw error;
    warn({ message: `The store could not be compared with the model file. ${error.message}` });
    return undefined;
  });
  const { changes, violations, drift } = await planTemplates(realm, { store, isShared: persistence.isShared, filed });
  return { realm: realm.name, isNew: false, changes, violations, drift };
}

async function exists(store: () => AsyncIterable<Seed>): Promise<boolean> {
  try {
    const parts = store()[Symbol.asyncIterator]();
    await parts.next();
    await parts.return?.();
    return true;
  } catch (error) {
    if (error instanceof NotFoundError) return false;
    throw error;
  }
}

async function planOfFirstStart(realm: Realm, defined: readonly RootElement[]): Promise<RealmPlan> {
  const violations = await violationsOf(
    underRules(
      realm,
      () => firstContentOf(realm),
      async (seed) => {
        for await (const part of seed()) void part;
      },
    ),
  );
  const changes = wantedOf(defined, (await modelTemplatesOf(realm)) ?? []).map(({ element }): PlannedTemplate => ({
    locator: element.locator,
    outcome: 'added',
    differences: differencesOf(undefined, element),
    rewritten: undefined,
    wayBack: undefined,
  }));
  return { realm: realm.name, isNew: true, changes, violations, drift: [] };
}

function linesOf({ realm, isNew, changes, violations, drift }: RealmPlan): string[] {
  const isIdle = changes.every(({ outcome }) => outcome === 'outdated');
  const state = isNew
    ? 'has nothing stored, and starts with its first content.'
    : isIdle
      ? 'stays as it is.'
      : 'changes.';
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [`  ${title}`, ...lines.map((line) => `    ${line}`)] : [];
  return [
    `The realm ${realm} ${state}`,
    ...changes.flatMap((change) => [
      `  ${change.locator} ${headlineOf(change)}`,
      ...(change.outcome === 'outdated' || isNew ? [] : change.differences.map(({ message }) => `    ${message}`)),
    ]),
    ...section(
      'These differences stay:',
      drift.map(({ message }) => message),
    ),
    ...section('These stop the start:', violations.map(describeViolation)),
  ];
}

function headlineOf({ outcome, rewritten, wayBack }: PlannedTemplate): string {
  if (outcome === 'outdated') return `is newer in the store, and stays. ${wayBack}`;
  const what = outcome === 'added' ? 'is added' : 'changes';
  return rewritten === undefined ? `${what}.` : `${what}, which rewrites ${countOf(rewritten, 'element')}.`;
}

function asLine(text: string): string {
  return `${text.replace(/\p{Cc}+/gu, ' ')}\n`;
}
