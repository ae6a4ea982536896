/** All that the engine knows of time. A simulation hands it one that is virtual. */
export interface EngineClock {
  /** Milliseconds since any fixed moment. */
  now(): number;
  /** Runs the task once. The function returned cancels it. */
  after(millis: number, task: () => void): () => void;
  /** Resolves when all that is ready to run has had its turn. */
  nextTurn(): Promise<void>;
}

export function pause(clock: EngineClock, millis: number): Promise<void> {
  return new Promise((resolve) => clock.after(millis, resolve));
}

export type MaybePromise<T> = T | Promise<T>;
