import type { RootElement } from '@strolch/model';
import { hashOf } from './hash.js';

/**
 * The elements of a table by id, with the position of each in its rows. In a large table a lookup is mostly waiting for
 * memory: a `Map` waits four or five times before it has the element, and this open-addressing table once.
 */
export class IdTable {
  #elements = new Array<RootElement | undefined>(8).fill(undefined);
  #hashes = new Int32Array(8);
  #positions = new Int32Array(8);
  #size = 0;

  get(id: string): RootElement | undefined {
    return this.#elements[this.#slotOf(id, hashOf(id))];
  }

  /** -1 if there is no such element. */
  positionOf(id: string): number {
    const slot = this.#slotOf(id, hashOf(id));
    return this.#elements[slot] ? this.#positions[slot]! : -1;
  }

  /** Takes the place of the element with its id, or else `nextPosition`. Gives its position. */
  put(element: RootElement, nextPosition: number): number {
    if (this.#size * 3 > this.#elements.length * 2) this.#grow();
    const hash = hashOf(element.id);
    const slot = this.#slotOf(element.id, hash);
    const position = this.#elements[slot] ? this.#positions[slot]! : nextPosition;
    if (!this.#elements[slot]) this.#size++;
    this.#fill(slot, element, hash, position);
    return position;
  }

  /** The element must be there. */
  move(id: string, position: number): void {
    this.#positions[this.#slotOf(id, hashOf(id))] = position;
  }

  /** The element must be there. */
  remove(id: string): void {
    const mask = this.#elements.length - 1;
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
  #slotOf(id: string, hash: number): number {
    const elements = this.#elements;
    const mask = elements.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const element = elements[slot];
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
    const length = 2 * elements.length;
    this.#elements = new Array<RootElement | undefined>(length).fill(undefined);
    this.#hashes = new Int32Array(length);
    this.#positions = new Int32Array(length);
    elements.forEach((element, from) => {
      if (element === undefined) return;
      let slot = hashes[from]! & (length - 1);
      while (this.#elements[slot] !== undefined) slot = (slot + 1) & (length - 1);
      this.#fill(slot, element, hashes[from]!, positions[from]!);
    });
  }
}
