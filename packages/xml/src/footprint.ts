import { heapLimit } from './heap.js';

/** About the bytes that each part takes until its reader is done with it. */
const BYTES = { tag: 768, attribute: 64, character: 2, item: 48 } as const;
/** No heap is too small for this many characters, so the usual element is never looked at twice. */
const UNWEIGHED = 64 * 1024;

/** A fixed limit would either refuse what a large heap has stored, or let a small one die. A browser has none. */
const LIMIT = heapLimit() / 2;

export const TOO_LARGE: string =
  `would take more memory than the limit of ${Math.floor(LIMIT / 2 ** 20)} MB, which is half of the heap. ` +
  "Split it, or raise Node's --max-old-space-size.";

/** An estimate of the memory for all that a parser has read and not yet handed over. */
export class Footprint {
  #bytes = 0;
  #length = 0;

  get isTooLarge(): boolean {
    return this.#bytes > LIMIT;
  }

  addTag(attributes: number): void {
    this.#bytes += BYTES.tag + attributes * BYTES.attribute;
  }

  /** Separators count, since a reader may split a value into a list. */
  addInput(text: string): void {
    this.#length += text.length;
    if (this.#length > UNWEIGHED) this.#bytes += text.length * BYTES.character + separatorsIn(text) * BYTES.item;
  }

  clear(): void {
    this.#bytes = this.#length = 0;
  }
}

/** The semicolon that ends an entity is none. */
function separatorsIn(text: string): number {
  return countOf(',', text) + Math.max(countOf(';', text) - countOf('&', text), 0);
}

function countOf(character: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}
