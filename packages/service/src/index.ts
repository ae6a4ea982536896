export { Type, type Static, type TSchema } from '@sinclair/typebox';
export { assertCurrent, FlatJson, Precondition } from './arguments.js';
export {
  addElementsCommand,
  addElementsService,
  addOrUpdateElementsCommand,
  addOrUpdateElementsService,
  removeElementsCommand,
  removeElementsService,
  updateElementsCommand,
  updateElementsService,
  type ElementsArgument,
} from './built-in/elements.js';
export { clearModelCommand, clearModelService } from './built-in/clear-model.js';
export { exportModelService, type ExportArgument } from './built-in/export-model.js';
export {
  importModelCommand,
  importModelService,
  type ImportArgument,
  type ImportOptions,
  type ImportStatistics,
} from './built-in/import-model.js';
export type { ModelSelection } from './built-in/model-selection.js';
export {
  addParameterCommand,
  addParameterService,
  removeParameterCommand,
  removeParameterService,
  setParameterCommand,
  setParameterService,
  type AddParameterArgument,
  type LocatorArgument,
  type SetParameterArgument,
} from './built-in/parameters.js';
export { defineJob, type Job, type JobContext } from './jobs/job.js';
export { reloadJobsJob, StrolchJobsHandler, type JobOptions } from './jobs/jobs-handler.js';
export { reloadPoliciesJob, reloadPrivilegesJob } from './jobs/reload-jobs.js';
export type { JobMode, JobTiming } from './jobs/schedule.js';
export type { JobStatus } from './jobs/scheduled-job.js';
export { MigrationsHandler } from './migrations/handler.js';
export type { MigrationKind, MigrationVersions } from './migrations/progress.js';
export type { CodeMigration, MigrationInfo } from './migrations/sources.js';
export { LOG_SEVERITIES, LOG_STATES } from './operations-log/message.js';
export type { LogMessage, LogSeverity, LogState, NewLogMessage } from './operations-log/message.js';
export { OperationsLog } from './operations-log/operations-log.js';
export type { LogQuery } from './operations-log/query.js';
export { ServiceFailure, ServiceSuccess, ServiceWarning, type FailureState, type ServiceResult } from './result.js';
export { ServiceExecutionHandler, type ServiceExecution } from './service-execution-handler.js';
export { ServiceHandler, type ServiceCall, type ServiceOptions } from './service-handler.js';
export { defineService, type Service, type ServiceContext } from './service.js';
export { alignWithTemplatesCommand, alignWithTemplatesService } from './templates/align.js';
export type { AlignArgument, Alignment, AlignOptions, TemplateRepair } from './templates/align.js';
export { findTemplateMismatches, type TemplateMismatch } from './templates/mismatches.js';
