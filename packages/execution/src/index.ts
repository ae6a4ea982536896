export { archiveExecutedActivitiesJob } from './archive-job.js';
export { checkActivity, type ActionFault } from './check.js';
export { executeAction, setActionState } from './commands/actions.js';
export {
  archiveActivity,
  createActivity,
  reloadActivities,
  startActivity,
  withdrawActivity,
  withdrawAllActivities,
  type ActivityKey,
} from './commands/activities.js';
export {
  assignAction,
  planAction,
  planActivity,
  shiftAction,
  unplanAction,
  unplanActivity,
} from './commands/planning.js';
export { activitiesInExecution, orderOf, type ElementOrLocator } from './elements.js';
export { ExecutionHandler, type ExecutionStatistics } from './execution-handler.js';
export {
  EXECUTION_STATES,
  getExecutionState,
  setExecutionState,
  triggerExecution,
  type ExecutionState,
} from './handler-state.js';
export { errorOf, isInExecution, reservedBy, timersOf, type ActionTimer } from './marks.js';
export type { ActionPolicy, Delay } from './policies/action-policy.js';
export {
  ActivityArchivalPolicy,
  ActivityCreationPolicy,
  RemoveActivityArchival,
  SimpleActivityCreationPolicy,
} from './policies/activity.js';
export { ConfirmationPolicy } from './policies/confirmation.js';
export {
  DurationExecution,
  durationOf,
  ExecutionPolicy,
  RandomDurationExecution,
  SimpleExecution,
} from './policies/execution.js';
export { NoPlanning, PlanningPolicy, SimplePlanning } from './policies/planning.js';
export { ReservationExecution, ToErrorReservationExecution } from './policies/reservation.js';
export {
  assignActionService,
  executeActionService,
  planActivityService,
  reloadActivitiesService,
  setActionToServices,
  setExecutionStateService,
  shiftActionService,
  startActivityService,
  triggerExecutionService,
  unplanActivityService,
  withdrawActivityService,
  withdrawAllActivitiesService,
  type ActionStateArgument,
  type HandlerCommand,
  type SettableState,
} from './services.js';
