import { setImmediate as nextTurn } from 'node:timers/promises';
import type { EngineClock } from './clock.js';

/** The time of the running process. Unlike the date, it never jumps. */
export const PROCESS_CLOCK: EngineClock = {
  now: () => performance.now(),
  after(millis, task) {
    const timer = setTimeout(task, millis);
    return () => clearTimeout(timer);
  },
  nextTurn: () => nextTurn(),
};
