import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MILLIS = 8;

/** Two turns, since a request is read in one and answered at its end, behind whatever was already waiting there. */
export async function letRequestsIn(): Promise<void> {
  await nextTurn();
  await nextTurn();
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
