import type { Transaction } from '@strolch/agent';
import type { ActivityElement, State } from '@strolch/model';
import { setActionState } from '../commands/actions.js';
import { isResuming } from '../commands/resume.js';
import { mayBecome, withOrder } from '../commands/transition.js';
import { findStep } from '../elements.js';
import { isRunning } from '../marks.js';
import { Setbacks } from './setbacks.js';
import { failSafely } from './walk.js';

export type Transact = <T>(work: (tx: Transaction) => Promise<T>) => Promise<T>;

const BY_EXECUTION_POLICY: readonly State[] = ['Warning', 'Error', 'Stopped', 'Executed'];

/** `setActionState` in a transaction of its own. If a policy throws, the action goes to `Error`, and the caller is told. */
export async function requestActionState(
  transact: Transact,
  locator: string,
  state: State,
  { reason, mayRepeat }: { readonly reason?: string | undefined; readonly mayRepeat?: boolean },
): Promise<void> {
  const setbacks = new Setbacks();
  const request = async (tx: Transaction): Promise<{ cause: unknown } | void> => {
    const action = await findStep(tx, locator);
    if (mayRepeat && hasReached(action, state)) return;
    const change = (): Promise<void> => setActionState(tx, action, state, reason);
    if (action.objectType === 'Activity') return change();
    // A request that the rules refuse is no fault of the action.
    if (!BY_EXECUTION_POLICY.includes(state) || !mayBecome(action, state)) return change();
    return setbacks.guard<{ cause: unknown } | void>(tx, state, change, async (cause) => {
      await withOrder(tx, action, () => failSafely(tx, action, cause, setbacks));
      return { cause };
    });
  };
  const failure = await setbacks.overcome(() => transact(request));
  if (failure) throw failure.cause;
}

function hasReached(element: ActivityElement, state: State): boolean {
  if (element.objectType === 'Action') return element.state === state && !isResuming(element);
  return state === 'Stopped' && !element.actions.some((action) => isRunning(action) || isResuming(action));
}
