import type { Transaction } from '@strolch/agent';
import { canChangeState, type State } from '@strolch/model';
import { setActionState } from '../commands/actions.js';
import { withOrder } from '../commands/transition.js';
import { findStep } from '../elements.js';
import { Setbacks } from './setbacks.js';
import { failSafely } from './walk.js';

export type Transact = <T>(work: (tx: Transaction) => Promise<T>) => Promise<T>;

const BY_EXECUTION_POLICY: readonly State[] = ['Warning', 'Error', 'Stopped', 'Executed'];

/** `setActionState` in a transaction of its own. If a policy throws, the action goes to `Error`, and the caller is told. */
export async function requestActionState(
  transact: Transact,
  locator: string,
  state: State,
  reason?: string,
): Promise<void> {
  const setbacks = new Setbacks();
  const request = async (tx: Transaction): Promise<{ cause: unknown } | void> => {
    const action = await findStep(tx, locator);
    const change = (): Promise<void> => setActionState(tx, action, state, reason);
    if (action.objectType === 'Activity') return change();
    // A request that the rules refuse is no fault of the action.
    if (!BY_EXECUTION_POLICY.includes(state) || !canChangeState(action.state, state)) return change();
    return setbacks.guard<{ cause: unknown } | void>(tx, state, change, async (cause) => {
      await withOrder(tx, action, () => failSafely(tx, action, cause, setbacks));
      return { cause };
    });
  };
  const failure = await setbacks.overcome(() => transact(request));
  if (failure) throw failure.cause;
}
