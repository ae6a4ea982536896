import { messageOf, NotFoundError, quote, RuleError, UnavailableError, ValidationError } from '@strolch/errors';
import type { Certificate } from '@strolch/privilege';
import { StrolchJobsHandler, Type, type JobStatus } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { componentFor } from '../access.js';
import { dataEnvelope, OK } from '../envelopes.js';
import { RealmQuery } from '../queries.js';
import { DataOf, fieldsOf, OkAnswer, OneOf } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';

const TAGS = ['Jobs'];
const UNSET = '-';

const JobJson = Type.Object({
  ...fieldsOf(['id', 'name', 'realm', 'mode', 'configureMethod', 'cron'], Type.String()),
  ...fieldsOf(['initialDelayTimeUnit', 'delayTimeUnit', 'totalDuration', 'lastDuration'], Type.String()),
  ...fieldsOf(['lastExecution', 'nextExecution'], Type.String({ description: `A time, or ${UNSET}` })),
  ...fieldsOf(['initialDelay', 'delay', 'nrOfExecutions'], Type.Number()),
  ...fieldsOf(['running', 'cancelled'], Type.Boolean()),
  lastException: Type.Optional(Type.String()),
});

export const jobRoutes: StrolchRoutes = async (app) => {
  app.get(
    '/jobs',
    {
      schema: {
        summary: 'The jobs that the caller may run',
        tags: TAGS,
        response: { 200: DataOf(Type.Array(JobJson)) },
      },
    },
    async (request) =>
      dataEnvelope((await jobsOf(request)).filter((job) => mayRun(request.certificate, job)).map(toJson)),
  );

  app.put(
    '/jobs/:name/action',
    {
      schema: {
        summary: 'Runs a job and waits for its end, or schedules or cancels it',
        tags: TAGS,
        params: Type.Object({ name: Type.String({ description: 'Or its id' }) }),
        querystring: Type.Object({ action: OneOf(['runNow', 'schedule', 'cancel']), ...RealmQuery.properties }),
        response: { 200: OkAnswer },
      },
    },
    async (request) => {
      const { certificate, params, query } = request;
      const job = pick(await jobsOf(request), params.name, query.realm);
      if (!mayRun(certificate, job)) certificate.assertAllowed('Job', job.classNames);
      const done = componentFor(request, StrolchJobsHandler)[query.action](job.id, job.realm);
      await done.catch((cause: unknown) => {
        if (query.action !== 'runNow' || cause instanceof UnavailableError) throw cause;
        // The list of jobs shows the same words.
        throw new RuleError(`The job ${quote(job.name)} failed: ${messageOf(cause)}`, { cause });
      });
      return OK;
    },
  );
};

/** Those in the caller's realms. */
async function jobsOf(request: FastifyRequest): Promise<JobStatus[]> {
  const { certificate, server } = request;
  if (!certificate.isAllowed('li.strolch.job.StrolchJobsHandler')) certificate.assertAllowed('Job');
  const jobs = await componentFor(request, StrolchJobsHandler).getJobs();
  return jobs.filter(({ realm }) => server.agent.getRealm(realm).admits(certificate));
}

function mayRun(certificate: Certificate, { classNames }: JobStatus): boolean {
  return certificate.hasRole('StrolchAdmin') || certificate.isAllowed('Job', classNames);
}

function pick(jobs: readonly JobStatus[], name: string, realm: string | undefined): JobStatus {
  const candidates = jobs.filter((job) => realm === undefined || job.realm === realm);
  const byId = candidates.filter((job) => job.id === name);
  const [job, other] = byId.length > 0 ? byId : candidates.filter((job) => job.name === name);
  if (!job) throw new NotFoundError(`There is no job ${quote(name)}.`);
  if (!other) return job;
  throw new ValidationError(`name: Several jobs are called ${quote(name)}. Give its id and its realm.`, {
    field: 'name',
  });
}

function toJson(job: JobStatus): object {
  const { id, name, realm, mode, configureMethod, running, cancelled, nrOfExecutions, lastException } = job;
  const unitOf = (millis: number | undefined): string => (millis === undefined ? UNSET : 'MILLISECONDS');
  return {
    ...{ id, name, realm, mode, configureMethod, running, cancelled, nrOfExecutions, lastException },
    cron: job.cron ?? UNSET,
    initialDelay: job.initialDelay ?? 0,
    initialDelayTimeUnit: unitOf(job.initialDelay),
    delay: job.delay ?? 0,
    delayTimeUnit: unitOf(job.delay),
    totalDuration: formatMillis(job.totalDuration),
    lastDuration: job.lastDuration === undefined ? UNSET : formatMillis(job.lastDuration),
    lastExecution: job.lastExecution ?? UNSET,
    nextExecution: job.nextExecution ?? UNSET,
  };
}

function formatMillis(millis: number): string {
  if (millis < 1000) return `${Math.round(millis)}ms`;
  return millis < 60_000 ? `${(millis / 1000).toFixed(1)}s` : `${(millis / 60_000).toFixed(1)}m`;
}
