import { ConfigurationError, quote } from '@strolch/errors';
import type { TemplateDefinition } from '@strolch/model';
import { isTemplateDefinition, withTargets } from '@strolch/model/internal';
import type { Implementations } from './implementations.js';

/** Those from code and those of the named modules, with all that they point at. Each is checked. */
export async function loadDefinitions(
  fromCode: readonly unknown[],
  modules: readonly string[],
  implementations: Implementations,
): Promise<TemplateDefinition[]> {
  const stray = fromCode.findIndex((given) => !isTemplateDefinition(given));
  if (stray >= 0)
    throw new ConfigurationError(`templates[${stray}] is ${quote(fromCode[stray])}, and not made by defineTemplate.`);
  const listed = fromCode.filter(isTemplateDefinition);
  for (const name of modules) {
    const found = (await implementations.findAll(name)).flat().filter(isTemplateDefinition);
    if (found.length === 0) throw new ConfigurationError(`${name} exports nothing that was made by defineTemplate.`);
    listed.push(...found);
  }
  const definitions = withTargets(listed);
  const locators = definitions.map(({ template }) => template.locator);
  const twice = definitions.find((_, at) => locators.indexOf(locators[at]!) < at);
  if (twice) throw new ConfigurationError(`${twice.objectType}/${twice.type} has two definitions. Remove one.`);
  return definitions;
}
