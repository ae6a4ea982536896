import { PolicyHandler } from '@strolch/agent';
import { implementationsOf } from '@strolch/agent/internal';
import { quote } from '@strolch/errors';
import { BUILT_IN_POLICIES } from '@strolch/execution/internal';
import type { AnyElement, RootElement } from '@strolch/model';
import { REPORT_TYPE } from '@strolch/report/internal';
import type { ThoroughAgent } from '../runtime/thorough-agent.js';
import { countOf } from '../terminal/output.js';
import { warningAt, withSteps, type Problem } from './problem.js';

interface Use {
  readonly first: AnyElement;
  readonly type: string;
  readonly definition: string;
  count: number;
}

/** Policies that would fail when they are used. Each is reported once, at its first use. */
export async function checkPolicies(elements: readonly RootElement[], agent: ThoroughAgent): Promise<Problem[]> {
  const uses = new Map<string, Use>();
  // Those of a report are checked with the report.
  for (const root of elements.filter(({ type }) => type !== REPORT_TYPE)) {
    for (const first of withSteps(root)) {
      for (const [type, definition] of first.policies) {
        const use = uses.get(`${type} ${definition}`) ?? { first, type, definition, count: 0 };
        use.count++;
        uses.set(`${type} ${definition}`, use);
      }
    }
  }

  const problems: Problem[] = [];
  for (const { first, type, definition, count } of uses.values()) {
    const remedy = await remedyFor(agent, type, definition);
    if (remedy === undefined) continue;
    const users = first.locator + (count > 1 ? ` and ${countOf(count - 1, 'other element')}` : '');
    const message = `The ${type} ${quote(definition)} of ${users} is unknown.${remedy}`;
    problems.push(warningAt(first, [['Policies'], ['Policy', type]], message));
  }
  return problems;
}

/** Undefined if the policy is known. */
async function remedyFor(agent: ThoroughAgent, type: string, definition: string): Promise<string | undefined> {
  const name = definition.slice(definition.indexOf(':') + 1);
  if (definition.startsWith('java:')) {
    // As at run time, the model cannot have a module loaded that the policy file does not list.
    const found = agent.found.has(name) || (!name.includes('#') && (await implementationsOf(agent).find(name)));
    if (found) return undefined;
    if (name.includes('#')) return PolicyHandler.adviceFor(agent, type, name);
    return ' Port the class, and list it in the policy file or register it in code.';
  }
  const builtIn = Object.hasOwn(BUILT_IN_POLICIES, type) ? Object.keys(BUILT_IN_POLICIES[type]!) : [];
  const keys = [...(agent.findComponent(PolicyHandler)?.keysOf(type) ?? []), ...builtIn];
  return keys.includes(name) ? undefined : PolicyHandler.adviceFor(agent, type, name, builtIn);
}
