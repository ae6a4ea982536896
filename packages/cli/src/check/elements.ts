import type { Realm } from '@strolch/agent';
import { INDEX_TYPE, indexesOf, isTemplateOrReport, wantedOf } from '@strolch/agent/internal';
import { StrolchError } from '@strolch/errors';
import { hasRules, TEMPLATE, type RootElement } from '@strolch/model';
import { findTemplateMismatches } from '@strolch/service';
import { scheduleOf, STROLCH_JOB } from '@strolch/service/internal';
import type { ThoroughAgent } from '../runtime/thorough-agent.js';
import { checkIndexes } from './indexes.js';
import { errorAt, pathTo, warningAt, type Problem } from './problem.js';
import { checkRelations, type ElementIndex } from './relations.js';
import { checkRulesOf, checkUnderRules } from './rules.js';

export interface Surroundings {
  /** That of the runtime. A bare model file has none, and its policies cannot be checked. */
  readonly agent?: ThoroughAgent | undefined;
  readonly realm?: Realm | undefined;
  /** The templates that are defined in code. */
  readonly defined?: readonly RootElement[] | undefined;
  /** For the elements of a store: those of the model file, whose templates may be newer. */
  readonly inModelFile?: readonly RootElement[] | undefined;
  /** For the elements of a store: the templates and reports that the next start would give it. */
  readonly successors?: readonly RootElement[] | undefined;
}

/** All that can be wrong with elements that could be read. Without an index, some of the model is missing. */
export async function checkElements(
  elements: readonly RootElement[],
  index: ElementIndex | undefined,
  { agent, realm, defined = [], inModelFile, successors }: Surroundings,
): Promise<Problem[]> {
  const coming =
    successors ?? wantedOf(defined, elements.filter(isTemplate)).flatMap((one) => (one.isDefined ? one.element : []));
  const replaced = new Set(coming.map(({ locator }) => locator));
  const kept = elements.filter((element) => !isTemplateOrReport(element) || !replaced.has(element.locator));
  const faulty = kept.filter(hasRules).flatMap(checkRulesOf);
  const sound = [...kept.filter((element) => !faulty.some(({ root }) => root === element)), ...coming];
  const schemas = templatesIn(sound.filter(hasRules));
  // The commit, or the start, gives these elements what they lack.
  const completed = templatesIn([...kept.filter(hasRules), ...coming]);
  const problems: Problem[][] = [
    faulty,
    elements.flatMap((element) => [...checkRelations(element, index, schemas.get(typeOf(element)))]),
    checkTemplates(elements, completed, inModelFile),
    elements.flatMap((element) => checkDefinition(element, sound)),
    schemas.size > 0 ? await checkUnderRules(sound, realm, inModelFile !== undefined) : [],
  ];
  if (agent) problems.push(await (await import('./policies.js')).checkPolicies(elements, agent));
  const hasBehaviour = ({ objectType, type }: RootElement): boolean =>
    type === 'Report' || (objectType === 'Activity' && agent !== undefined);
  if (index && elements.some(hasBehaviour))
    problems.push(await (await import('./behaviour.js')).checkBehaviour(sound, index, agent));
  return problems.flat();
}

function checkTemplates(
  elements: readonly RootElement[],
  completed: ReadonlyMap<string, RootElement>,
  inModelFile: readonly RootElement[] | undefined,
): Problem[] {
  const [own, newer] = [templatesIn(elements), templatesIn(inModelFile?.filter((one): boolean => !hasRules(one)))];
  const remedy = inModelFile
    ? 'The service strolch.AlignWithTemplates brings stored elements in line.'
    : 'Correct the element, or the template.';

  return elements.flatMap((element) => {
    const key = typeOf(element);
    if (isTemplate(element) || completed.has(key)) return [];
    return [own.get(key), newer.get(key)]
      .flatMap((template) => (template ? findTemplateMismatches(element, template) : []))
      .map(({ bagId, id, message }) => warningAt(element, pathTo(bagId, id), `${message} ${remedy}`));
  });
}

/** By the kind and type of their elements. */
function templatesIn(elements: readonly RootElement[] = []): Map<string, RootElement> {
  return new Map(elements.filter(isTemplate).map((one) => [`${one.objectType}/${one.id}`, one]));
}

function typeOf({ objectType, type }: RootElement): string {
  return `${objectType}/${type}`;
}

function isTemplate({ type }: RootElement): boolean {
  return type === TEMPLATE;
}

/** The types of Resource that Strolch itself reads. Their readers throw for a faulty one. */
function checkDefinition(element: RootElement, model: readonly RootElement[]): Problem[] {
  if (element.objectType !== 'Resource') return [];
  try {
    if (element.type === STROLCH_JOB) scheduleOf(element);
    const faults = element.type === INDEX_TYPE ? checkIndexes(indexesOf(element), model) : [];
    return faults.map(({ severity, message }) => ({
      ...warningAt(element, pathTo('parameters', 'on'), message),
      severity,
    }));
  } catch (error) {
    if (!(error instanceof StrolchError)) throw error;
    const message = error.reason.includes(element.locator) ? error.reason : `${element.locator}: ${error.reason}`;
    return [errorAt(element, pathTo('parameters', error.field), message)];
  }
}
