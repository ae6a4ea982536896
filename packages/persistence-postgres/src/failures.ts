import { BatchRejectedError, MissingRowError } from '@strolch/engine';
import { CommitUnknownError, StoreError } from '@strolch/errors';
import type { ElementKey } from '@strolch/model';
import { driverMessage } from '@strolch/persistence-sql';
import type pg from 'pg';

export const READ_ONLY = '25006';
export const LOCK_TIMED_OUT = '55P03';
export const UNDEFINED_TABLE = '42P01';
/** A code of our own. */
export const MISSING_ROW = 'ST404';
/** Bad data, a constraint, a limit, a routine such as a trigger, and a policy on rows. */
const ABOUT_CONTENT = /^((09|22|23|27|2F|38|39|44|54|P0)...|42501)$/;
/** A trigger may raise any code that it likes. */
const RAISED_BY_CODE = 'exec_stmt_raise';

/** Whether the fault lies in what was to be written, and not in the connection or the server. */
export function isAboutContent(error: unknown): boolean {
  const { code = '', routine } = error as pg.DatabaseError;
  return error instanceof RangeError || routine === RAISED_BY_CODE || ABOUT_CONTENT.test(code);
}

export function notApplied(store: string, cause: unknown): StoreError {
  const { code, detail } = cause as pg.DatabaseError;
  if (code === MISSING_ROW) return new MissingRowError(store, JSON.parse(detail!) as ElementKey);
  const Failure = isAboutContent(cause) ? BatchRejectedError : StoreError;
  return new Failure(`The commit to ${store} failed, and nothing was applied: ${driverMessage(cause)}`, { cause });
}

export function inDoubt(store: string, cause: unknown): CommitUnknownError {
  return new CommitUnknownError(
    `A commit to ${store} was not confirmed, and was applied either whole or not at all: ${driverMessage(cause)}`,
    { cause },
  );
}
