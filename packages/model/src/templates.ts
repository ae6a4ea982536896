import { UsageError } from '@strolch/errors';
import { checkLabel, MODEL_LIMITS } from './checks.js';
import type { RootElement } from './elements/kinds.js';
import { newId } from './ids.js';

/** The type of templates. A template's id is the type of the elements made from it. */
export const TEMPLATE = 'Template';

/** A new, writable element with the template's parameters and values. */
export function fromTemplate<E extends RootElement>(template: E, id: string = newId()): E {
  if (template.type !== TEMPLATE) throw new UsageError(`${template.locator} is not of the type ${TEMPLATE}.`);
  const element = template.getClone() as E;
  element._type = checkLabel(template.id, 'type', MODEL_LIMITS.typeLength);
  element.id = id;
  return element;
}
