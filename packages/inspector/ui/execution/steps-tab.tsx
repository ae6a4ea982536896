import { TEMPLATE } from '@strolch/model';
import { Play, RotateCcw, Square } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ElementKey, RootElement } from '../api/elements';
import { hasStatus } from '../api/http';
import { Card } from '../components/page';
import { Empty, ErrorNotice, Notice } from '../components/states';
import { ActionButton } from '../components/toasts';
import { actionsOf, isDone, isRunning, realmQueries, setState, start, useExecutions, type Step } from './control';
import { StepTree } from './step-tree';

export function StepsTab({ at: { realm, type, id }, element }: { at: ElementKey; element: RootElement }): ReactNode {
  const { data, error } = useExecutions(realm, { type, id });
  const executing = data?.data[0];
  const activity = executing ?? element;
  const actions = actionsOf(activity);
  if (!activity.elements) return <Empty title="No steps">Add actions in the JSON or XML view.</Empty>;

  const refreshes = realmQueries(realm);
  const held = actions.filter(({ state }) => state === 'Error' || state === 'Stopped');

  const controls = (
    <>
      {data && !executing && type !== TEMPLATE && !isDone(activity) && (
        <ActionButton className="primary" run={() => start(realm, activity)} refreshes={refreshes}>
          <Play size={14} /> Start
        </ActionButton>
      )}
      {executing && actions.some(isRunning) && (
        <ActionButton run={() => setState(realm, activity, 'Stopped')} refreshes={refreshes}>
          <Square size={13} /> Stop
        </ActionButton>
      )}
      {executing && held.length > 0 && (
        <ActionButton className="primary" run={() => setState(realm, activity, 'Execution')} refreshes={refreshes}>
          <RotateCcw size={14} /> {held.some(({ state }) => state === 'Error') ? 'Retry' : 'Resume'}
        </ActionButton>
      )}
    </>
  );
  return (
    <>
      {hasStatus(error, 404) ? (
        <Notice>This agent has no execution handler, so its activities can be seen but not started.</Notice>
      ) : (
        <ErrorNotice error={error} />
      )}
      {data && data.state !== 'Running' && (
        <Notice tone="warning">
          {data.state === 'Paused'
            ? 'Execution is paused in this realm.'
            : 'This realm starts no new activities at present.'}
        </Notice>
      )}
      <Card title={<Progress activity={activity} />} aside={controls} flush>
        <StepTree realm={realm} activity={activity} steerable={executing !== undefined} />
      </Card>
    </>
  );
}

export function Progress({ activity }: { activity: Step }): ReactNode {
  const actions = actionsOf(activity);
  const done = actions.filter(isDone).length;
  return (
    <span className="row">
      <span className="share" aria-hidden>
        <span style={{ width: `${(100 * done) / (actions.length || 1)}%` }} />
      </span>
      {`${done} of ${actions.length} done`}
    </span>
  );
}
