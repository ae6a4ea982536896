export { archiveExecutedActivitiesJob } from './archive-job.js';
export { checkActivity, type ActionProblem } from './check.js';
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
export { activitiesInExecution, orderOf, type Target } from './elements.js';
export { ExecutionHandler, type ExecutionStatistics } from './execution-handler.js';
export {
  EXECUTION_STATES,
  getExecutionState,
  setExecutionState,
  triggerExecution,
  type ExecutionState,
} from './handler-state.js';
export { JAVA_NAMES } from './java-names.js';
export { errorOf, EXECUTION_BAG, isInExecution, reservedBy, timersOf, type ActionTimer } from './marks.js';
export type { ActionPolicy, Delay } from './policies/action-policy.js';
export * from './policies/activity.js';
export { ConfirmationPolicy } from './policies/confirmation.js';
export * from './policies/execution.js';
export { BUILT_IN_POLICIES } from './policies/lookup.js';
export * from './policies/planning.js';
export { ReservationExecution, ToErrorReservationExecution } from './policies/reservation.js';
export * from './services.js';
