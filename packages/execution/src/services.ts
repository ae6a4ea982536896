import type { Transaction } from '@strolch/agent';
import { Duration, type ElementKey } from '@strolch/model';
import { defineService, ServiceWarning, Type, type LocatorArgument, type Service } from '@strolch/service';
import { executeAction } from './commands/actions.js';
import {
  keepGoing,
  reloadActivities,
  startActivity,
  withdrawActivity,
  withdrawAllActivities,
} from './commands/activities.js';
import type { ActivityKey } from './commands/activities.js';
import { assignAction, planActivity, shiftAction, unplanActivity } from './commands/planning.js';
import { requestActionState } from './engine/request.js';
import {
  EXECUTION_STATES,
  getExecutionState,
  setExecutionState,
  triggerExecution,
  type ExecutionState,
} from './handler-state.js';
import { javaService } from './java-names.js';
import { isInExecution } from './marks.js';

export type HandlerCommand = ExecutionState | 'Trigger' | 'ReloadActivities';
export const HANDLER_COMMANDS: readonly HandlerCommand[] = [...EXECUTION_STATES, 'Trigger', 'ReloadActivities'];

const Text = Type.String({ minLength: 1 });
const Key = Type.Object({ type: Text, id: Text });
const Locator = Type.Object({ locator: Text });

function service<A = void>(name: string, argument: object | undefined, run: Service<A>['run']): Service<A> {
  return defineService<A>({ name: `strolch.${name}`, aliases: [javaService(name)], argument, run });
}

function command<A = void>(
  name: string,
  argument: object | undefined,
  work: (tx: Transaction, argument: A) => Promise<unknown>,
): Service<A> {
  return service<A>(
    name,
    argument,
    async (given, context) => void (await context.transaction((tx) => work(tx, given))),
  );
}

/** Ends with a warning, and starts nothing, unless execution is `Running`. One that is in execution just goes on. */
export const startActivityService: Service<ActivityKey> = command(
  'StartActivityExecution',
  Key,
  async (tx, { type, id }) => {
    const state = await getExecutionState(tx);
    if (state !== 'Running') throw new ServiceWarning(`Execution is in the state ${state}, so nothing was started.`);
    const root = await tx.getActivityBy(type, id, true);
    await (isInExecution(root) ? keepGoing(tx, root) : startActivity(tx, root));
  },
);

export const executeActionService: Service<LocatorArgument> = command('ExecuteAction', Locator, (tx, { locator }) =>
  executeAction(tx, locator),
);

export const withdrawActivityService: Service<ActivityKey> = command(
  'RemoveActivityFromExecution',
  Key,
  withdrawActivity,
);
export const withdrawAllActivitiesService: Service = command(
  'ClearAllCurrentExecutions',
  undefined,
  withdrawAllActivities,
);
export const triggerExecutionService: Service = command('TriggerExecutionForRealm', undefined, triggerExecution);
export const reloadActivitiesService: Service = command('ReloadActivitiesInExecution', undefined, reloadActivities);

/** It also needs a privilege that is named as the service, and that allows the value of `state`. */
export const setExecutionStateService: Service<{ readonly state: HandlerCommand }> = command(
  'SetExecutionHandlerState',
  Type.Object({ state: Type.Unsafe({ enum: HANDLER_COMMANDS }) }),
  async (tx, { state }) => {
    if (!tx.certificate.isAllowed(javaService('SetExecutionHandlerState'), state))
      tx.certificate.assertAllowed('strolch.SetExecutionHandlerState', state);
    if (state === 'Trigger') await triggerExecution(tx);
    else if (state === 'ReloadActivities') await reloadActivities(tx);
    else await setExecutionState(tx, state);
  },
);

export type SettableState = 'Created' | 'Planned' | 'Warning' | 'Error' | 'Stopped' | 'Executed' | 'Closed';

export interface ActionStateArgument extends LocatorArgument {
  /** For `Error`. */
  readonly reason?: string | undefined;
}

function setActionTo(state: SettableState): Service<ActionStateArgument> {
  const argument = Type.Object({ locator: Text, reason: Type.Optional(Text) });
  return service(`SetActionTo${state}`, argument, ({ locator, reason }, context) =>
    requestActionState((work) => context.transaction(work), locator, state, { reason }),
  );
}

/** One service for each state, so that roles can tell them apart. */
export const setActionToServices: Readonly<Record<SettableState, Service<ActionStateArgument>>> = {
  Created: setActionTo('Created'),
  Planned: setActionTo('Planned'),
  Warning: setActionTo('Warning'),
  Error: setActionTo('Error'),
  Stopped: setActionTo('Stopped'),
  Executed: setActionTo('Executed'),
  Closed: setActionTo('Closed'),
};

export const planActivityService: Service<LocatorArgument> = command('PlanActivity', Locator, (tx, { locator }) =>
  planActivity(tx, locator),
);

export const unplanActivityService: Service<LocatorArgument> = command('UnplanActivity', Locator, (tx, { locator }) =>
  unplanActivity(tx, locator),
);

export const assignActionService: Service<LocatorArgument & { readonly resource: Pick<ElementKey, 'type' | 'id'> }> =
  command('AssignAction', Type.Object({ locator: Text, resource: Key }), (tx, { locator, resource }) =>
    assignAction(tx, locator, resource),
  );

/** `offset` is a duration such as `PT1H` or `-PT30M`. */
export const shiftActionService: Service<LocatorArgument & { readonly offset: string }> = command(
  'ShiftAction',
  Type.Object({ locator: Text, offset: Text }),
  (tx, { locator, offset }) => shiftAction(tx, locator, Duration.parse(offset)),
);
