import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MILLIS = 8;

/** Node accepts one connection in a turn and reads its request in the next, whose end answers it behind all that waited there. */
const TURNS_FOR_OTHERS = 6;

/** A pause in long work. A turn in which nobody wants anything takes microseconds. */
export async function letRequestsIn(): Promise<void> {
  for (let turn = 0; turn < TURNS_FOR_OTHERS; turn++) await nextTurn();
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
