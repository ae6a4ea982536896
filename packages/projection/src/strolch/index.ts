import type { StrolchAgent } from '@strolch/agent';
import { ConfigurationError, quote } from '@strolch/errors';
import { TEMPLATE, type TemplateDefinition } from '@strolch/model';
import type { ProjectionResources } from '../operations.js';
import type { Caller, Exposure } from './exposure.js';
import { operationsFor } from './operations.js';
import { targetFor, Views } from './views.js';

export type { Caller, EntryChange, ElementType, Exposure, KeyedBag, WriteKind } from './exposure.js';

export interface TemplateResourceOptions {
  /** The realm whose templates and elements are served. Defaults to the default realm. */
  readonly realm?: string | undefined;
}

/**
 * Derives a resource from the template of each exposed type, under the name that it has in `exposures`. The templates
 * are read once, so the agent must have started.
 */
export async function resourcesFromTemplates(
  agent: StrolchAgent,
  exposures: Readonly<Record<string, Exposure<string | TemplateDefinition>>>,
  options: TemplateResourceOptions = {},
): Promise<ProjectionResources<Caller>> {
  const realm = agent.getRealm(options.realm);
  const exposed = Object.values(exposures);
  const keys = exposed.map(targetFor).map(({ objectType, type }) => ({ objectType, type: TEMPLATE, id: type }));
  const templates = await agent.privileges.runAsAgent((certificate) =>
    realm.read(certificate, (tx) => tx.getAll(keys)),
  );
  const missing = keys[templates.indexOf(undefined)];
  if (missing)
    throw new ConfigurationError(`The realm ${realm.name} has no ${missing.objectType} template ${quote(missing.id)}.`);

  const views = new Views(exposed.map((exposure, index) => [exposure, templates[index]!]));
  const resources = Object.entries(exposures).flatMap(([name, exposure]) => {
    const { operations = ['read', 'list'] } = exposure;
    const all = operationsFor(agent, realm, views, views.of(targetFor(exposure))!);
    const unknown = operations.find((operation) => !Object.hasOwn(all, operation));
    if (unknown)
      throw new ConfigurationError(`${name}: ${quote(unknown)} is not one of ${Object.keys(all).join(', ')}.`);
    return operations.length === 0 ? [] : [[name, operations.map((operation) => all[operation])] as const];
  });
  return Object.fromEntries(resources);
}
