import { CirclePlay } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useRefresh } from '../api/element-queries';
import { linkTo, realmLink } from '../api/elements';
import { request } from '../api/http';
import { useAddress } from '../components/address';
import { ConfirmButton } from '../components/dialog';
import { Page, StateBadge } from '../components/page';
import { Absent, Empty, Loaded } from '../components/states';
import { actionsColumn, PagedTable, type Column } from '../components/table';
import { ActionButton } from '../components/toasts';
import { useRealm } from '../shell/realm';
import { actionsOf, isRunning, realmQueries, useExecutions, withdraw, type Step } from './control';
import { Progress } from './steps-tab';

const HANDLER_STATES = { Running: 'Run', HaltNew: 'Start no new ones', Paused: 'Pause' };

export function Execution(): ReactNode {
  const realm = useRealm().name;
  const refresh = useRefresh(realm);
  const { offset, limit } = useAddress();
  const query = useExecutions(realm, { offset, limit });
  const current = query.data?.state;

  const columns: Column<Step>[] = [
    {
      id: 'name',
      label: 'Activity',
      cell: ({ type, id, name }) => (
        <Link className="row-link" to={linkTo({ realm, objectType: 'Activity', type, id })}>
          {name}
        </Link>
      ),
    },
    { id: 'id', label: 'Id', className: 'mono muted', cell: ({ id }) => id },
    { id: 'state', label: 'State', cell: ({ state = '' }) => <StateBadge state={state} /> },
    { id: 'progress', label: 'Progress', cell: (activity) => <Progress activity={activity} /> },
    {
      id: 'now',
      label: 'Now',
      cell: (activity) =>
        actionsOf(activity)
          .flatMap((action) =>
            action.error ? `${action.name}: ${action.error}` : isRunning(action) ? action.name : [],
          )
          .join(', '),
    },
    actionsColumn((activity) => (
      <ConfirmButton
        button="Withdraw"
        className="small"
        title={`Withdraw ${activity.name}?`}
        verb="Withdraw"
        danger
        run={() => withdraw(realm, activity).then(refresh)}
      >
        <p>It is no longer executed. The activity itself stays.</p>
      </ConfirmButton>
    )),
  ];
  const actions =
    current &&
    Object.entries(HANDLER_STATES)
      .filter(([state]) => state !== current)
      .map(([state, label]) => (
        <ActionButton
          key={state}
          run={() => request('control/executionHandler/state', { method: 'PUT', query: { realm, state } })}
          refreshes={realmQueries(realm)}
        >
          {label}
        </ActionButton>
      ));
  const empty = (
    <Empty icon={CirclePlay} title="Nothing is being executed">
      Open an activity to start it.
    </Empty>
  );
  return (
    <Page
      title="Execution"
      crumbs={[[realm, realmLink(realm)]]}
      badge={current && <StateBadge state={current} />}
      actions={actions}
    >
      <Loaded
        query={query}
        absent={
          <Absent what="execution handler">
            Activities are run by the ExecutionHandler component, and steered through the control routes.
          </Absent>
        }
      >
        {({ data, size }) => (
          <PagedTable
            label="Activities in execution"
            columns={columns}
            rows={data}
            size={size}
            keyOf={({ locator }) => locator!}
            busy={query.isPlaceholderData}
            empty={empty}
          />
        )}
      </Loaded>
    </Page>
  );
}
