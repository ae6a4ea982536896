/** What the work throws or rejects with. It is a failure if it does neither. */
export async function failure(work: Promise<unknown> | (() => unknown)): Promise<any> {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    return error;
  }
  throw new Error('Expected a failure, but there was none.');
}

/** Runs the enclosing suite in a time zone. */
export function useTimeZone(zone: string): void {
  let previous: string | undefined;
  before(() => {
    previous = process.env.TZ;
    process.env.TZ = zone;
  });
  after(() => {
    if (previous === undefined) delete process.env.TZ;
    else process.env.TZ = previous;
  });
}

/** A promise and the function that fulfils it, for putting concurrent work in a fixed order. */
export function signal<T = void>(): Promise<T> & { send(value: T): void } {
  let send!: (value: T) => void;
  return Object.assign(new Promise<T>((resolve) => (send = resolve)), { send });
}

/** Waits for something that happens in the background. */
export async function eventually(condition: () => unknown, seconds = 120): Promise<void> {
  for (const end = Date.now() + seconds * 1000; !(await condition());) {
    if (Date.now() > end) throw new Error(`Still false after ${seconds} s: ${condition.toString()}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
