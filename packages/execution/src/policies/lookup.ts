import { getPolicy, type PolicyClass, type PolicyType, type Transaction } from '@strolch/agent';
import { ConfigurationError } from '@strolch/errors';
import type { Action, Activity, Resource } from '@strolch/model';
import { ActivityArchivalPolicy, RemoveActivityArchival, SimpleActivityCreationPolicy } from './activity.js';
import { ConfirmationPolicy } from './confirmation.js';
import { DurationExecution, ExecutionPolicy, RandomDurationExecution, SimpleExecution } from './execution.js';
import { NoPlanning, PlanningPolicy, SimplePlanning } from './planning.js';
import { ReservationExecution, ToErrorReservationExecution } from './reservation.js';

/** By policy type, the keys that work without a policy file. The file can give them other classes. */
export const BUILT_IN_POLICIES: Readonly<Record<string, Readonly<Record<string, PolicyClass>>>> = {
  PlanningPolicy: { DefaultPlanning: SimplePlanning, SimplePlanning, NoPlanning },
  ExecutionPolicy: {
    SimpleExecution,
    DurationExecution,
    RandomDurationExecution,
    ReservationExecution,
    ToErrorReservationExecution,
  },
  ConfirmationPolicy: { DefaultConfirmation: ConfirmationPolicy },
  ActivityArchivalPolicy: { DefaultActivityArchival: ActivityArchivalPolicy, RemoveActivityArchival },
  ActivityCreationPolicy: { DefaultActivityCreation: SimpleActivityCreationPolicy, SimpleActivityCreationPolicy },
};

export function policyFor<P>(tx: Transaction, type: PolicyType<P, Transaction>, definition: string): Promise<P> {
  return getPolicy(tx, type, definition, BUILT_IN_POLICIES[type.policyType]);
}

export function planningPolicyOf(tx: Transaction, action: Action): Promise<PlanningPolicy> {
  return policyFor(tx, PlanningPolicy, action.findPolicy(PlanningPolicy.policyType) ?? 'key:DefaultPlanning');
}

export async function executionPolicyOf(tx: Transaction, action: Action): Promise<ExecutionPolicy> {
  const resource = await tx.getResourceFor(action, true);
  const definition = resource.getPolicyDef(ExecutionPolicy.policyType);
  if (definition) return policyFor(tx, ExecutionPolicy, definition);
  throw new ConfigurationError(
    `${resource.locator} has no ExecutionPolicy. Give it one, such as key:DurationExecution.`,
  );
}

/** An action must be able to stop or fail even if its resource or that one's policy is missing. */
export async function endingPolicyOf(tx: Transaction, action: Action): Promise<ExecutionPolicy> {
  const definition = (await tx.getResourceFor(action))?.getPolicyDef(ExecutionPolicy.policyType);
  return definition ? policyFor(tx, ExecutionPolicy, definition) : new SimpleExecution(tx);
}

export function confirmationPolicyOf(tx: Transaction, resource: Resource): Promise<ConfirmationPolicy> {
  const definition = resource.getPolicyDef(ConfirmationPolicy.policyType) ?? 'key:DefaultConfirmation';
  return policyFor(tx, ConfirmationPolicy, definition);
}

export function archivalPolicyOf(tx: Transaction, root: Activity): Promise<ActivityArchivalPolicy> {
  const definition = root.getPolicyDef(ActivityArchivalPolicy.policyType) ?? 'key:DefaultActivityArchival';
  return policyFor(tx, ActivityArchivalPolicy, definition);
}
