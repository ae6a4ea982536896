import type { Transaction } from '@strolch/agent';
import type { Action } from '@strolch/model';
import { rootOf } from '../elements.js';
import { hasFlag, setFlag } from '../marks.js';
import { unplan } from './planning.js';

/** Whether it is stopped, and has not been asked to start again. */
export function isHeld(action: Action): boolean {
  return action.state === 'Stopped' && !isResuming(action);
}

export function isResuming(action: Action): boolean {
  return action.state === 'Stopped' && hasFlag(action, 'resumeWanted');
}

/** Lets the leader start a stopped action again. One that failed in planning is planned first. */
export async function resume(tx: Transaction, action: Action): Promise<void> {
  if (hasFlag(action, 'planningFailed')) return unplan(tx, action);
  setFlag(action, 'resumeWanted', true);
  tx.update(rootOf(action));
}

/** Holds a stopped action that had been waiting to start again. */
export function cancelResume(tx: Transaction, action: Action): void {
  setFlag(action, 'resumeWanted', false);
  tx.update(rootOf(action));
}
