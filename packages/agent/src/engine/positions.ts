import { hashOf } from './hash.js';

type Rows = readonly { readonly id: string }[];

/**
 * Where each id stands in the rows of a table. In a large table a lookup is mostly waiting for memory: a `Map` visits
 * five or six places for it, and this open-addressing table one, besides the row.
 */
export class Positions {
  /** Pairs of a hash and the position plus one, which is 0 in a free pair. */
  #pairs = new Int32Array(16);
  #size = 0;

  /** -1 if no row has the id. */
  find(id: string, rows: Rows): number {
    const pairs = this.#pairs;
    const mask = pairs.length - 1;
    const hash = hashOf(id);
    for (let at = (hash << 1) & mask; ; at = (at + 2) & mask) {
      const position = pairs[at + 1]! - 1;
      if (position < 0 || (pairs[at] === hash && rows[position]!.id === id)) return position;
    }
  }

  /** The id must be new. */
  add(id: string, position: number): void {
    if (++this.#size * 3 > this.#pairs.length) this.#grow();
    this.#insert(hashOf(id), position + 1);
  }

  move(id: string, from: number, to: number): void {
    this.#pairs[this.#pairOf(id, from) + 1] = to + 1;
  }

  remove(id: string, position: number): void {
    const pairs = this.#pairs;
    const mask = pairs.length - 1;
    let gap = this.#pairOf(id, position);
    // A search stops at a free pair, so those that had to pass this one move up.
    for (let at = (gap + 2) & mask; pairs[at + 1] !== 0; at = (at + 2) & mask) {
      if (((at - (pairs[at]! << 1)) & mask) < ((at - gap) & mask)) continue;
      pairs.copyWithin(gap, at, at + 2);
      gap = at;
    }
    pairs[gap + 1] = 0;
    this.#size--;
  }

  #pairOf(id: string, position: number): number {
    const mask = this.#pairs.length - 1;
    let at = (hashOf(id) << 1) & mask;
    while (this.#pairs[at + 1] !== position + 1) at = (at + 2) & mask;
    return at;
  }

  #insert(hash: number, stored: number): void {
    const pairs = this.#pairs;
    const mask = pairs.length - 1;
    let at = (hash << 1) & mask;
    while (pairs[at + 1] !== 0) at = (at + 2) & mask;
    pairs[at] = hash;
    pairs[at + 1] = stored;
  }

  #grow(): void {
    const old = this.#pairs;
    this.#pairs = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.#insert(old[at]!, old[at + 1]!);
  }
}
