import type { AnyElement } from './elements/kinds.js';
import type { Layout, ParameterDescription, Slot } from './elements/layout.js';
import type { HeldValue, RawValue } from './values/types.js';

/** Reads one parameter of many elements quickly: it is looked up once per shape, not once per element. */
export class ParameterLookup {
  #layout: Layout | undefined;
  #slot: Slot | undefined;

  constructor(
    readonly bagId: string,
    readonly id: string,
  ) {}

  /** Undefined if the element lacks the parameter, or it is unset. A Date comes as epoch milliseconds, and a Day as text. */
  read(element: AnyElement): RawValue | undefined {
    const slot = element._layout === this.#layout ? this.#slot : this.#find(element._layout);
    return slot && (element._values[slot.position] ?? undefined);
  }

  /** Undefined if the element lacks the parameter. */
  describe(element: AnyElement): ParameterDescription | undefined {
    return element._layout === this.#layout ? this.#slot : this.#find(element._layout);
  }

  #find(layout: Layout): Slot | undefined {
    // A layout without a signature may still be edited, so it is not remembered.
    this.#layout = layout.signature === undefined ? undefined : layout;
    return (this.#slot = layout.slot(this.bagId, this.id));
  }
}

/** The array in which an element holds its values. That of a read-only element is never replaced. */
export function rawValuesOf(element: AnyElement): readonly HeldValue[] {
  return element._values;
}
