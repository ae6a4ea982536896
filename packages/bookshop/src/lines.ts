import { toFlatJson, type JsonObject, type Order, type Resource } from '@strolch/model';

/** The bag in which carts and orders have one parameter for each book. */
export const BOOKS = 'books';

export interface Line {
  readonly id: string;
  /** The title when it was put in. */
  readonly name: string;
  readonly quantity: number;
}

export function linesOf(element: Resource | Order): Line[] {
  const { parameters } = element.getParameterBag(BOOKS, true);
  return parameters.map(({ id, name, value }) => ({ id, name, quantity: Number(value) }));
}

/** A quantity of 0 removes the line. */
export function setLine(element: Resource | Order, { id, name, quantity }: Line): void {
  if (quantity === 0) element.removeParameter(BOOKS, id);
  else if (element.hasParameter(BOOKS, id)) element.setInteger(BOOKS, id, quantity);
  else element.addParameter(BOOKS, { id, name, type: 'Integer', value: quantity });
}

/** Flat JSON, with the lines as a list under `books`. */
export function withLines(element: Resource | Order): JsonObject {
  return {
    ...toFlatJson(element, { ignoreBags: [BOOKS], listsAsArrays: true, distinctKeys: true }),
    books: linesOf(element),
  };
}
