import type { AnyElement } from './elements/kinds.js';
import type { ParameterBag } from './elements/parameter-bag.js';
import type { Parameter } from './elements/parameter.js';
import type { TimedState } from './elements/timed-state.js';

/** All that has a locator. Tell them apart by `objectType`. */
export type Locatable = AnyElement | ParameterBag | Parameter | TimedState;

/** Follows the part of a locator that lies below an element. */
export function findInElement(element: AnyElement, path: readonly string[]): Locatable | undefined {
  const [first, second, third] = path;
  if (first === undefined) return element;
  if (element.objectType === 'Activity' && element.hasElement(first)) {
    const found = findInElement(element.getElement(first), path.slice(1));
    if (found) return found;
  }
  if (second === undefined || path.length > 3) return undefined;
  if (first === 'Bag')
    return third === undefined ? element.getParameterBag(second) : element.getParameter(second, third);
  const namesState = (first === 'State' || first === 'TimedState') && third === undefined;
  return namesState && element.objectType === 'Resource' ? element.getTimedState(second) : undefined;
}
