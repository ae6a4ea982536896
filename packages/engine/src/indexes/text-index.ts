import type { RootElement } from '@strolch/model';
import type { TextIndexDefinition } from '../store/finder.js';
import { gramsOf, indexedTextsOf, type RequiredGrams } from './grams.js';

const BITS_PER_ELEMENT = 1024;
const WORDS_PER_BIT = 32;
const ELEMENTS_PER_BLOCK = 32 * WORDS_PER_BIT;

/**
 * For each element, 1,024 bits that its grams set. The same bit of many elements lies side by side, so a search
 * reads only the bits of its own grams. The size does not depend on the text, and a change is made in place.
 */
export class TextIndex {
  readonly #blocks: Int32Array[] = [];
  readonly #places = new Map<string, number>();
  readonly #ids: string[] = [];
  readonly #freePlaces: number[] = [];

  constructor(readonly definition: TextIndexDefinition) {}

  replace(id: string, before: RootElement | undefined, after: RootElement | undefined): void {
    const [old, texts] = [before && indexedTextsOf(before), after && indexedTextsOf(after)];
    if (old?.length === texts?.length && old?.every((text, at) => text === texts![at])) return;
    const known = this.#places.get(id);
    if (known !== undefined) this.#clear(known);
    if (texts) return this.#set(known ?? this.#placeFor(id), gramsOf(texts));
    if (known === undefined) return;
    this.#places.delete(id);
    this.#ids[known] = '';
    this.#freePlaces.push(known);
  }

  /** The ids of all elements that may pass, or undefined if they are more than `most`. There must be a clause. */
  candidates(required: RequiredGrams, most: number): string[] | undefined {
    const clauses = required.map((words) => words.map((grams) => grams.map(startOf)));
    const ids: string[] = [];
    for (const [number, block] of this.#blocks.entries()) {
      for (let word = 0; word < WORDS_PER_BIT; word++) {
        for (let left = passing(block, word, clauses); left !== 0; left &= left - 1) {
          const place = number * ELEMENTS_PER_BLOCK + word * 32 + 31 - Math.clz32(left & -left);
          if (ids.push(this.#ids[place]!) > most) return undefined;
        }
      }
    }
    return ids;
  }

  #placeFor(id: string): number {
    const place = this.#freePlaces.pop() ?? this.#ids.length;
    if (place === this.#blocks.length * ELEMENTS_PER_BLOCK)
      this.#blocks.push(new Int32Array(BITS_PER_ELEMENT * WORDS_PER_BIT));
    this.#ids[place] = id;
    this.#places.set(id, place);
    return place;
  }

  #set(place: number, grams: readonly number[]): void {
    const [block, word, mask] = this.#address(place);
    for (const gram of grams) block[startOf(gram) + word]! |= mask;
  }

  #clear(place: number): void {
    const [block, word, mask] = this.#address(place);
    for (let at = word; at < block.length; at += WORDS_PER_BIT) block[at]! &= ~mask;
  }

  #address(place: number): [block: Int32Array, word: number, mask: number] {
    const inBlock = place % ELEMENTS_PER_BLOCK;
    return [this.#blocks[(place - inBlock) / ELEMENTS_PER_BLOCK]!, inBlock >>> 5, 1 << (inBlock & 31)];
  }
}

/** Where a block holds the gram's bit. */
function startOf(gram: number): number {
  return ((gram >>> 0) % BITS_PER_ELEMENT) * WORDS_PER_BIT;
}

/** A bit for each of 32 elements. */
function passing(block: Int32Array, word: number, clauses: RequiredGrams): number {
  let inAll = -1;
  for (const alternatives of clauses) {
    let inAny = 0;
    for (const starts of alternatives) {
      let inThis = inAll;
      for (let at = 0; at < starts.length && inThis !== 0; at++) inThis &= block[starts[at]! + word]!;
      inAny |= inThis;
    }
    if ((inAll = inAny) === 0) break;
  }
  return inAll;
}
