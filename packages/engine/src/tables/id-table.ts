import type { RootElement } from '@strolch/model';
import { rawValuesOf, type RawValue } from '@strolch/model/internal';
import { hashOf } from '../indexes/hash.js';

type Values = readonly RawValue[];
type Cell = RootElement | string | Values | undefined;

/** The cells of a slot: the element, its id and its values. Side by side, all three can be fetched at once. */
const WIDTH = 3;

/**
 * The elements of a table by id, with the position of each in its rows. In a large table a lookup is mostly waiting for
 * memory: a `Map` waits four or five times before it has the element, and this open-addressing table once.
 */
export class IdTable {
  #cells = emptyCells(8);
  #hashes = new Int32Array(8);
  #positions = new Int32Array(8);
  #size = 0;
  /** Only written to, which keeps the compiler from dropping the early read in `slotOf`. */
  protected touched = false;

  get(id: string): RootElement | undefined {
    return this.#elementAt(this.#slotOf(id, hashOf(id), true));
  }

  /** -1 if there is no such element. */
  positionOf(id: string): number {
    const slot = this.#slotOf(id, hashOf(id));
    return this.#elementAt(slot) ? this.#positions[slot]! : -1;
  }

  /** Takes the place of the element with its id, or else `nextPosition`. Gives its position. */
  put(element: RootElement, nextPosition: number): number {
    this.reserve(this.#size);
    const hash = hashOf(element.id);
    const slot = this.#slotOf(element.id, hash);
    const isNew = !this.#elementAt(slot);
    const position = isNew ? nextPosition : this.#positions[slot]!;
    if (isNew) this.#size++;
    this.#fill(slot, element, hash, position);
    return position;
  }

  /** Makes room for so many elements. */
  reserve(count: number): void {
    let slots = this.#hashes.length;
    while (count * 3 > slots * 2) slots *= 2;
    if (slots > this.#hashes.length) this.#growTo(slots);
  }

  /** The element must be there. */
  move(id: string, position: number): void {
    this.#positions[this.#slotOf(id, hashOf(id))] = position;
  }

  /** The element must be there. */
  remove(id: string): void {
    const mask = this.#hashes.length - 1;
    let gap = this.#slotOf(id, hashOf(id));
    // A search stops at a free slot, so those that had to pass this one move up.
    for (let slot = (gap + 1) & mask, element; (element = this.#elementAt(slot)); slot = (slot + 1) & mask) {
      const hash = this.#hashes[slot]!;
      if (((slot - hash) & mask) < ((slot - gap) & mask)) continue;
      this.#fill(gap, element, hash, this.#positions[slot]!);
      gap = slot;
    }
    this.#cells.fill(undefined, WIDTH * gap, WIDTH * (gap + 1));
    this.#size--;
  }

  /** The one that holds the id, or else the free one where it belongs. */
  #slotOf(id: string, hash: number, toRead = false): number {
    const mask = this.#hashes.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const element = this.#elementAt(slot);
      if (element === undefined) return slot;
      if (this.#hashes[slot] !== hash) continue;
      if (toRead) {
        // Both are wanted next. Asked for now, they arrive during the wait for the id.
        const values = this.#cells[WIDTH * slot + 2] as Values;
        this.touched = rawValuesOf(element) !== values || (values.length > 0 && values[0] === undefined);
      }
      if (this.#cells[WIDTH * slot + 1] === id) return slot;
    }
  }

  #elementAt(slot: number): RootElement | undefined {
    return this.#cells[WIDTH * slot] as RootElement | undefined;
  }

  #fill(slot: number, element: RootElement, hash: number, position: number): void {
    this.#cells[WIDTH * slot] = element;
    this.#cells[WIDTH * slot + 1] = element.id;
    this.#cells[WIDTH * slot + 2] = rawValuesOf(element);
    this.#hashes[slot] = hash;
    this.#positions[slot] = position;
  }

  #growTo(length: number): void {
    const [cells, hashes, positions] = [this.#cells, this.#hashes, this.#positions];
    this.#cells = emptyCells(length);
    this.#hashes = new Int32Array(length);
    this.#positions = new Int32Array(length);
    hashes.forEach((hash, from) => {
      if (cells[WIDTH * from] === undefined) return;
      let slot = hash & (length - 1);
      while (this.#elementAt(slot) !== undefined) slot = (slot + 1) & (length - 1);
      // Not by `fill`, which would wait for each element.
      for (let at = 0; at < WIDTH; at++) this.#cells[WIDTH * slot + at] = cells[WIDTH * from + at];
      this.#hashes[slot] = hash;
      this.#positions[slot] = positions[from]!;
    });
  }
}

function emptyCells(slots: number): Cell[] {
  return new Array<Cell>(WIDTH * slots).fill(undefined);
}
