import type { JavaNames } from '@strolch/agent/internal';
import { reloadJobsJob, StrolchJobsHandler } from './jobs/jobs-handler.js';
import { reloadPoliciesJob, reloadPrivilegesJob } from './jobs/reload-jobs.js';
import { MigrationsHandler } from './migrations/handler.js';
import { OperationsLog } from './operations-log/operations-log.js';
import { ServiceExecutionHandler } from './service-execution-handler.js';
import { ServiceHandler } from './service-handler.js';

export const JAVA_NAMES: JavaNames = {
  'li.strolch.service.api.DefaultServiceHandler': ServiceHandler,
  'li.strolch.service.executor.ServiceExecutionHandler': ServiceExecutionHandler,
  'li.strolch.job.StrolchJobsHandler': StrolchJobsHandler,
  'li.strolch.job.ReloadJobsJob': reloadJobsJob,
  'li.strolch.policy.ReloadPoliciesJob': reloadPoliciesJob,
  'li.strolch.policy.ReloadPrivilegeHandlerJob': reloadPrivilegesJob,
  'li.strolch.migrations.MigrationsHandler': MigrationsHandler,
  'li.strolch.handler.operationslog.OperationsLog': OperationsLog,
};
