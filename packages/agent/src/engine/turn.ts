import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MILLIS = 8;

/** How long a long piece of work may keep the event loop before it lets others in. */
export class Turn {
  #ends = performance.now() + TURN_MILLIS;

  get isOver(): boolean {
    return performance.now() > this.#ends;
  }

  async next(): Promise<void> {
    await nextTurn();
    this.#ends = performance.now() + TURN_MILLIS;
  }
}
