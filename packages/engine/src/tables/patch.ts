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

  /** Whether one of the topmost layers has something in place of the element. */
  hides(id: string, layers = this.#layers.length): boolean {
    return this.#layers.some(({ overlay, size }, depth) => depth < layers && overlay.has(id, size));
  }

  unhidden(elements: RootElement[], layers = this.#layers.length): RootElement[] {
    return layers === 0 ? elements : elements.filter(({ id }) => !this.hides(id, layers));
  }

  /** At least its elements that pass the filters. */
  candidates(filters: readonly Filter[], definitions: readonly IndexDefinition[]): RootElement[] {
    return this.#layers.flatMap(({ overlay }, above) => this.unhidden(overlay.candidates(filters, definitions), above));
  }

  entries(): Map<string, RootElement | undefined> {
    const entries = new Map<string, RootElement | undefined>();
    for (const { overlay } of this.#layers.toReversed())
      for (const [id, element] of overlay.entries()) entries.set(id, element);
    return entries;
  }
}
