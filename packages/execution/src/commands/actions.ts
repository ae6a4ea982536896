import type { Transaction } from '@strolch/agent';
import { messageOf, RuleError } from '@strolch/errors';
import { parseState, type Action, type Activity, type ActivityElement, type State } from '@strolch/model';
import { actionsOf, findAction, findStep, rootOf, type ElementOrLocator } from '../elements.js';
import { enterState, isFinished, isInExecution, isRunning, isUnplanned, setError, setFlag } from '../marks.js';
import { endingPolicyOf } from '../policies/lookup.js';
import { admit } from './activities.js';
import { plan, unplan } from './planning.js';
import { cancelResume, isHeld, isResuming, resume } from './resume.js';
import { assertMayBecome, refusal, reportError, transition, withOrder } from './transition.js';

/**
 * Has an action go on, or all actions in an activity: one that is stopped starts again, and so does one in `Error`. The
 * activity is taken into execution if it is not. Each action still waits for its turn.
 */
export async function executeAction(tx: Transaction, target: ElementOrLocator): Promise<void> {
  const element = await findStep(tx, target);
  assertMayGoOn(element);
  await withOrder(tx, element, async () => {
    await admit(tx, rootOf(element));
    for (const action of actionsOf(element)) {
      if (action.state === 'Error') await change(tx, action, 'Stopped');
      if (action.state === 'Stopped') await resume(tx, action);
    }
  });
}

/** One that only waits may be asked again, since its policy may look at something outside the realm. */
function assertMayGoOn(element: ActivityElement): void {
  const actions = actionsOf(element);
  const isOver = actions.length > 0 && isFinished(element);
  const isUnderWay =
    isInExecution(rootOf(element)) &&
    actions.some((action) => isRunning(action) || isResuming(action)) &&
    !actions.some((action) => isHeld(action) || action.state === 'Error');
  if (!isOver && !isUnderWay) return;
  if (element.objectType === 'Action') assertMayBecome(element, 'Execution');
  throw refusal(
    element,
    isOver ? `is already ${element.state}.` : 'is already going on, so there is nothing to resume.',
  );
}

/**
 * Changes the state through the action's policies, if the state rules allow it. Asking for the state that it has is
 * refused. `Execution` is `executeAction`, and `reason` is for `Error`. `Stopped` also takes an activity, and stops all
 * that runs in it.
 */
export async function setActionState(
  tx: Transaction,
  target: ElementOrLocator,
  state: State,
  reason?: string,
): Promise<void> {
  state = parseState(state);
  const takesActivity = state === 'Stopped' || state === 'Execution';
  const element = takesActivity ? await findStep(tx, target) : await findAction(tx, target);
  if (state === 'Execution') {
    // An activity that is in execution plans an action when its turn comes, and not before.
    if (element.objectType === 'Action' && element.state === 'Created' && isInExecution(rootOf(element)))
      assertMayBecome(element, state);
    return executeAction(tx, target);
  }
  await withOrder(tx, element, async () => {
    for (const action of element.objectType === 'Action' ? [element] : actionsToStop(element)) {
      if (state === 'Stopped' && isResuming(action)) cancelResume(tx, action);
      else {
        assertMayBecome(action, state);
        await change(tx, action, state, reason);
      }
    }
  });
}

function actionsToStop(activity: Activity): Action[] {
  const actions = activity.actions.filter((action) => isRunning(action) || isResuming(action));
  if (actions.length === 0 && (activity.state === 'Stopped' || isFinished(activity)))
    throw refusal(activity, `is already ${activity.state}, so there is nothing to stop.`);
  return actions;
}

async function change(tx: Transaction, action: Action, state: State, reason?: string): Promise<unknown> {
  switch (state) {
    case 'Created':
      return unplan(tx, action);
    case 'Planned':
      await plan(tx, action);
      if (action.state === state) return undefined;
      throw new RuleError(`${action.locator} cannot be planned, since its planning policy finds no resource for it.`);
    case 'Error':
      return failAction(tx, action, reason ?? `Set to Error by ${tx.certificate.username}.`);
    case 'Warning':
    case 'Stopped':
    case 'Executed': {
      const policy = await endingPolicyOf(tx, action);
      return transition(tx, action, () => policy[`to${state}`](action));
    }
    default:
      return transition(tx, action, () => enterState(action, state));
  }
}

/** Puts an action in `Error` from any unfinished state, and tells its policies. `cause` is a text or what was thrown. */
export async function failAction(tx: Transaction, action: Action, cause: unknown): Promise<void> {
  const unplanned = isUnplanned(action);
  const toError = async (): Promise<void> => {
    if (!unplanned) await (await endingPolicyOf(tx, action)).toError(action);
    markFailed(action, cause, unplanned);
  };
  await transition(tx, action, toError, cause instanceof Error ? cause : undefined);
}

/** As `failAction`, for when the policies cannot even be told. */
export function forceError(tx: Transaction, action: Action, cause: unknown): void {
  markFailed(action, cause, isUnplanned(action));
  tx.update(rootOf(action));
  reportError(tx, action, cause);
}

function markFailed(action: Action, cause: unknown, unplanned: boolean): void {
  enterState(action, 'Error');
  setError(action, messageOf(cause) || 'The policy failed without a message.');
  if (unplanned) setFlag(action, 'planningFailed', true);
}
