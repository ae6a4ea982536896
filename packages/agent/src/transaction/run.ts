import { ConflictError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import type { RealmContext } from './context.js';
import { LockOwner } from './locks.js';
import { openScope, runInScope } from './nesting.js';
import { ReadTransaction } from './read-transaction.js';
import { Reader } from './reader.js';
import { Transaction } from './transaction.js';
import { Writer, type AttemptMode } from './writer.js';

export type Work<Tx, T> = (tx: Tx) => T | PromiseLike<T>;

/** An exclusive attempt conflicts only when the store fails or reloads under it, so this is never reached in health. */
const MOST_ATTEMPTS = 30;

/** Not `async`: every promise costs, since Node tracks the scope through each. */
export function runRead<T>(
  context: RealmContext,
  certificate: Certificate,
  action: string,
  work: Work<ReadTransaction, T>,
): Promise<T> {
  const scope = openScope(context.realm, false);
  const reader = new Reader(context, certificate, action);
  context.statistics.reads++;
  const end = <R>(result: R): R => {
    scope.active = false;
    reader.close();
    return result;
  };
  const fail = (error: unknown): never => {
    throw end(error);
  };
  try {
    return Promise.resolve(runInScope(scope, work, new ReadTransaction(reader))).then(end, fail);
  } catch (error) {
    return fail(error);
  }
}

/** Runs the work until it commits or throws. */
export async function runTransaction<T>(
  context: RealmContext,
  certificate: Certificate,
  action: string,
  work: Work<Transaction, T>,
): Promise<T> {
  const { locks, statistics } = context;
  const scope = openScope(context.realm, true);
  let owner: LockOwner | undefined;
  const lockOwner = (): LockOwner => (owner ??= new LockOwner());

  let tx: Transaction;
  let result: T | undefined;
  try {
    for (let attempt = 1; ; attempt++) {
      const mode: AttemptMode = attempt === 1 ? 'optimistic' : attempt === 2 ? 'speculative' : 'exclusive';
      const writer = new Writer(context, certificate, action, mode, lockOwner);
      tx = new Transaction(writer);
      let committed = false;
      let submitted = false;
      try {
        if (mode === 'exclusive') await writer.becomeExclusive();
        result = await runInScope(scope, work, tx);
        const flushing = tx._needsFlush ? runInScope(scope, flush, tx) : writer.checkIntents();
        if (flushing) await flushing;
        submitted = true;
        const outcome = writer.commit();
        committed = outcome instanceof Promise ? await outcome : outcome;
      } catch (error) {
        // A deadlock is broken by giving up all locks.
        if (error instanceof ConflictError && owner) locks.releaseAll(owner);
        if (!(error instanceof ConflictError) && (submitted || (await writer.confirm()))) {
          writer.close();
          throw error;
        }
      } finally {
        if (committed) writer.close();
        else {
          writer.discard();
          await tx._undo();
        }
      }
      if (committed) break;
      if (attempt === MOST_ATTEMPTS)
        throw new ConflictError(`${action} was given up after ${MOST_ATTEMPTS} attempts. Nothing was applied.`);
      statistics.retries++;
    }
  } catch (error) {
    statistics.rollbacks++;
    throw error;
  } finally {
    scope.active = false;
    if (owner) locks.releaseAll(owner);
  }
  statistics.commits++;
  if (tx._hasEffects) await tx._runEffects();
  return result as T;
}

function flush(tx: Transaction): Promise<void> {
  return tx.flush();
}

/** A transaction without retry, for `await using`. It is rolled back unless `commit` is called. */
export class OpenTransaction extends Transaction implements AsyncDisposable {
  readonly #writer: Writer;
  readonly #owner: LockOwner;
  #ending: Promise<void> | undefined;

  /** @internal */
  constructor(context: RealmContext, certificate: Certificate, action: string) {
    openScope(context.realm, true);
    const owner = new LockOwner();
    const writer = new Writer(context, certificate, action, 'optimistic', () => owner);
    super(writer);
    this.#writer = writer;
    this.#owner = owner;
  }

  /** Throws `ConflictError` if something that the transaction read has changed. */
  async commit(): Promise<void> {
    await this.#ending?.catch(() => undefined);
    this.#writer.assertOpen();
    return (this.#ending ??= this.#commit());
  }

  /** Does nothing once the transaction has ended. */
  async rollback(): Promise<void> {
    await (this.#ending ??= this.#end(false)).catch(() => undefined);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.rollback();
  }

  async #commit(): Promise<void> {
    let committed = false;
    try {
      await this.flush();
      committed = await this.#writer.commit();
    } finally {
      await this.#end(committed);
    }
    if (!committed)
      throw new ConflictError('Another transaction has changed what this one read. Nothing was applied; run it again.');
  }

  async #end(committed: boolean): Promise<void> {
    const { locks, statistics } = this.#writer.context;
    this.#writer.close();
    statistics[committed ? 'commits' : 'rollbacks']++;
    if (!committed) await this._undo();
    locks.releaseAll(this.#owner);
    if (committed) await this._runEffects();
  }
}
