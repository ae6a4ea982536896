import { inspectorRoutes } from './inspector/index.js';
import { agentRoutes } from './management/agent.js';
import { i18nRoutes } from './management/i18n.js';
import { jobRoutes } from './management/jobs.js';
import { lifeCycleRoutes } from './management/life-cycle.js';
import { operationsLogRoutes } from './management/operations-log.js';
import { versionRoutes } from './management/version.js';
import { groupRoutes } from './privilege/groups.js';
import { roleRoutes } from './privilege/roles.js';
import { sessionRoutes } from './privilege/sessions.js';
import { userRoutes } from './privilege/users.js';
import type { StrolchRoutes } from './types.js';

const ROUTES = [
  ...[inspectorRoutes, userRoutes, roleRoutes, groupRoutes, sessionRoutes],
  ...[jobRoutes, operationsLogRoutes, agentRoutes, lifeCycleRoutes, i18nRoutes, versionRoutes],
];

/** Strolch's own routes beyond logging in. They need `strolchRest`, and belong under `/rest/strolch`. */
export const strolchApi: StrolchRoutes = async (app) => {
  for (const routes of ROUTES) await app.register(routes);
};
