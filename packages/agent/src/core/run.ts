import { RetryableConflict } from '@strolch/engine/internal';
import { CommitUnknownError, ConflictError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import { openScope, runInScope } from '../nesting.js';
import { LockOwner } from '../transaction/locks.js';
import { Reader } from '../transaction/reader.js';
import { Writer, type AttemptMode } from '../transaction/writer.js';
import { ReadTransaction } from './read-transaction.js';
import type { Realm } from './realm.js';
import { Transaction } from './transaction.js';

export type Work<Tx, T> = (tx: Tx) => T | PromiseLike<T>;

const FIRST_MODES: readonly AttemptMode[] = ['optimistic', 'speculative', 'exclusive'];
/** A drained attempt conflicts only when the store fails or reloads under it, so this is never reached in health. */
const MOST_ATTEMPTS = 30;

export async function runRead<T>(
  realm: Realm,
  certificate: Certificate,
  action: string,
  work: Work<ReadTransaction, T>,
): Promise<T> {
  const context = realm._admit(certificate);
  const scope = openScope(realm, false);
  const reader = new Reader(context, certificate, action);
  context.statistics.reads++;
  try {
    return await runInScope(scope, work, new ReadTransaction(realm, reader));
  } finally {
    scope.active = false;
    reader.close();
  }
}

/** Runs the work until it commits or throws. */
export async function runTransaction<T>(
  realm: Realm,
  certificate: Certificate,
  action: string,
  work: Work<Transaction, T>,
): Promise<T> {
  const context = realm._admit(certificate);
  const { locks, statistics } = context;
  const scope = openScope(realm, true);
  let owner: LockOwner | undefined;
  const lockOwner = (): LockOwner => (owner ??= new LockOwner());

  let tx: Transaction;
  let result: T | undefined;
  try {
    for (let attempt = 1; ; attempt++) {
      const writer = new Writer(context, certificate, action, FIRST_MODES[attempt - 1] ?? 'drained', lockOwner);
      tx = new Transaction(realm, writer);
      let committed = false;
      let submitted = false;
      let inDoubt = false;
      try {
        if (writer.runsAlone) await writer.becomeExclusive();
        result = await runInScope(scope, work, tx);
        while (!tx._isComplete()) await runInScope(scope, complete, tx);
        writer.seal();
        const checking = writer.checkIntents();
        if (checking) await checking;
        submitted = true;
        const outcome = writer.commit();
        committed = outcome instanceof Promise ? await outcome : outcome;
      } catch (error) {
        writer.seal();
        inDoubt = submitted && error instanceof CommitUnknownError;
        if (error instanceof RetryableConflict) {
          // A deadlock is broken by giving up all locks.
          if (owner) locks.releaseAll(owner);
        } else if (submitted || (await writer.confirm())) {
          writer.close();
          throw error;
        }
      } finally {
        if (committed) writer.close();
        else {
          writer.discard();
          if (!inDoubt) await tx._undo();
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

function complete(tx: Transaction): Promise<void> {
  return tx._complete();
}
