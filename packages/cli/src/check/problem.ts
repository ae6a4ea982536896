import type { AnyElement, RootElement } from '@strolch/model';
import type { Severity } from './findings.js';
import type { Step } from './tags.js';

/** A finding in an element that could be read, before its line is known. */
export interface Problem {
  readonly severity: Severity;
  readonly message: string;
  readonly root: RootElement;
  readonly path: readonly Step[];
}

/** A warning about a root element or a step of one, or about the tag inside it that `path` leads to. */
export function warningAt(element: AnyElement, path: readonly Step[], message: string): Problem {
  if (element.parent) return warningAt(element.parent, [[element.objectType, element.id], ...path], message);
  return { severity: 'warning', message, root: element as RootElement, path };
}

export function errorAt(element: AnyElement, path: readonly Step[], message: string): Problem {
  return { ...warningAt(element, path, message), severity: 'error' };
}

export function pathTo(bagId: string | undefined, id: string | undefined): Step[] {
  return [
    ['ParameterBag', bagId],
    ['Parameter', id],
  ];
}

/** The element, and all steps inside it. */
export function* withSteps(element: AnyElement): Generator<AnyElement> {
  yield element;
  if (element.objectType === 'Activity') for (const step of element.elements) yield* withSteps(step);
}
