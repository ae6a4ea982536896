import type { Entry, Stretch } from './first-matches.js';
import type { KeyRange } from './plan.js';

const LARGEST_BLOCK = 512;

type Position = [block: number, at: number];

interface Block {
  readonly keys: string[];
  readonly ids: string[];
}

/** Entries by key and id. Unlike the B-tree of the plain indexes, it counts a range without walking it. */
export class SortedEntries {
  /** None is empty. */
  readonly #blocks: Block[] = [];

  add(key: string, id: string): void {
    if (this.#blocks.length === 0) return void this.#blocks.push({ keys: [key], ids: [id] });
    const [number, at] = this.#locate(key, id);
    const { keys, ids } = this.#blocks[number]!;
    if (ids[at] === id && keys[at] === key) return;
    keys.splice(at, 0, key);
    ids.splice(at, 0, id);
    if (keys.length > LARGEST_BLOCK)
      this.#blocks.splice(number + 1, 0, { keys: keys.splice(LARGEST_BLOCK / 2), ids: ids.splice(LARGEST_BLOCK / 2) });
  }

  delete(key: string, id: string): void {
    const [number, at] = this.#locate(key, id);
    const block = this.#blocks[number];
    if (block?.ids[at] !== id || block.keys[at] !== key) return;
    block.keys.splice(at, 1);
    block.ids.splice(at, 1);
    if (block.keys.length === 0) this.#blocks.splice(number, 1);
  }

  count({ from, to }: KeyRange): number {
    const [[first, start], [last, end]] = [this.#locate(from, ''), this.#locate(to, '')];
    let count = end - start;
    for (let number = first; number < last; number++) count += this.#blocks[number]!.keys.length;
    return count;
  }

  read({ from, to, reversed, after, limit }: Stretch): Entry[] {
    const entries: Entry[] = [];
    const nextId = after ? `${after.id}\0` : '';
    if (!reversed) return this.#collect(this.#locate(after?.key ?? from, nextId), (key) => key < to, limit, entries);
    if (after) this.#collect(this.#locate(after.key, nextId), (key) => key === after.key, limit, entries);
    for (let end = this.#locate(after?.key ?? to, ''); entries.length < limit;) {
      const [number, at] = end[1] > 0 ? end : [end[0] - 1, this.#blocks[end[0] - 1]?.keys.length ?? 0];
      const keys = this.#blocks[number]?.keys;
      const group = keys?.[at - 1];
      if (group === undefined || group < from) break;
      end = keys![0] === group ? this.#locate(group, '') : [number, countWhile(at, (place) => keys![place]! < group)];
      this.#collect(end, (key) => key === group, limit, entries);
    }
    return entries;
  }

  #collect(start: Position, fits: (key: string) => boolean, limit: number, entries: Entry[]): Entry[] {
    for (let [number, at] = start; number < this.#blocks.length; number++, at = 0) {
      const { keys, ids } = this.#blocks[number]!;
      for (; at < keys.length; at++) {
        if (entries.length >= limit || !fits(keys[at]!)) return entries;
        entries.push({ key: keys[at]!, id: ids[at]! });
      }
    }
    return entries;
  }

  /** The block and the place of the first entry that is not below, or else the end of the last block. */
  #locate(key: string, id: string): Position {
    const blocks = this.#blocks;
    const isBelow = ({ keys, ids }: Block, at: number): boolean =>
      keys[at]! < key || (keys[at] === key && ids[at]! < id);
    const number = countWhile(blocks.length - 1, (at) => isBelow(blocks[at]!, blocks[at]!.keys.length - 1));
    const block = blocks[number];
    return [number, block ? countWhile(block.keys.length, (at) => isBelow(block, at)) : 0];
  }
}

/** For a test that is true of the first places only. */
function countWhile(length: number, test: (at: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
