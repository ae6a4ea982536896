import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigurationError, quote } from '@strolch/errors';
import type { ComponentConfiguration } from '../config/configuration.js';
import { NO_POLICY_HANDLER, POLICY_FILE } from '../config/policy-file.js';
import { Properties } from '../config/properties.js';
import { warningsTo } from '../logger.js';
import type { Agent } from './agent.js';
import { StrolchComponent, type ComponentClass } from './component.js';
import type { Member } from './container.js';

/** The configured components, and after them the default ones that are lacking. */
export async function createComponents(
  agent: Agent,
  components: readonly ComponentConfiguration[],
  defaults: readonly ComponentClass[],
): Promise<Member[]> {
  const members: Member[] = [];
  const skipped = new Set<string | undefined>();
  for (const configured of components) {
    const member = await create(agent, configured);
    if (member) members.push(member);
    else skipped.add(configured.name);
  }
  for (const impl of defaults) {
    if (members.some(({ component }) => component instanceof impl)) continue;
    const taken = members.some(({ component }) => component.name === impl.componentName);
    const name = taken ? `Default${impl.componentName}` : undefined;
    members.push(
      (await create(agent, { impl, name, api: undefined, depends: [], properties: new Map(), position: undefined }))!,
    );
  }
  return members.map((member) => ({ ...member, depends: member.depends.filter((name) => !skipped.has(name)) }));
}

export function warnOfUnreadPolicies(agent: Agent): void {
  const file = join(agent.paths.config, POLICY_FILE);
  if (agent._isDefinedInCode || !existsSync(file)) return;
  // One that was left out may have been the handler.
  const isWhole = agent._configuration.components.every(({ name }) => agent.findComponent(name!));
  if (isWhole && !agent.components.some((component) => 'reloadPolicies' in component))
    warningsTo(agent.logger)({ message: NO_POLICY_HANDLER, position: { file, line: 1, column: 1 } });
}

async function create(
  agent: Agent,
  { impl, api, depends, position, ...configured }: ComponentConfiguration,
): Promise<Member | undefined> {
  const what = `The component ${configured.name ?? quote(impl)}`;
  const found = typeof impl === 'string' ? await agent.findImplementation(what, impl, position) : impl;
  if (found === undefined && typeof impl === 'string') return undefined;
  if (typeof found !== 'function' || !(found.prototype instanceof StrolchComponent)) {
    throw new ConfigurationError(
      `${what} must be a class that extends StrolchComponent. If it is, then @strolch/agent has been installed twice.`,
      { position },
    );
  }
  const name = configured.name ?? (found as ComponentClass).componentName;
  if (!name)
    throw new ConfigurationError('A component has no name. Give it one, or give its class a static componentName.');
  const properties = new Properties({ name, position }, configured.properties, (line) => agent.logger.debug(line));
  const component = new (found as ComponentClass)({
    agent,
    name,
    properties,
    logger: agent.logger.child({ name }),
  });
  return { component, api, depends, position, impl: typeof impl === 'string' ? impl : (impl.componentName ?? name) };
}
