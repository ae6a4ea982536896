import { PrivilegeHandler, RealmHandler, type Properties, type Realm, type StrolchComponent } from '@strolch/agent';
import { describeViolation, isTemplateOrReport, planTemplates, unusedWarningsOf } from '@strolch/agent/internal';
import { NotFoundError, UnavailableError, type Position } from '@strolch/errors';
import { TEMPLATE, type RootElement } from '@strolch/model';
import { commandLogger, type LogLine } from '../runtime/logger.js';
import { modelFileOf } from '../runtime/model-file.js';
import { ThoroughAgent } from '../runtime/thorough-agent.js';
import { tell } from '../terminal/output.js';
import type { CheckOptions } from './check.js';
import { checkElements } from './elements.js';
import type { Findings } from './findings.js';
import { checkIndexes } from './indexes.js';
import { checkModelFile, type CheckedModel, type ModelCheck } from './model-file.js';
import { checkPrivilegeFiles } from './privileges.js';
import { ElementIndex } from './relations.js';

/** Takes a runtime as far as a start would, short of starting anything, and goes on after each fault. */
export async function checkRuntime(
  folder: string,
  options: CheckOptions,
  findings: Findings,
  advance: (elements: number) => void,
): Promise<void> {
  const logged: LogLine[] = [];
  const logger = commandLogger((line) => logged.push(line), 'warn');
  const agent = new ThoroughAgent({ skipUnknown: options.skipUnknown, stateDir: options.stateDir, logger });
  let holders: ReadonlyMap<string, Position> = new Map();
  try {
    await agent.setup(options.env, folder);
    const initialized = await initializeEach(agent, findings);
    const privileges = agent.findComponent(PrivilegeHandler);
    if (privileges) holders = await checkPrivilegeFiles(privileges, findings);
    for (const realm of agent.findComponent(RealmHandler)?.realms ?? [])
      await checkRealm(agent, realm, options, { findings, advance, agent });
    for (const { properties } of [agent, ...initialized]) unusedWarningsOf(properties).forEach(findings.warn);
  } catch (error) {
    findings.fail(error);
  } finally {
    await agent.destroy();
  }
  for (const error of agent.missing) findings.fail(error);
  for (const line of logged) addLogged(line, holders, findings);
}

/** Gives those that succeeded. One that failed has not asked for all its properties. */
async function initializeEach(agent: ThoroughAgent, findings: Findings): Promise<StrolchComponent[]> {
  const initialized: StrolchComponent[] = [];
  for (const component of agent.components) {
    goOnAfterFaults(component.properties, findings);
    try {
      await component.initialize?.();
      initialized.push(component);
    } catch (error) {
      // This says only that a component before it has failed.
      if (!(error instanceof UnavailableError) || findings.sorted().length === 0) findings.fail(error);
    }
  }
  return initialized;
}

/** Has a faulty value reported and replaced, so that the component goes on to its other properties. */
function goOnAfterFaults(properties: Properties, findings: Findings): void {
  const strict = {
    getBoolean: properties.getBoolean.bind(properties),
    getInteger: properties.getInteger.bind(properties),
    getChoice: properties.getChoice.bind(properties),
  };
  const orElse = <T>(standIn: T, read: () => T): T => {
    try {
      return read();
    } catch (error) {
      findings.fail(error);
      return standIn;
    }
  };
  properties.getBoolean = (key, usual) => orElse(usual ?? false, () => strict.getBoolean(key, usual));
  properties.getInteger = (key, usual, least) =>
    orElse(usual ?? least ?? 0, () => strict.getInteger(key, usual, least));
  properties.getChoice = (key, choices, usual) =>
    orElse(usual ?? choices[0]!, () => strict.getChoice(key, choices, usual));
}

async function checkRealm(agent: ThoroughAgent, realm: Realm, options: CheckOptions, given: ModelCheck): Promise<void> {
  const realms = agent.getComponent(RealmHandler);
  const placeOf = (bare: string): Position | undefined =>
    realms.properties.error(realms.properties.keys.find((name) => name === `${bare}.${realm.name}`) ?? bare, '')
      .position;
  const definitions = await realms.definitionsOf(realm).catch((error: unknown) => {
    given.findings.fail(error, placeOf('templates'));
    return [];
  });
  const check = { ...given, realm, defined: definitions.map(({ template }) => template) };
  const modelFile = modelFileOf(agent, realm);
  const model = modelFile && (await checkModelFile(modelFile, check, placeOf('dataStoreFile')));

  const stored = await checkStore(agent, realm, options, model, check);
  const elements = [model?.elements ?? [], stored, check.defined].flat();
  for (const { severity, message } of checkIndexes(realm.settings.indexes, elements))
    check.findings.add(severity, message, placeOf('indexes'));
}

/** Gives the stored elements, and after them the templates that the next start would leave. */
async function checkStore(
  agent: ThoroughAgent,
  realm: Realm,
  options: CheckOptions,
  model: CheckedModel | undefined,
  check: ModelCheck,
): Promise<RootElement[]> {
  const handler = agent.getComponent(RealmHandler).persistenceHandlerOf(realm);
  if (!handler || options.store === false) return [];
  if (handler.isShared && !options.store) {
    tell(`The database of the realm ${realm.name} was not contacted. To check its elements, add --store.`);
    return [];
  }
  const elements: RootElement[][] = [];
  try {
    for await (const seed of handler.readStore(realm.name)) {
      elements.push([...(seed.elements ?? [])]);
      check.advance(seed.elements?.length ?? 0);
    }
  } catch (error) {
    // The first start makes a store that does not exist yet.
    if (!(error instanceof NotFoundError)) check.findings.fail(error);
    return [];
  }
  const stored = elements.flat();
  return stored.concat(await checkStored(realm, stored, handler.isShared, model, check));
}

async function checkStored(
  realm: Realm,
  elements: readonly RootElement[],
  isShared: boolean,
  model: CheckedModel | undefined,
  { agent, findings }: ModelCheck,
): Promise<readonly RootElement[]> {
  findings.elements += elements.length;
  // What could not be read of the file is no difference, and a faulty template cannot be applied.
  const isUsable =
    model?.isComplete && !model.problems.some(({ severity, root }) => severity === 'error' && root.type === TEMPLATE);
  const filed = isUsable ? model.elements.filter(isTemplateOrReport) : undefined;
  const { successors, drift, violations } = await planTemplates(realm, {
    store: () => [{ elements }],
    isShared,
    filed,
  });
  const surroundings = { agent, realm, successors, inModelFile: model?.elements ?? [] };
  const inFile = new Set(model?.problems.map(({ message }) => message));
  const found = [
    ...drift.map(({ message }) => ({ severity: 'warning' as const, message })),
    // Under a template without rules, only the start itself meets a value that cannot be converted.
    ...violations
      .filter(({ rule }) => rule === 'type')
      .map((one) => ({ severity: 'error' as const, message: describeViolation(one) })),
    ...(await checkElements(elements, new ElementIndex(elements), surroundings)),
  ];
  for (const { severity, message } of found)
    if (!inFile.has(message)) findings.add(severity, `In the store of ${realm.name}: ${message}`);
  return successors;
}

/** The agent logs a warning with its place in front, or else, if it is about a user or group, with their name. */
function addLogged({ severity, text }: LogLine, holders: ReadonlyMap<string, Position>, findings: Findings): void {
  const [, file, line, column, message = text] = /^(.+?):(\d+):(\d+): (.*)$/s.exec(text) ?? [];
  const position = file
    ? { file, line: Number(line), column: Number(column) }
    : holders.get(/^The ((?:user|group) ".*?") has /.exec(text)?.[1] ?? '');
  findings.add(severity === 'error' ? 'error' : 'warning', message, position);
}
