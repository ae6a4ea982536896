import type { Configuration } from '../config/configuration.js';
import type { Properties, Property } from '../config/properties.js';
import { localeOf, readConfiguration, type Setup } from '../config/setup.js';
import type { Agent } from './agent.js';

type Values = ReadonlyMap<string, Property>;

/** Gives a running agent the properties that its file has now, or after a failure those that it had. */
export async function reloadSetup(agent: Agent, setup: Setup): Promise<Setup> {
  // A definition in code stays as it is, but may name files that its components read.
  const read = setup.inCode ? undefined : await readConfiguration(setup, agent.options, agent.logger);
  const wanted = new Map<Properties, Values>(read && [[agent.properties, read.properties]]);
  for (const { name, properties } of read?.components ?? []) {
    const component = agent.findComponent(name!);
    if (component) wanted.set(component.properties, properties);
  }
  const before = exchange(wanted);
  const told = agent.components.filter((component) => component.reconfigure && component.state !== 'DESTROYED');
  let locale: string;
  let done = 0;
  try {
    locale = localeOf(agent.properties);
    for (; done < told.length; done++) await told[done]!.reconfigure!();
  } catch (error) {
    exchange(before);
    for (const component of told.slice(0, done)) await component.reconfigure!();
    throw error;
  }

  if (!read) return setup;
  for (const { name, properties } of agent.components.filter((component) => !component.reconfigure)) {
    const keys = changedKeys(before.get(properties), wanted.get(properties));
    if (keys.length > 0)
      agent.logger.warn(`${name} may not use its new ${keys.join(', ')} until it is initialized again`);
  }
  if (wiringOf(read) !== wiringOf(setup.configuration))
    agent.logger.warn('Components, their classes or their dependencies have changed, which takes a restart');
  return { ...setup, locale, configuration: { ...setup.configuration, languages: read.languages } };
}

function exchange(values: ReadonlyMap<Properties, Values>): Map<Properties, Values> {
  return new Map(Array.from(values, ([properties, next]) => [properties, properties._replace(next)]));
}

function changedKeys(before: Values = new Map(), after: Values = new Map()): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].filter(
    (key) => before.get(key)?.value !== after.get(key)?.value,
  );
}

function wiringOf({ components }: Configuration): string {
  return components
    .map(({ name, impl, depends }) => JSON.stringify([name, impl, depends]))
    .sort()
    .join();
}
