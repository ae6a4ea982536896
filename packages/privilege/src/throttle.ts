import { TooManyAttemptsError, UnavailableError } from '@strolch/errors';

/** The failures that go unpunished. The tight limit is per user and address, so that nobody can lock out others. */
const FREE_FAILURES = { pair: 8, source: 100, user: 100 };
const LONGEST_WAIT_SECONDS = { pair: 900, source: 900, user: 60 };
const FORGET_AFTER_MILLIS = 3_600_000;
const MOST_COUNTERS = 100_000;
/** Half of Node's thread pool, so that files can still be read and written during a flood of logins. */
const CONCURRENT_ATTEMPTS = 2;
const MOST_WAITING = 500;

type Scope = keyof typeof FREE_FAILURES;

/** Slows down guessing. It counts by the name that was typed, whether or not there is such a user. */
export class LoginThrottle {
  readonly #failures = new Map<string, { count: number; last: number }>();
  readonly #waiting: (() => void)[] = [];
  #running = 0;

  constructor(private readonly now: () => number) {}

  /** Runs `verify` in its turn, and counts a failure if it gives false. */
  async attempt(username: string, source: string, verify: () => Promise<boolean>): Promise<boolean> {
    const name = username.slice(0, 256).toLowerCase();
    const keys: Record<Scope, string> = { pair: `p${source} ${name}`, source: `s${source}`, user: `u${name}` };
    this.#assertNotBlocked(keys);
    await this.#enter();
    try {
      // Checked again, or a burst of guesses would all pass before the first had failed.
      this.#assertNotBlocked(keys);
      const passed = await verify();
      if (passed) this.#failures.delete(keys.pair);
      else for (const key of Object.values(keys)) this.#count(key);
      return passed;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }

  async #enter(): Promise<void> {
    if (this.#running < CONCURRENT_ATTEMPTS) this.#running++;
    else if (this.#waiting.length >= MOST_WAITING)
      throw new UnavailableError('Too many logins are under way. Try again.');
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  #assertNotBlocked(keys: Record<Scope, string>): void {
    for (const scope of Object.keys(keys) as Scope[]) {
      const { count = 0, last = 0 } = this.#failures.get(keys[scope]) ?? {};
      if (count < FREE_FAILURES[scope]) continue;
      const wait = Math.min(2 ** (count - FREE_FAILURES[scope] + 1), LONGEST_WAIT_SECONDS[scope]);
      const seconds = Math.ceil(wait - (this.now() - last) / 1000);
      if (seconds > 0) throw new TooManyAttemptsError(`Too many failed logins. Try again in ${seconds} s.`, seconds);
    }
  }

  #count(key: string): void {
    const now = this.now();
    const earlier = this.#failures.get(key);
    const count = earlier && now - earlier.last < FORGET_AFTER_MILLIS ? earlier.count + 1 : 1;
    this.#failures.delete(key);
    this.#failures.set(key, { count, last: now });
    if (this.#failures.size > MOST_COUNTERS) this.#failures.delete(this.#failures.keys().next().value!);
  }
}
