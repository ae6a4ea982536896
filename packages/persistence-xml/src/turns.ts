import { setImmediate as nextTurn } from 'node:timers/promises';

const TURN_MILLIS = 10;

/** Small files are read far quicker synchronously. This lets others run in between. */
export class Turns {
  #end = performance.now() + TURN_MILLIS;

  get isOver(): boolean {
    return performance.now() > this.#end;
  }

  async next(): Promise<void> {
    await nextTurn();
    this.#end = performance.now() + TURN_MILLIS;
  }
}
