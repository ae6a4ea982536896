import type { Reader } from './reader.js';

/** The transactions of a realm that have not ended. Each knows its place, which is cheaper than a `Set`. */
export class OpenReaders {
  readonly #readers: (Reader | undefined)[] = [];
  readonly #free: number[] = [];

  get size(): number {
    return this.#readers.length - this.#free.length;
  }

  /** Gives its place. */
  add(reader: Reader): number {
    const place = this.#free.pop() ?? this.#readers.length;
    this.#readers[place] = reader;
    return place;
  }

  delete(place: number): void {
    this.#readers[place] = undefined;
    this.#free.push(place);
  }

  list(): Reader[] {
    return this.#readers.filter((reader) => reader !== undefined);
  }
}
