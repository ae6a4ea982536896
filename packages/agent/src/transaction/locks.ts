import { describeKey, KeyMap, RetryableConflict } from '@strolch/engine/internal';
import { TimeoutError, UnavailableError } from '@strolch/errors';
import type { ElementKey } from '@strolch/model';

/** A transaction as the holder of locks. It keeps them over its retries. */
export class LockOwner {
  readonly held = new Set<Lock>();
  readonly waits = new Set<Wait>();
}

interface Lock {
  readonly key: ElementKey;
  owner: LockOwner;
  readonly queue: Set<Wait>;
}

interface Wait {
  readonly owner: LockOwner;
  readonly lock: Lock;
  /** Without an error, the lock is granted. */
  readonly end: (error?: Error) => void;
}

/** Exclusive, re-entrant locks on the root elements of a realm, granted in the order of asking. */
export class Locks {
  readonly #locks = new KeyMap<Lock>();
  #waiting = 0;

  constructor(
    private readonly timeoutMillis: number,
    private readonly mostWaiting: number,
  ) {}

  holds(owner: LockOwner, key: ElementKey): boolean {
    return this.#locks.at(key)?.owner === owner;
  }

  /** Gives nothing if the lock was free, and otherwise the wait for it. */
  acquire(owner: LockOwner, { objectType, type, id }: ElementKey): Promise<void> | undefined {
    const key = { objectType, type, id };
    const lock = this.#locks.at(key);
    if (!lock) {
      const created = { key, owner, queue: new Set<Wait>() };
      this.#locks.set(key, created);
      owner.held.add(created);
    }
    if (!lock || lock.owner === owner) return undefined;
    if (waitsFor(lock.owner, owner, new Set())) {
      return Promise.reject(new RetryableConflict(`Waiting for the lock on ${describeKey(key)} would be a deadlock.`));
    }
    if (this.#waiting >= this.mostWaiting) {
      const message = `Too much is waiting for locks: the limit is ${this.mostWaiting} transactions. Try again later.`;
      return Promise.reject(new UnavailableError(message));
    }
    return new Promise((resolve, reject) => {
      const timeOut = (): void =>
        wait.end(new TimeoutError(`The lock on ${describeKey(key)} was not granted within ${this.timeoutMillis} ms.`));
      const timer = setTimeout(timeOut, this.timeoutMillis);
      const wait: Wait = {
        owner,
        lock,
        end: (error) => {
          clearTimeout(timer);
          this.#waiting--;
          lock.queue.delete(wait);
          owner.waits.delete(wait);
          if (error) reject(error);
          else resolve();
        },
      };
      this.#waiting++;
      lock.queue.add(wait);
      owner.waits.add(wait);
    });
  }

  release(owner: LockOwner, key: ElementKey): void {
    const lock = this.#locks.at(key);
    if (lock?.owner !== owner) return;
    owner.held.delete(lock);
    const [next] = lock.queue;
    if (!next) return this.#locks.delete(key);
    lock.owner = next.owner;
    next.owner.held.add(lock);
    for (const wait of next.owner.waits) if (wait.lock === lock) wait.end();
  }

  releaseAll(owner: LockOwner): void {
    for (const wait of owner.waits)
      wait.end(new RetryableConflict('The transaction ended while it waited for a lock.'));
    for (const { key } of owner.held) this.release(owner, key);
  }
}

function waitsFor(waiter: LockOwner, target: LockOwner, visited: Set<LockOwner>): boolean {
  if (waiter === target) return true;
  if (visited.has(waiter)) return false;
  visited.add(waiter);
  return [...waiter.waits].some(({ lock }) => waitsFor(lock.owner, target, visited));
}
