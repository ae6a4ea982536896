// A template without rules is no schema. Its elements take single parameters from it, and keep all else as it is.
import type { Violation } from '@strolch/errors';
import type { Parameter, ParameterInit, RootElement } from '@strolch/model';
import { convertValue, expose, heldAt } from '@strolch/model/internal';

/** Gives a writable element a parameter of its template, or that type. False, with no change, if a value would be lost. */
export function alignParameter(element: RootElement, template: RootElement, bagId: string, id: string): boolean {
  const model = template.getParameterBag(bagId, true);
  let init: ParameterInit = { ...model.getParameter(id, true).toInit(), rules: undefined };
  const [old, held] = [element.getParameter(bagId, id), heldAt(element, { bagId, id })];
  if (old && held !== null) {
    const converted = convertValue(held, old.type, init);
    if (converted === undefined) return false;
    const { type, scale, optional } = init;
    // It keeps its own description: another unit would change what the value means.
    init = { ...old.toInit(), type, scale, optional, value: expose(type, converted) } as ParameterInit;
  }
  const bag =
    element.getParameterBag(bagId) ?? element.addParameterBag({ id: bagId, name: model.name, type: model.type });
  bag.removeParameter(id);
  bag.addParameter(init);
  return true;
}

/** The parameters that are new in a template, or have another type. */
export function newParametersOf(template: RootElement, former: RootElement | undefined): Parameter[] {
  return template.parameterBags
    .flatMap((bag) => bag.parameters)
    .filter(({ bagId, id, type }) => former?.getParameter(bagId, id)?.type !== type);
}

export function lossAt(element: RootElement, { bagId, id, type }: Parameter): Violation {
  const { hidden, valueAsString: value } = element.getParameter(bagId, id, true);
  const message = `It cannot become ${type.startsWith('I') ? 'an' : 'a'} ${type} without loss.`;
  return { locator: element.locator, field: id, rule: 'type', ...(!hidden && { value }), message };
}
