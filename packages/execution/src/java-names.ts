import type { JavaNames } from '@strolch/agent/internal';
import { archiveExecutedActivitiesJob } from './archive-job.js';
import { ExecutionHandler } from './execution-handler.js';
import { ActivityArchivalPolicy, RemoveActivityArchival, SimpleActivityCreationPolicy } from './policies/activity.js';
import { ConfirmationPolicy } from './policies/confirmation.js';
import { DurationExecution, RandomDurationExecution, SimpleExecution } from './policies/execution.js';
import { NoPlanning, SimplePlanning } from './policies/planning.js';
import { ReservationExecution, ToErrorReservationExecution } from './policies/reservation.js';

const POLICIES = {
  NoPlanning,
  SimplePlanning,
  SimpleExecution,
  DurationExecution,
  RandomDurationExecution,
  ReservationExecution,
  // As Strolch 1.x spelt it.
  ReservationExection: ReservationExecution,
  ToErrorReservationExecution,
  ConfirmationPolicy,
  ActivityArchivalPolicy,
  RemoveActivityArchival,
  SimpleActivityCreationPolicy,
};

export const JAVA_NAMES: JavaNames = {
  'li.strolch.execution.EventBasedExecutionHandler': ExecutionHandler,
  'li.strolch.execution.ArchiveExecutedActivitiesJob': archiveExecutedActivitiesJob,
  ...Object.fromEntries(
    Object.entries(POLICIES).map(([name, policy]) => [`li.strolch.execution.policy.${name}`, policy]),
  ),
};

/** What Java's role files call a service. */
export function javaService(name: string): string {
  return `li.strolch.execution.service.${name}Service`;
}
