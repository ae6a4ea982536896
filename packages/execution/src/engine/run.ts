import type { Realm, StrolchAgent, Transaction } from '@strolch/agent';
import { messageOf } from '@strolch/errors';
import type { Activity } from '@strolch/model';
import { archiveActivity, type ActivityKey } from '../commands/activities.js';
import { withOrder } from '../commands/transition.js';
import { reportFailure } from '../failures.js';
import { getExecutionState } from '../handler-state.js';
import { clearMarks, isFinished, isInExecution, timersOf } from '../marks.js';
import { archivalPolicyOf } from '../policies/lookup.js';
import { lapseReservations } from '../reservations.js';
import { ATTEMPTS, type Attempt } from '../waiting/attempt.js';
import type { JobCounts } from '../waiting/job-counts.js';
import type { Wait } from '../waiting/waits.js';
import { Setbacks } from './setbacks.js';
import { Walk } from './walk.js';

/** How a run has left an activity that is still in execution. */
export interface Outcome {
  readonly root: Activity;
  readonly waits: readonly Wait[];
  /** When it must run again at the latest, in epoch milliseconds. */
  readonly dueAt: number;
}

export interface RunContext {
  readonly agent: StrolchAgent;
  readonly realm: Realm;
  readonly jobs: JobCounts;
  /** Aborted when this agent no longer leads. */
  readonly term: AbortSignal;
}

/**
 * Does all that is due for one activity, in one transaction. It goes by what is stored and nothing else, so running it
 * once too often does no harm. Gives undefined if the activity is no longer in execution.
 */
export function runActivity({ agent, realm, jobs, term }: RunContext, key: ActivityKey): Promise<Outcome | undefined> {
  const setbacks = new Setbacks();
  return new Promise((resolve, reject) => {
    const run = async (tx: Transaction): Promise<void> => {
      term.throwIfAborted();
      let outcome: Outcome | undefined = undefined;
      // The first effect, so that a policy's slow one holds up neither this activity nor others.
      tx.afterCommit(() => resolve(outcome));
      const root = await tx.getActivityBy(key.type, key.id);
      if (!root || !isInExecution(root)) return;
      if (isFinished(root)) await retire(tx, root, setbacks);
      else {
        const attempt: Attempt = { jobs };
        ATTEMPTS.set(tx, attempt);
        outcome = await advance(tx, root, attempt, setbacks);
      }
      await setbacks.conclude(tx);
    };
    agent.privileges
      .runAsAgent((user) => setbacks.overcome(() => realm.transaction(user, run, { action: 'strolch.Execution' })))
      .catch(reject);
  });
}

async function advance(
  tx: Transaction,
  root: Activity,
  attempt: Attempt,
  setbacks: Setbacks,
): Promise<Outcome | undefined> {
  const now = tx.agent.clock.now();
  const walk = new Walk(tx, root, attempt, setbacks);
  await withOrder(tx, root, async () => {
    await walk.fireTimers(now);
    if ((await getExecutionState(tx)) !== 'Paused') await walk.startActions();
    await lapseReservations(tx, root);
  });
  if (isFinished(root)) {
    // Archiving gets a commit of its own, so that observers and the history see the finished activity first.
    const policy = await archivalPolicyOf(tx, root).catch(() => undefined);
    return policy && !policy.archive ? retire(tx, root, setbacks) : { root, waits: [], dueAt: now };
  }
  let dueAt = attempt.checkAgainAt ?? Infinity;
  for (const action of root.actions) dueAt = Math.min(dueAt, timersOf(action)[0]?.deadline ?? Infinity);
  return { root, waits: walk.waits, dueAt };
}

async function retire(tx: Transaction, root: Activity, setbacks: Setbacks): Promise<undefined> {
  clearMarks(root);
  tx.update(root);
  await setbacks.guard(
    tx,
    'archive',
    () => archiveActivity(tx, root),
    (cause) => reportFailure(tx, root.locator, `was not archived: ${messageOf(cause)}`, cause),
  );
  return undefined;
}
