import { pageOf, type ReadTransaction } from '@strolch/agent';
import {
  activitiesInExecution,
  executeActionService,
  EXECUTION_STATES,
  ExecutionHandler,
  getExecutionState,
  isInExecution,
  setActionToServices,
  setExecutionStateService,
  startActivityService,
  withdrawActivityService,
  withdrawAllActivitiesService,
  type SettableState,
} from '@strolch/execution';
import { HANDLER_COMMANDS } from '@strolch/execution/internal';
import type { Activity } from '@strolch/model';
import { Type, type Service, type ServiceCall } from '@strolch/service';
import type { FastifyRequest } from 'fastify';
import { componentFor, enterRealm } from '../access.js';
import { OK, pageEnvelope, SUCCESS } from '../envelopes.js';
import { pagedQuery, RealmQuery } from '../queries.js';
import { FullElement, OneOf, OptionalText, PageOf, SuccessAnswer } from '../schemas.js';
import type { StrolchRoutes } from '../types.js';
import { controllersJson } from './json.js';

type ControlRequest = FastifyRequest & { readonly query: { readonly realm?: string } };

const tags = ['Control'];
const Text = Type.String({ minLength: 1 });
const ActivityQuery = Type.Object({ ...RealmQuery.properties, type: Text, id: Text });
const StateAnswer = Type.Object({ msg: Type.String(), state: OneOf(EXECUTION_STATES) });
const ACTION_STATES = ['Execution', ...(Object.keys(setActionToServices) as SettableState[])] as const;

/** The routes `control/…`, which show and steer execution. Register them with the prefix `/rest/strolch`. */
export const controlRoutes: StrolchRoutes = async (app) => {
  const { offset, limit } = pagedQuery(0);
  const writing = <Q>(summary: string, querystring: Q) => ({
    schema: { summary, tags, querystring, response: { 200: SuccessAnswer } },
  });

  app.addHook('preHandler', async (request) => void componentFor(request, ExecutionHandler));

  app.get(
    '/control',
    {
      schema: {
        summary: 'The activities in execution that the user may get, by id',
        tags,
        querystring: Type.Object({ ...RealmQuery.properties, type: OptionalText, id: OptionalText, offset, limit }),
        response: { 200: Type.Object({ ...PageOf(FullElement).properties, ...StateAnswer.properties }) },
      },
    },
    (request) =>
      read(request, async (tx) => {
        const visible = (await findInExecution(tx, request.query)).filter((activity) =>
          tx.hasPrivilege('Get', activity),
        );
        const page = pageOf(visible.sort(byId), request.query.offset, request.query.limit, visible.length);
        const data = await controllersJson(tx, page.data);
        return { ...pageEnvelope({ ...page, data }), state: await getExecutionState(tx) };
      }),
  );

  app.get(
    '/control/executionHandler/state',
    { schema: { summary: 'The state of execution', tags, querystring: RealmQuery, response: { 200: StateAnswer } } },
    async (request) => ({ ...OK, state: await read(request, getExecutionState) }),
  );

  app.put(
    '/control/executionHandler/state',
    writing(
      'Sets the state of execution, or has it look at its activities again',
      Type.Object({ ...RealmQuery.properties, state: OneOf(HANDLER_COMMANDS) }),
    ),
    (request) => call(request, setExecutionStateService, { state: request.query.state }),
  );

  app.delete('/control/all', writing('Takes all activities out of execution', RealmQuery), (request) =>
    call(request, withdrawAllActivitiesService, undefined),
  );

  app.post('/control/activity/state', writing('Starts a stored activity', ActivityQuery), (request) =>
    call(request, startActivityService, { type: request.query.type, id: request.query.id }),
  );

  app.delete('/control/activity/state', writing('Takes an activity out of execution', ActivityQuery), (request) =>
    call(request, withdrawActivityService, { type: request.query.type, id: request.query.id }),
  );

  app.put(
    '/control/activity/state',
    writing(
      "Changes an action's state. Execution (resume or retry) and Stopped also take an activity",
      Type.Object({
        ...RealmQuery.properties,
        locator: Text,
        state: OneOf(ACTION_STATES),
        reason: Type.Optional(Text),
      }),
    ),
    (request) => {
      const { locator, state, reason } = request.query;
      return state === 'Execution'
        ? call(request, executeActionService, { locator })
        : call(request, setActionToServices[state], { locator, reason });
    },
  );
};

async function read<T>(request: ControlRequest, work: (tx: ReadTransaction) => Promise<T>): Promise<T> {
  request.certificate.assertAllowed('GetActivity');
  return (await enterRealm(request, request.query.realm)).read(request.certificate, work);
}

async function call<A>(request: ControlRequest, service: Service<A>, argument: NoInfer<A>): Promise<typeof SUCCESS> {
  const { name } = await enterRealm(request, request.query.realm);
  await request.doService(service, ...([argument, { realm: name }] as ServiceCall<A>));
  return SUCCESS;
}

async function findInExecution(tx: ReadTransaction, { type, id }: { type?: string; id?: string }): Promise<Activity[]> {
  const found =
    type && id ? [await tx.getActivityBy(type, id)] : await activitiesInExecution(tx, ...(type ? [type] : []));
  return found.filter(
    (activity): activity is Activity => !!activity && isInExecution(activity) && activity.id === (id ?? activity.id),
  );
}

function byId(a: Activity, b: Activity): number {
  const [left, right] = a.id === b.id ? [a.type, b.type] : [a.id, b.id];
  return left < right ? -1 : 1;
}
