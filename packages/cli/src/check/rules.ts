import type { Realm } from '@strolch/agent';
import { describeViolation, surveyRules } from '@strolch/agent/internal';
import { messageOf, StrolchError } from '@strolch/errors';
import { hasRules, type RootElement } from '@strolch/model';
import { Schema } from '@strolch/model/internal';
import { errorAt, pathTo, type Problem } from './problem.js';
import { withScratchAgent } from './scratch.js';
import type { Step } from './tags.js';

/** The first rule of a template that cannot hold. */
export function checkRulesOf(template: RootElement): Problem[] {
  try {
    new Schema(template);
    return [];
  } catch (error) {
    if (!(error instanceof StrolchError)) throw error;
    return [errorAt(template, pathToField(template, error.field ?? ''), error.reason)];
  }
}

/** What the commit has against the elements. A missing target is left to the check of relations, which has hints. */
export async function checkUnderRules(
  elements: readonly RootElement[],
  realm: Realm | undefined,
  areStored: boolean,
): Promise<Problem[]> {
  if (!realm) return withScratchAgent(undefined, (agent) => checkUnderRules(elements, agent.getRealm(), areStored));
  const aTemplate = elements.findLast(hasRules)!;
  try {
    const { violations, isComplete } = await surveyRules(realm, elements, areStored);
    const byLocator = new Map(violations.length > 0 ? elements.map((element) => [element.locator, element]) : []);
    const problems = violations
      .filter(({ rule }) => rule !== 'target')
      .map((violation) => {
        const element = byLocator.get(violation.locator) ?? aTemplate;
        return errorAt(element, pathToField(element, violation.field), describeViolation(violation));
      });
    return isComplete
      ? problems
      : [...problems, errorAt(aTemplate, [], 'More elements may break rules. Correct these, and check again.')];
  } catch (error) {
    // The application's own functions run here, and may throw anything.
    return [errorAt(aTemplate, [], `The commit refuses the elements: ${messageOf(error)}`)];
  }
}

/** Takes `price`, `lines`, `lines.price` or `lines[0].price`. */
function pathToField(element: RootElement, field: string): Step[] {
  const bags = element.parameterBags;
  const holder = bags.find((bag) => bag.holds !== 'Rows' && bag.hasParameter(field));
  if (holder) return pathTo(holder.id, field);
  const [, list = field, row, column] = /^(.+?)(?:\[(\d+)\])?\.(.+)$/.exec(field) ?? [];
  if (row === undefined) return pathTo(list, column);
  const rows = bags.filter(({ type, holds }) => type === list && holds === undefined);
  return pathTo(rows.sort((a, b) => a.id.length - b.id.length || (a.id < b.id ? -1 : 1))[Number(row)]?.id, column);
}
