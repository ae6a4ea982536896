import type { ReadTransaction, Transaction } from '@strolch/agent';
import { messageOf, quote, ValidationError } from '@strolch/errors';
import { TEMPLATE, type Action, type Activity } from '@strolch/model';
import { isPassing } from './failures.js';
import { isFinished } from './marks.js';
import { DurationExecution, durationOf } from './policies/execution.js';
import { executionPolicyOf, planningPolicyOf } from './policies/lookup.js';
import { SimplePlanning } from './policies/planning.js';
import { RESERVATION_TYPES, ReservationExecution, semaphoreOf } from './policies/reservation.js';
import { isReserved } from './reservations.js';

export interface ActionFault {
  readonly locator: string;
  readonly message: string;
}

/** What would put the activity's actions in `Error`, as far as can be seen without running them. */
export async function checkActivity(tx: ReadTransaction, activity: Activity): Promise<ActionFault[]> {
  const problems: ActionFault[] = [];
  for (const action of activity.actions) {
    // Its resource may yet be chosen, by planning or by the code that fills in a template.
    if (isFinished(action) || action.type === TEMPLATE || !action.resourceType || !action.resourceId) continue;
    try {
      // The policies are only looked up, never called.
      await checkAction(tx as Transaction, action);
    } catch (error) {
      if (isPassing(error)) throw error;
      problems.push({ locator: action.locator, message: messageOf(error) });
    }
  }
  return problems;
}

async function checkAction(tx: Transaction, action: Action): Promise<void> {
  const resource = await tx.getResourceFor(action, true);
  if ((await planningPolicyOf(tx, action)) instanceof SimplePlanning) {
    for (const { stateId, type } of action.changes) {
      const state = stateId ? resource.getTimedState(stateId, true) : undefined;
      if (state && state.type !== type)
        throw new ValidationError(`Its change of ${quote(stateId)} is of the type ${type}, not ${state.type}.`);
    }
  }
  const policy = await executionPolicyOf(tx, action);
  if (policy instanceof ReservationExecution && RESERVATION_TYPES.includes(action.type)) {
    if (action.type === 'JobCountSemaphore') semaphoreOf(action);
    else isReserved(resource);
  } else if (policy instanceof DurationExecution) durationOf(action);
}
