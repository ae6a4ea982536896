import type { RootElement } from '@strolch/model';
import type { Filter } from '@strolch/query';
import type { IndexDefinition } from '../store/contract.js';
import type { Overlay } from './overlay.js';

/** Overlays on top of one another, the topmost first. It hides only the ids that they had when it was made. */
export class Patch {
  readonly #layers: readonly { readonly overlay: Overlay; readonly size: number }[];

  constructor(overlays: readonly (Overlay | undefined)[]) {
    this.#layers = overlays
      .filter((overlay) => overlay !== undefined)
      .map((overlay) => ({ overlay, size: overlay.size }));
  }

  get size(): number {
    return this.#layers.reduce((sum, { size }) => sum + size, 0);
  }

  /** Those of the elements that it has nothing in place of. */
  unhidden(elements: RootElement[], layers = this.#layers.length): RootElement[] {
    if (layers === 0) return elements;
    const above = this.#layers.slice(0, layers);
    return elements.filter(({ id }) => !above.some(({ overlay, size }) => overlay.has(id, size)));
  }

  /** At least its elements that pass the filters. */
  candidates(filters: readonly Filter[], definitions: readonly IndexDefinition[]): RootElement[] {
    return this.#layers.flatMap(({ overlay }, above) => this.unhidden(overlay.candidates(filters, definitions), above));
  }

  entries(): Map<string, RootElement | undefined> {
    return new Map(this.#layers.toReversed().flatMap(({ overlay }) => [...overlay.entries()]));
  }
}
