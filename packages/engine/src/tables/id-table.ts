import type { RootElement } from '@strolch/model';
import { hashOf } from '../indexes/hash.js';

/**
 * The elements of a table by id, with the position of each in its rows. In a large table a lookup is mostly waiting for
 * memory, and this open-addressing table has fewer pointers to follow than a `Map`.
 */
export class IdTable {
  #elements = new Array<RootElement | undefined>(8).fill(undefined);
  #hashes = new Int32Array(8);
  #positions = new Int32Array(8);
  #size = 0;

  get(id: string): RootElement | undefined {
    return this.#elements[this.#slotOf(id, hashOf(id))];
  }

  positionOf(id: string): number | undefined {
    const slot = this.#slotOf(id, hashOf(id));
    return this.#elements[slot] && this.#positions[slot];
  }

  set(element: RootElement, position: number): void {
    if (this.#size * 3 > this.#hashes.length * 2) this.#grow();
    const hash = hashOf(element.id);
    const slot = this.#slotOf(element.id, hash);
    if (!this.#elements[slot]) this.#size++;
    this.#fill(slot, element, hash, position);
  }

  /** The element must be there. */
  delete(id: string): void {
    const mask = this.#hashes.length - 1;
    let gap = this.#slotOf(id, hashOf(id));
    // A search stops at a free slot, so those that had to pass this one move up.
    for (let slot = (gap + 1) & mask, element; (element = this.#elements[slot]); slot = (slot + 1) & mask) {
      const hash = this.#hashes[slot]!;
      if (((slot - hash) & mask) < ((slot - gap) & mask)) continue;
      this.#fill(gap, element, hash, this.#positions[slot]!);
      gap = slot;
    }
    this.#elements[gap] = undefined;
    this.#size--;
  }

  /** The one that holds the id, or else the free one where it belongs. */
  #slotOf(id: string | undefined, hash: number): number {
    const mask = this.#hashes.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const element = this.#elements[slot];
      if (element === undefined || (this.#hashes[slot] === hash && element.id === id)) return slot;
    }
  }

  #fill(slot: number, element: RootElement, hash: number, position: number): void {
    this.#elements[slot] = element;
    this.#hashes[slot] = hash;
    this.#positions[slot] = position;
  }

  #grow(): void {
    const [elements, hashes, positions] = [this.#elements, this.#hashes, this.#positions];
    this.#elements = new Array<RootElement | undefined>(hashes.length * 2).fill(undefined);
    this.#hashes = new Int32Array(hashes.length * 2);
    this.#positions = new Int32Array(hashes.length * 2);
    hashes.forEach((hash, from) => {
      const element = elements[from];
      if (element !== undefined) this.#fill(this.#slotOf(undefined, hash), element, hash, positions[from]!);
    });
  }
}
