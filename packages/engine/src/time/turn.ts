import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MILLIS = 8;

/** A commit with more changes is large: it is worked on in slices of this size, with other requests in between. */
export const CHANGES_PER_TURN = 2000;

/** Node accepts one connection in a turn and reads its request in the next, whose end answers it behind all that waited there. */
const TURNS_FOR_OTHERS = 6;

/** A pause in long work. A turn in which nobody wants anything takes microseconds. */
export async function letRequestsIn(): Promise<void> {
  for (let turn = 0; turn < TURNS_FOR_OTHERS; turn++) await nextTurn();
}

/** With a pause before each slice. */
export async function* inSlices<T>(items: readonly T[]): AsyncGenerator<T[]> {
  for (let start = 0; start < items.length; start += CHANGES_PER_TURN) {
    await letRequestsIn();
    yield items.slice(start, start + CHANGES_PER_TURN);
  }
}

/** How long a long piece of work may keep the event loop before it lets others in. */
export class Turn {
  #ends = performance.now() + TURN_MILLIS;

  get isOver(): boolean {
    return performance.now() > this.#ends;
  }

  async next(): Promise<void> {
    await letRequestsIn();
    this.#ends = performance.now() + TURN_MILLIS;
  }
}
