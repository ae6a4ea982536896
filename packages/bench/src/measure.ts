/** What a contender gets. Unless its workload shares a store, `folder` is its own, and `databaseUrl` an empty database. */
export interface Setting {
  readonly size: number;
  readonly modelFile: string;
  readonly folder: string;
  readonly databaseUrl: string | undefined;
}

export interface Prepared {
  /** Does the work once, throws if the result is wrong, and gives the figure. */
  readonly run?: () => Promise<number>;
  /** A server, which is put under load from another process instead. */
  readonly server?: { readonly url: string; readonly headers: Record<string, string> };
  /** Checks what all runs have left behind, and lets go of everything. */
  readonly finish?: () => Promise<void>;
}

/** One side of a comparison. Each runs in a process of its own, so that none pays for another's heap or hooks. */
export type Contender = (setting: Setting) => Promise<Prepared>;

/** How long a rate is measured for. */
export const RUN_MILLIS = Number(process.env.BENCH_RUN_MS ?? 1000);

export async function millisOf(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Operations per second of so many clients, each of which waits for one to end before it starts the next. */
export async function rateOf(clients: number, operation: () => unknown): Promise<number> {
  const end = performance.now() + RUN_MILLIS;
  let [done, between] = [0, 1];
  const client = async (): Promise<void> => {
    for (let now = 0; now < end;) {
      for (let i = 0; i < between; i++) await operation();
      done += between;
      // Reading the clock would be a good part of the quickest operations.
      const last = now;
      if ((now = performance.now()) - last < 0.2) between *= 2;
    }
  };
  const millis = await millisOf(() => Promise.all(Array.from({ length: clients }, client)));
  return (1000 * done) / millis;
}

/** The mean time of one call, in milliseconds. */
export async function meanMillisOf(operation: () => unknown): Promise<number> {
  return 1000 / (await rateOf(1, operation));
}

export function check(what: string, actual: unknown, expected: unknown): void {
  if (actual !== expected)
    throw new Error(`Wrong result: ${what} is ${String(actual)} instead of ${String(expected)}.`);
}
