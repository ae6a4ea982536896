import type { Transaction } from '@strolch/agent';
import { StrolchError, type ErrorCode } from '@strolch/errors';
import { OperationsLog } from '@strolch/service';

const PASSING: readonly ErrorCode[] = ['CONFLICT', 'STORE_FAILED', 'COMMIT_UNKNOWN'];

/** Whether it is the realm that failed rather than a policy, so that trying again can help. */
export function isPassing(error: unknown): boolean {
  return error instanceof StrolchError && PASSING.includes(error.code);
}

/** Tells the logs, once the transaction has committed. */
export function reportFailure(tx: Transaction, locator: string, problem: string, cause?: unknown): void {
  const { agent } = tx;
  const entry = { realm: tx.realm.name, username: tx.certificate.username, locator, message: `${locator} ${problem}` };
  tx.afterCommit(() => {
    agent.logger.error({ err: cause, realm: entry.realm }, entry.message);
    agent
      .findComponent(OperationsLog)
      ?.addMessage({ ...entry, severity: 'Error', key: 'execution.failed', error: cause });
  });
}
