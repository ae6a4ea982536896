import { compareCodePoints } from '@strolch/engine';

const LONGEST_RUN = 1024;
/** Against a text without these, JavaScript's own order is that of code points, and is quicker. */
const HIGH_UNITS = /[\uD800-\uFFFF]/;

/** Texts in the order of their code points. It needs a fraction of the memory of a Set, and a text may be in it twice. */
export class SortedTexts {
  /** None is empty. */
  readonly #runs: string[][] = [];
  #size = 0;

  get size(): number {
    return this.#size;
  }

  has(text: string): boolean {
    const [run, at] = this.#find(text, false);
    return this.#runs[run]?.[at] === text;
  }

  add(text: string): void {
    const [index, at] = this.#find(text, false);
    const run = this.#runs[index];
    this.#size++;
    if (!run) return void this.#runs.push([text]);
    run.splice(at, 0, text);
    if (run.length > LONGEST_RUN) this.#runs.splice(index + 1, 0, run.splice(LONGEST_RUN / 2));
  }

  delete(text: string): void {
    const [index, at] = this.#find(text, false);
    const run = this.#runs[index];
    if (run?.[at] !== text) return;
    this.#size--;
    if (run.length === 1) this.#runs.splice(index, 1);
    else run.splice(at, 1);
  }

  /** The lowest above a text, or the lowest of all. */
  after(text: string | undefined): string | undefined {
    const [run, at] = text === undefined ? [0, 0] : this.#find(text, true);
    return this.#runs[run]?.[at];
  }

  /** The place of the first text that is not below the given one, or is `above` it; else the end of the last run. */
  #find(text: string, above: boolean): [run: number, at: number] {
    const runs = this.#runs;
    if (runs.length === 0) return [0, 0];
    const reached = reaching(text, above);
    const index = firstWhere(runs.length - 1, (at) => reached(runs[at]!.at(-1)!));
    const run = runs[index]!;
    return [index, firstWhere(run.length, (at) => reached(run[at]!))];
  }
}

function reaching(text: string, above: boolean): (other: string) => boolean {
  if (HIGH_UNITS.test(text)) return (other) => compareCodePoints(other, text) >= (above ? 1 : 0);
  return above ? (other) => other > text : (other) => other >= text;
}

function firstWhere(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
