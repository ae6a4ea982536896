import type { Seed } from '@strolch/agent/store';
import { countOf } from './terminal/output.js';

export type Parts = AsyncIterable<Seed> | Iterable<Seed>;

/** Counts the content of a store as it passes. */
export class Tally {
  #elements = 0;
  #history = 0;
  #audits = 0;

  async *count(parts: Parts, advance: (count: number) => void): AsyncGenerator<Seed> {
    for await (const part of parts) {
      const { elements = [], history = [], audits = [] } = part;
      this.#elements += elements.length;
      this.#history += history.length;
      this.#audits += audits.length;
      advance(elements.length + history.length + audits.length);
      yield part;
    }
  }

  describe(): string {
    const past = `${countOf(this.#history, 'earlier version')} and ${countOf(this.#audits, 'audit')}`;
    return `${countOf(this.#elements, 'element')}, ${past}`;
  }
}
