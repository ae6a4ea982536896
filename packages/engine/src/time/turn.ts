import type { EngineClock } from './clock.js';
import { PROCESS_CLOCK } from './process-clock.js';

const TURN_MILLIS = 8;

/** A commit with more changes is large: it is worked on in slices of this size, with other requests in between. */
export const CHANGES_PER_TURN = 2000;

/** Node accepts one connection in a turn and reads its request in the next, whose end answers it behind all that waited there. */
const TURNS_FOR_OTHERS = 6;

/** A pause in long work. A turn in which nobody wants anything takes microseconds. */
export function letRequestsIn(): Promise<void> {
  return letOthersRun(PROCESS_CLOCK);
}

/** With a pause before each slice. */
export async function* inSlices<T>(items: readonly T[], clock: EngineClock): AsyncGenerator<T[]> {
  for (let start = 0; start < items.length; start += CHANGES_PER_TURN) {
    await letOthersRun(clock);
    yield items.slice(start, start + CHANGES_PER_TURN);
  }
}

/** How long a long piece of work may keep the event loop before it lets others in. */
export class Turn {
  #ends: number;

  constructor(private readonly clock: EngineClock = PROCESS_CLOCK) {
    this.#ends = clock.now() + TURN_MILLIS;
  }

  get isOver(): boolean {
    return this.clock.now() > this.#ends;
  }

  async next(): Promise<void> {
    await letOthersRun(this.clock);
    this.#ends = this.clock.now() + TURN_MILLIS;
  }
}

export async function letOthersRun(clock: EngineClock): Promise<void> {
  for (let turn = 0; turn < TURNS_FOR_OTHERS; turn++) await clock.nextTurn();
}
