import type { ElementKey } from '@strolch/model';

/** What Java's role files call the built-in services. */
export const JAVA_SERVICES = {
  addParameter: ['li.strolch.service.parameter.AddParameterService'],
  setParameter: ['li.strolch.service.parameter.SetParameterService'],
  removeParameter: ['li.strolch.service.parameter.RemoveParameterService'],
  importModel: ['li.strolch.service.XmlImportModelService'],
  exportModel: ['li.strolch.service.XmlExportModelService'],
  clearModel: ['li.strolch.service.ClearModelService'],
} as const;

const PLURALS = { Resource: 'Resources', Order: 'Orders', Activity: 'Activities' };

/** Java has a service for each kind and number, so a role that allows `AddOrderService` must not add Resources. */
export function javaElementServices(verb: string, elements: readonly ElementKey[]): string[] {
  const kinds = [...new Set(elements.map(({ objectType }) => objectType))];
  const nouns = ['StrolchRootElements', ...(kinds.length === 1 ? [PLURALS[kinds[0]!]] : [])];
  if (elements.length === 1) nouns.push('StrolchRootElement', ...kinds);
  return nouns.map((noun) => `li.strolch.service.${verb}${noun}Service`);
}
