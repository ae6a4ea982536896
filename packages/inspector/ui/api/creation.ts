import { hasRules, listsOf, plainBagsOf, withRowsAsBags } from './bags';
import { apiPathOf } from './element-queries';
import {
  itemsOf,
  KINDS,
  parametersOf,
  type AnyElement,
  type Parameter,
  type RootElement,
  type TypeKey,
} from './elements';
import { request } from './http';

/** The keys of flat JSON that are the element's own. */
const COMMON_KEYS = ['objectType', 'id', 'locator', 'name', 'type', 'version'];
const OWN_KEYS = {
  Resource: COMMON_KEYS,
  Order: [...COMMON_KEYS, 'date', 'state'],
  Activity: [...COMMON_KEYS, 'state', 'start', 'end', 'timeOrdering'],
};

/** Adds an element that has its rows inside it. Under rules, the agent fills in its id, its name and its numbers. */
export async function createElement(
  of: TypeKey,
  element: RootElement,
  template: RootElement | undefined,
): Promise<{ id: string; name: string }> {
  const typedId = element.id.trim();
  if (hasRules(template)) {
    const { objectType, name, state, date } = element;
    const own = { objectType, id: typedId || undefined, name: name.trim() ? name : typedId || undefined };
    const ofKind = objectType === 'Order' ? { state, date } : { elements: stepsOf(element) };
    const body = { ...own, ...ofKind, ...flatValuesOf(element) };
    // Who may not read it back is told its id alone.
    const added = await request<{ id: string; name?: string }>(apiPathOf(of), {
      method: 'POST',
      query: { flat: true },
      body,
    });
    return { id: added.id, name: added.name ?? added.id };
  }
  const body = { ...withRowsAsBags(element), id: typedId || newId() };
  await request(`inspector/${encodeURIComponent(of.realm)}/${KINDS[of.objectType]}`, { method: 'POST', body });
  return body;
}

/** Decimal and rising with time, like the ids that the agent makes. */
const newId = (): string =>
  `${Date.now()}${String(crypto.getRandomValues(new Uint32Array(1))[0]! % 1e9).padStart(9, '0')}`;

/** Flat JSON has to list an activity's steps, which keep the template's values. */
function stepsOf({ elements }: AnyElement): object[] | undefined {
  return elements?.map((step) => ({ id: step.id, elements: stepsOf(step) }));
}

/** An id that two bags have, or the element itself, is told apart as `bag:parameter`. */
function flatValuesOf(element: RootElement): Record<string, unknown> {
  const fields = plainBagsOf(element).flatMap((bag) => parametersOf(bag).map((parameter) => ({ bag, parameter })));
  const ids = [...fields.map(({ parameter }) => parameter.id), ...Object.keys(element.timedStates ?? {})];
  const taken = [
    ...OWN_KEYS[element.objectType],
    ...(['policies', 'elements'] as const).filter((part) => element[part]),
  ];
  const values = fields.map(({ bag, parameter }): [string, unknown] => {
    const { id } = parameter;
    const isPlain = !taken.includes(id) && (bag.id === 'parameters' || ids.indexOf(id) === ids.lastIndexOf(id));
    return [isPlain ? id : `${bag.id}:${id}`, flatValueOf(parameter)];
  });
  const lists = listsOf(element).map(({ id, rows = [] }): [string, unknown] => [
    id,
    rows.map((row) => Object.fromEntries(parametersOf(row).map((cell) => [cell.id, flatValueOf(cell)]))),
  ]);
  return Object.fromEntries([...values, ...lists]);
}

function flatValueOf(parameter: Parameter): string | string[] | null {
  return parameter.value !== null && parameter.type.endsWith('List') ? itemsOf(parameter) : parameter.value;
}
