// For the channels that take elements from clients.
import { StrolchError, type Violation } from '@strolch/errors';
import type { RootElement } from '@strolch/model';
import type { Faults, Schema } from '@strolch/model/internal';
import type { ReadTransaction } from './read-transaction.js';
import type { Transaction } from './transaction.js';
import type { TypeKey } from '../realm/rulebook.js';
import { Violations, violationsOf } from '../rules/violations.js';

export interface InputSteps {
  /** The application's own. It is spared an element whose values were refused. */
  check?(): unknown;
  /** Adds or updates the element. */
  write(): void;
}

/** The rules of a type; undefined if it has none. */
export async function schemaIn(tx: ReadTransaction, key: TypeKey): Promise<Schema | undefined> {
  const { rules } = tx._reader.context;
  return (await rules.current()).schemaFor(key);
}

/**
 * Checks and writes an element that a client has filled. If `faults` has values that it could not take, one error names
 * these and the rules that the others break. A type without rules has no `faults`.
 */
export async function writeInput(
  tx: Transaction,
  element: RootElement,
  faults: Faults | undefined,
  steps: InputSteps,
): Promise<void> {
  const refused = faults?.violationsAt(element.locator) ?? [];
  try {
    if (refused.length === 0) await steps.check?.();
  } catch (error) {
    if (!faults || error instanceof StrolchError) throw error;
    // It has most likely stumbled over a value that the template does not allow.
    steps.write();
    throwAny(await violationsIn(tx));
    throw error;
  }
  steps.write();
  if (refused.length === 0) return;

  // The rules know nothing of a refused value, and a refused row has moved those after it.
  const named = new Set(refused.map(({ field }) => field.replace(/\[\d+\]$/, '')));
  const isTold = ({ locator, field }: Violation): boolean =>
    locator === element.locator && (named.has(field) || named.has(field.replace(/\[.*/, '')));
  throwAny([...refused, ...(await violationsIn(tx)).filter((violation) => !isTold(violation))]);
}

/** Does what the commit does for the rules, and throws as it would. Functions would run again after another write. */
export async function judgeNow(tx: Transaction): Promise<void> {
  while (!tx._isComplete()) await tx._complete();
}

/** The transaction is about to fail, so any other reason for that does not matter. */
function violationsIn(tx: Transaction): Promise<readonly Violation[]> {
  return violationsOf(judgeNow(tx)).catch(() => []);
}

function throwAny(violations: readonly Violation[]): void {
  const found = new Violations();
  found.addAll(violations);
  found.throwAny();
}
