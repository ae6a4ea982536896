import { CalendarClock } from 'lucide-react';
import type { ReactNode } from 'react';
import { request, type Data } from '../api/http';
import { formatCount, formatSpan, formatTime, timeOf } from '../components/format';
import { Page, StateBadge } from '../components/page';
import { Absent, Empty, Loaded } from '../components/states';
import { actionsColumn, Table, type Column } from '../components/table';
import { ActionButton } from '../components/toasts';
import { AGENT_QUERIES, usePolled } from './queries';

interface Job {
  id: string;
  name: string;
  realm: string;
  mode: string;
  cron: string;
  /** In milliseconds. */
  delay: number;
  cancelled: boolean;
  running: boolean;
  lastDuration: string;
  lastExecution: string;
  nextExecution: string;
  nrOfExecutions: number;
  lastException?: string;
}

function scheduleOf({ mode, cron, delay }: Job): ReactNode {
  if (mode !== 'Recurring') return mode;
  return cron && cron !== '-' ? <code>{cron}</code> : `Every ${formatSpan(delay)}`;
}

function JobAction({ job, action, label, done }: { job: Job; action: string; label: string; done: string }): ReactNode {
  const run = (): Promise<unknown> =>
    request(`jobs/${encodeURIComponent(job.id)}/action`, { method: 'PUT', query: { action, realm: job.realm } });
  return (
    <ActionButton className="small" run={run} refreshes={AGENT_QUERIES} done={`${done} ${job.name}`}>
      {label}
    </ActionButton>
  );
}

const COLUMNS: Column<Job>[] = [
  {
    id: 'name',
    label: 'Job',
    className: 'prose',
    cell: ({ name, lastException }) => (
      <>
        <strong>{name}</strong>
        {lastException && <div className="hint error">{lastException}</div>}
      </>
    ),
  },
  {
    id: 'state',
    label: 'State',
    cell: ({ running, cancelled, lastException }) => (
      <StateBadge state={running ? 'Running' : lastException ? 'Failed' : cancelled ? 'Unscheduled' : 'Idle'} />
    ),
  },
  { id: 'schedule', label: 'Schedule', cell: scheduleOf },
  { id: 'runs', label: 'Runs', className: 'number', cell: ({ nrOfExecutions }) => formatCount(nrOfExecutions) },
  {
    id: 'last',
    label: 'Last run',
    cell: ({ lastExecution, lastDuration }) =>
      `${formatTime(lastExecution)}${timeOf(lastExecution) ? ` (${lastDuration})` : ''}`,
  },
  { id: 'next', label: 'Next run', cell: ({ nextExecution }) => formatTime(nextExecution) },
  actionsColumn((job) => (
    <>
      {job.mode !== 'Manual' &&
        (!job.cancelled && (job.running || timeOf(job.nextExecution)) ? (
          <JobAction job={job} action="cancel" label="Unschedule" done="Unscheduled" />
        ) : (
          <JobAction job={job} action="schedule" label="Schedule" done="Scheduled" />
        ))}
      <JobAction job={job} action="runNow" label="Run now" done="Ran" />
    </>
  )),
];

export function Jobs(): ReactNode {
  return (
    <Page title="Jobs" crumbs={[['Agent']]}>
      <Loaded
        query={usePolled<Data<Job[]>>('jobs')}
        absent={<Absent what="jobs handler">Add the StrolchJobsHandler component to run work on a schedule.</Absent>}
      >
        {({ data }) => (
          <div className="card table-card">
            {data.length === 0 ? (
              <Empty icon={CalendarClock} title="No jobs" />
            ) : (
              <Table label="Jobs" columns={COLUMNS} rows={data} keyOf={({ realm, id }) => `${realm}/${id}`} />
            )}
          </div>
        )}
      </Loaded>
    </Page>
  );
}
