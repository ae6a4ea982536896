// What the bags of an element's full JSON stand for: its own values, lists of rows, and in a template the rules.
import { TEMPLATE, type Rules } from '@strolch/model';
import { parametersOf, type AnyElement, type Bag, type Parameter, type RootElement } from './elements';

export const bagsOf = (element: AnyElement): Bag[] => Object.values(element.parameterBags ?? {});

/** Those with the element's own values, and not with its rows or with what the agent derives. */
export function plainBagsOf(element: AnyElement): Bag[] {
  const isRow = ({ type }: Bag): boolean => element.parameterBags?.[type]?.holds === 'Rows';
  return bagsOf(element).filter((bag) => bag.holds === 'Fields' || (!bag.holds && !isRow(bag)));
}

/** The blank row of each list. */
export const listsOf = (element: AnyElement): Bag[] => bagsOf(element).filter(({ holds }) => holds === 'Rows');

/** The ids tell the order, in which `lines.10` follows `lines.9`. */
export function rowsOf(element: AnyElement, listId: string): Bag[] {
  return bagsOf(element)
    .filter(({ type, holds }) => type === listId && !holds)
    .sort((a, b) => a.id.length - b.id.length || (a.id < b.id ? -1 : 1));
}

export const rowId = (listId: string, at: number): string => `${listId}.${at + 1}`;

/** With each list's rows inside it, so that they are edited as one value. A row's id stays with it when it moves. */
export function withRowsInside(element: RootElement): RootElement {
  if (listsOf(element).length === 0) return element;
  const plain = plainBagsOf(element);
  const bags = bagsOf(element).flatMap((bag) =>
    bag.holds === 'Rows' ? { ...bag, rows: rowsOf(element, bag.id) } : plain.includes(bag) ? bag : [],
  );
  return withBags(element, bags);
}

/** Undoes `withRowsInside`, and numbers the rows as they now stand. */
export function withRowsAsBags(element: RootElement): RootElement {
  const bags = bagsOf(element).flatMap(({ rows = [], ...bag }) => [
    bag,
    ...rows.map((row, at) => ({ ...row, id: rowId(bag.id, at) })),
  ]);
  return listsOf(element).length === 0 ? element : withBags(element, bags);
}

function withBags(element: RootElement, bags: Bag[]): RootElement {
  return { ...element, parameterBags: Object.fromEntries(bags.map((bag) => [bag.id, bag])) };
}

/** Whether it is a template that is the schema of its type. */
export function hasRules(template: RootElement | undefined): template is RootElement {
  if (template?.type !== TEMPLATE || template.id === TEMPLATE) return false;
  return bagsOf(template).some((bag) => (bag.holds ?? bag.rules) || parametersOf(bag).some(({ rules }) => rules));
}

/** Those of a parameter or a column, or without one of the list itself. Elements carry none, only their template. */
export function rulesOf(template: RootElement | undefined, bag: Bag, parameter?: Parameter): Rules {
  const described = template?.parameterBags?.[bag.id];
  if (!parameter) return described?.rules ?? {};
  const { rules = {}, type, value } = described?.parameters?.[parameter.id] ?? {};
  // Text that starts empty may be emptied again.
  return rules.choices && type !== 'StringList' && value === '' ? { ...rules, choices: ['', ...rules.choices] } : rules;
}
