import type { ReadTransaction, Transaction } from '@strolch/agent';
import { quote, ValidationError } from '@strolch/errors';
import { Resource, type ElementKey } from '@strolch/model';

export const EXECUTION_STATES = ['Running', 'HaltNew', 'Paused'] as const;

/** `HaltNew` accepts no further activities. `Paused` starts no action, but lets the running ones end. */
export type ExecutionState = (typeof EXECUTION_STATES)[number];

/** Where Java keeps the state too. Each change of it has the leader look at all activities again. */
export const HANDLER_KEY: ElementKey<'Resource'> = {
  objectType: 'Resource',
  type: 'Configuration',
  id: 'ExecutionHandler',
};

export async function getExecutionState(tx: ReadTransaction): Promise<ExecutionState> {
  const [resource] = await tx.getAll([HANDLER_KEY]);
  const stored = resource?.getParameter('state')?.value;
  return EXECUTION_STATES.find((state) => state === stored) ?? 'Running';
}

export async function setExecutionState(tx: Transaction, state: ExecutionState): Promise<void> {
  if (!EXECUTION_STATES.includes(state)) {
    throw new ValidationError(`The state must be one of ${EXECUTION_STATES.join(', ')}, not ${quote(state)}.`, {
      field: 'state',
    });
  }
  const { type, id } = HANDLER_KEY;
  const resource = (await tx.getResourceBy(type, id)) ?? new Resource({ type, id, name: 'Execution handler' });
  tx.addOrUpdate(resource.setString('state', state));
}

/** Has every activity in execution looked at again, for those that wait for something outside the realm. */
export async function triggerExecution(tx: Transaction): Promise<void> {
  await setExecutionState(tx, await getExecutionState(tx));
}
