import { toLocator, type ParameterType, type RootElement } from '@strolch/model';

/** A parameter of a template that an element lacks, or holds with another type. */
export interface TemplateMismatch {
  /** Of the element. */
  readonly locator: string;
  readonly bagId: string;
  readonly id: string;
  readonly expected: ParameterType;
  /** Undefined if the element lacks it. */
  readonly found: ParameterType | undefined;
  readonly message: string;
}

/** An element may have more than its template, and the steps of an activity are not compared. */
export function findTemplateMismatches(element: RootElement, template: RootElement): TemplateMismatch[] {
  const mismatches: TemplateMismatch[] = [];
  for (const bag of template.parameterBags) {
    for (const { bagId, id, type: expected } of bag.parameters) {
      const found = element.getParameter(bagId, id)?.type;
      if (found === expected) continue;
      const { locator } = element;
      const message = found
        ? `${locator} holds ${toLocator(bagId, id)} as ${found}, but its template as ${expected}.`
        : `${locator} lacks its template's ${expected} ${toLocator(bagId, id)}.`;
      mismatches.push({ locator, bagId, id, expected, found, message });
    }
  }
  return mismatches;
}
