import { RealmHandler } from '@strolch/agent';
import { ExecutionHandler } from '@strolch/execution';
import { Action, Activity, Duration, Resource } from '@strolch/model';
import { createServer } from '@strolch/rest';
import { controlRoutes } from '@strolch/rest/control';
import { ServiceHandler } from '@strolch/service';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { logIn } from '../../../test-support/http.js';

const JAVA = 'li.strolch.execution.service';
const NOW = Date.UTC(2030, 0, 1);
const user = (username: string, realm = 'defaultRealm') => ({
  ...{ username, password: username, roles: [username], properties: { realm } },
});
const privileges = {
  users: [user('admin', 'defaultRealm,second'), user('operator'), user('guest')],
  roles: {
    admin: { Service: true, GetActivity: true, 'strolch.SetExecutionHandlerState': true },
    operator: {
      GetActivity: ['Repair'],
      Service: [`${JAVA}.SetExecutionHandlerStateService`, `${JAVA}.SetActionToStoppedService`],
      [`${JAVA}.SetExecutionHandlerStateService`]: ['Paused'],
    },
    guest: {},
  },
} as const;

function job(id: string) {
  const activity = new Activity({ id, name: id, type: 'Job' });
  const duration = { id: 'duration', type: 'Duration', value: Duration.parse('PT1S') } as const;
  activity.addParameterBag({ id: 'Objectives', parameters: [duration] });
  for (const step of ['a', 'b'])
    activity.addElement(new Action({ id: step, name: step, type: 'Use', resourceType: 'Machine', resourceId: 'm' }));
  return activity;
}

describe('the control routes', () => {
  const cleanUp: (() => unknown)[] = [];
  afterEach(async () => {
    for (const step of cleanUp.splice(0).reverse()) await step();
  });

  async function start(handlers = [ExecutionHandler]) {
    const properties = { realms: 'defaultRealm,second', dataStoreMode: 'EMPTY', 'dataStoreMode.second': 'EMPTY' };
    const components = [{ impl: RealmHandler, properties }, ServiceHandler, ...handlers];
    const runtime = await RuntimeMock.start(
      { applicationName: 'Test', privileges, components },
      { clock: new ManualClock(NOW) },
    );
    const app = await createServer(runtime.agent);
    cleanUp.push(
      () => runtime.destroy(),
      () => app.close(),
    );
    await app.register(controlRoutes, { prefix: '/rest/strolch' });
    const url = await app.listen({ port: 0, host: '127.0.0.1' });
    const machine = new Resource({ id: 'm', name: 'm', type: 'Machine' });
    machine.setPolicyDef('ExecutionPolicy', 'java:li.strolch.execution.policy.DurationExecution');
    for (const realm of ['defaultRealm', 'second']) {
      await runtime.runAsAgent((agent) =>
        runtime
          .getRealm(realm)
          .transaction(agent, (tx) => [machine, job('j'), job('i')].forEach((e) => tx.add(e.getClone()))),
      );
    }
    const as = async (username: string) => {
      const client = await logIn(url, username);
      return (method: string, path = '') =>
        client(method, `/rest/strolch/control${path}`).finally(() => runtime.settle());
    };
    const admin = await as('admin');
    const listed = async (query = '') =>
      (await admin('GET', query)).body.data.map(({ id, elements }) => `${id} ${elements.map(({ state }) => state)}`);
    return { runtime, as, admin, listed };
  }
  const starting = (id: string) => `/activity/state?type=Job&id=${id}`;
  const setting = (path: string, state: string) => `/activity/state?locator=Activity/Job/${path}&state=${state}`;

  it('start, list and withdraw activities', async () => {
    const { admin, listed, runtime } = await start();
    expect((await admin('POST', starting('j'))).body).to.eql({ state: 'SUCCESS', msg: '-' });
    await runtime.advance(1000);
    await admin('POST', starting('i'));
    expect(await listed()).to.eql(['i Execution,Created', 'j Executed,Execution']);
    for (const query of ['?type=Job&id=i', '?id=i']) expect(await listed(query)).to.eql(['i Execution,Created']);
    for (const query of ['?type=Job&id=none', '?type=Other']) expect(await listed(query)).to.eql([]);
    const { body } = await admin('GET', '?offset=1&limit=1');
    expect(body).to.include({ msg: '-', state: 'Running', size: 2 });
    expect(body.data[0].elements[1]).to.include({ locator: 'Activity/Job/j/b', executionPolicy: 'DurationExecution' });
    expect(Date.parse(body.data[0].elements[1].deadline)).to.equal(NOW + 2000);
    await admin('DELETE', starting('i'));
    expect(await listed()).to.eql(['j Executed,Execution']);
    await admin('DELETE', '/all');
    expect(await listed()).to.eql([]);
    await admin('PUT', '/executionHandler/state?state=ReloadActivities');
    expect(await listed()).to.have.length(2);
  });

  it('take an action through its states', async () => {
    const { admin, listed } = await start();
    for (const state of ['Planned', 'Created'])
      expect((await admin('PUT', setting('j/a', state))).status).to.equal(200);
    const steps = [
      ['j/a', 'Execution', 'Execution,Created'],
      ['j/a', 'Warning', 'Warning,Created'],
      ['j', 'Stopped', 'Stopped,Created'],
      ['j/a', 'Error&reason=Jammed', 'Error,Created'],
      ['j', 'Execution', 'Execution,Created'],
      ['j/a', 'Executed', 'Executed,Execution'],
      ['j/a', 'Closed', 'Closed,Execution'],
    ];
    for (const [path, state, expected] of steps) {
      await admin('PUT', setting(path, state));
      expect(await listed(), state).to.eql([`j ${expected}`]);
      expect((await admin('GET')).body.data[0].elements[0].error).to.equal(state.split('=')[1]);
    }
  });

  it('keep the realms apart', async () => {
    const { admin, as, listed } = await start();
    await admin('POST', `${starting('j')}&realm=second`);
    await admin('PUT', `${setting('j/a', 'Stopped')}&realm=second`);
    await admin('PUT', '/executionHandler/state?state=HaltNew&realm=second');
    expect([await listed(), await listed('?realm=second')]).to.eql([[], ['j Stopped,Created']]);
    expect((await admin('GET', '/executionHandler/state?realm=second')).body).to.eql({ msg: '-', state: 'HaltNew' });
    expect((await admin('GET', '/executionHandler/state')).body.state).to.equal('Running');
    const refused = await admin('POST', `${starting('i')}&realm=second`);
    expect([refused.status, refused.body.state]).to.eql([409, 'WARNING']);
    expect((await (await as('operator'))('GET', '?realm=second')).status).to.equal(403);
  });

  it("follow the roles, also by Java's names", async () => {
    const { admin, as } = await start();
    const [operator, guest] = [await as('operator'), await as('guest')];
    await admin('POST', starting('j'));
    expect((await operator('GET')).body).to.deep.include({ size: 0, data: [] });
    const answers = [
      await guest('GET'),
      await guest('GET', '/executionHandler/state'),
      await guest('POST', starting('i')),
      await guest('DELETE', '/all'),
      await operator('PUT', setting('j/a', 'Executed')),
      await operator('PUT', '/executionHandler/state?state=HaltNew'),
      await operator('PUT', setting('j/a', 'Stopped')),
      await operator('PUT', '/executionHandler/state?state=Paused'),
    ];
    expect(answers.map(({ status }) => status)).to.eql([403, 403, 403, 403, 403, 403, 200, 200]);
  });

  it('name the fault in a wrong request', async () => {
    const { admin } = await start();
    const cases: [string, string, number, string][] = [
      ['POST', '/activity/state?type=Job', 400, 'id'],
      ['POST', starting('none'), 404, 'Job none'],
      ['PUT', setting('j/a', 'Done'), 400, 'Executed'],
      ['PUT', setting('j/x', 'Stopped'), 404, 'Activity/Job/j/x'],
      ['PUT', setting('j', 'Executed'), 400, 'is an activity'],
      ['PUT', setting('j/a', 'Executed'), 409, 'is Created'],
      ['PUT', '/activity/state?locator=nonsense&state=Stopped', 400, 'not a locator'],
      ['PUT', '/activity/state?locator=Resource/Machine/m&state=Stopped', 400, 'neither'],
      ['PUT', '/executionHandler/state?state=Off', 400, 'Paused'],
      ['GET', '?realm=third', 404, 'third'],
    ];
    for (const [method, path, status, words] of cases) {
      const { status: actual, body } = await admin(method, path);
      expect(actual, path).to.equal(status);
      expect(body.msg, path).to.contain(words);
    }
  });

  it('say so if the agent has no ExecutionHandler', async () => {
    const { status, body } = await (await start([])).admin('POST', starting('j'));
    expect([status, body.msg]).to.eql([
      404,
      'This agent has no ExecutionHandler. Add that component to its configuration.',
    ]);
  });
});
