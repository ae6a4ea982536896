/** The source of time for sessions, versions and timers. Tests replace it. */
export interface Clock {
  /** In epoch milliseconds. */
  now(): number;
  /** Runs the task once at a time, or as soon as it can if that is past. The function returned cancels it. */
  schedule(time: number, task: () => void | Promise<void>): () => void;
}

const LONGEST_TIMER = 2 ** 31 - 1;

export const SYSTEM_CLOCK: Clock = {
  now: () => Date.now(),
  schedule(time, task) {
    // A timer can fire a millisecond early, and one beyond 24 days would fire at once.
    const arm = (): NodeJS.Timeout => setTimeout(fire, Math.min(Math.max(time - Date.now(), 0), LONGEST_TIMER));
    const fire = (): void => void (Date.now() < time ? (timer = arm()) : task());
    let timer = arm();
    return () => clearTimeout(timer);
  },
};
