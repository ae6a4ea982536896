import { INDEX_TYPE, indexesOf } from '@strolch/agent/internal';
import { StrolchError } from '@strolch/errors';
import { TEMPLATE, type Resource, type RootElement } from '@strolch/model';
import { findTemplateMismatches } from '@strolch/service';
import { scheduleOf, STROLCH_JOB } from '@strolch/service/internal';
import type { ThoroughAgent } from '../runtime/thorough-agent.js';
import { pathTo, warningAt, type Problem } from './problem.js';
import { checkRelations, type ElementIndex } from './relations.js';

export interface Surroundings {
  /** That of the runtime. A bare model file has none, and its policies cannot be checked. */
  readonly agent?: ThoroughAgent | undefined;
  /** For the elements of a store: those of the model file, whose templates may be newer. */
  readonly inModelFile?: readonly RootElement[] | undefined;
}

/** The types of Resource that Strolch itself reads, each with a reader that throws for a faulty one. */
const DEFINITIONS = new Map<string, (resource: Resource) => unknown>([
  [STROLCH_JOB, scheduleOf],
  [INDEX_TYPE, indexesOf],
]);

/** All that can be wrong with elements that could be read. Without an index, some of the model is missing. */
export async function checkElements(
  elements: readonly RootElement[],
  index: ElementIndex | undefined,
  { agent, inModelFile }: Surroundings,
): Promise<Problem[]> {
  const problems: Problem[][] = [
    elements.flatMap((element) => [...checkRelations(element, index)]),
    checkTemplates(elements, inModelFile),
    elements.flatMap(checkDefinition),
  ];
  if (agent) problems.push(await (await import('./policies.js')).checkPolicies(elements, agent));
  const hasBehaviour = ({ objectType, type }: RootElement): boolean =>
    type === 'Report' || (objectType === 'Activity' && agent !== undefined);
  if (index && elements.some(hasBehaviour))
    problems.push(await (await import('./behaviour.js')).checkBehaviour(elements, index, agent));
  return problems.flat();
}

function checkTemplates(elements: readonly RootElement[], inModelFile: readonly RootElement[] | undefined): Problem[] {
  const templatesIn = (all: readonly RootElement[] = []): Map<string, RootElement> =>
    new Map(all.filter(({ type }) => type === TEMPLATE).map((one) => [`${one.objectType}/${one.id}`, one]));
  const [own, newer] = [templatesIn(elements), templatesIn(inModelFile)];
  const remedy = inModelFile
    ? 'The service strolch.AlignWithTemplates brings stored elements in line.'
    : 'Correct the element, or the template.';

  return elements.flatMap((element) => {
    const isTemplate = element.type === TEMPLATE;
    const key = `${element.objectType}/${isTemplate ? element.id : element.type}`;
    const templates = [isTemplate ? undefined : own.get(key), newer.get(key)].filter((one) => one !== undefined);
    const mismatches = templates.flatMap((template) => findTemplateMismatches(element, template));
    if (!isTemplate)
      return mismatches.map(({ bagId, id, message }) => warningAt(element, pathTo(bagId, id), `${message} ${remedy}`));
    if (mismatches.length === 0) return [];
    const differences = `differs from that of the model file in ${mismatches.map(({ id }) => id).join(', ')}`;
    return warningAt(
      element,
      [],
      `${element.locator} ${differences}. Update it with a migration, or with strolch import.`,
    );
  });
}

function checkDefinition(element: RootElement): Problem[] {
  try {
    if (element.objectType === 'Resource') DEFINITIONS.get(element.type)?.(element);
    return [];
  } catch (error) {
    if (!(error instanceof StrolchError)) throw error;
    const message = error.reason.includes(element.locator) ? error.reason : `${element.locator}: ${error.reason}`;
    const problem = warningAt(element, pathTo('parameters', error.field), message);
    return [{ ...problem, severity: 'error' }];
  }
}
