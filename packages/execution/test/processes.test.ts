import { join } from 'node:path';
import { fromFullJson } from '@strolch/model';
import { expect } from 'chai';
import { folderWith } from '../../../test-support/files.js';
import { eventually } from '../../../test-support/helpers.js';
import { newDatabase } from '../../../test-support/postgres.js';
import { startNode } from '../../../test-support/processes.js';
import { action, exclusive, machine, series, taking } from './model.js';
import { T0 } from './support.js';

describe('execution in processes that are killed', () => {
  const running: any[] = [];
  afterEach(() => Promise.all(running.splice(0).map((agent) => agent.kill())));

  function startAgent(env) {
    const agent = startNode([join(import.meta.dirname, 'agent-process.js')], { DATABASE_URL: undefined, ...env });
    running.push(agent);
    let asked = 0;
    const ask = async (command: string, argument?: unknown) => {
      agent.child.stdin.write(`${JSON.stringify([++asked, command, argument])}\n`);
      return JSON.parse((await agent.waitFor(new RegExp(`^answer ${asked} (.*)\n`, 'm')))[1]);
    };
    const find = async (locator: string): Promise<any> => fromFullJson(await ask('find', locator));
    const states = async (id: string) => (await find(`Activity/Job/${id}`)).actions.map(({ state }) => state).join(' ');
    return { ...agent, ask, find, states };
  }

  const counted = (id: string, policy: string) =>
    machine(id, policy).setPolicyDef('ConfirmationPolicy', 'java:Counting');
  const machines = () => [machine('tally'), counted('m', 'ReservationExecution'), counted('hand', 'SimpleExecution')];
  /** Twelve that run side by side, and eight that take turns. */
  const workload = () => [
    ...Array.from({ length: 12 }, (_, n) => taking(30 + n, series(`s${n}`, ...[...'abcde'].map((id) => action(id))))),
    ...Array.from({ length: 8 }, (_, n) => exclusive(`x${n}`)),
  ];

  async function expectAllDoneOnce(agent) {
    for (const { id } of workload())
      await eventually(async () => (await agent.find(`Activity/Job/${id}`)).state === 'Executed');
    const expected = workload().flatMap(({ id, actions }) =>
      actions.flatMap((step) =>
        ['Planned', ...(step.type === 'Use' ? ['Execution'] : []), 'Executed'].map(
          (state) => `${id}.${step.id}.${state}`,
        ),
      ),
    );
    const log = (await agent.find('Resource/Machine/tally')).getString('log');
    const tallied = log.split(' ').filter((entry) => /^[sx]\d/.test(entry));
    expect(tallied.sort()).to.eql(expected.sort());
    const turns: any[] = [];
    for (let n = 0; n < 8; n++) turns.push((await agent.find(`Activity/Job/x${n}`)).getElement('work'));
    turns.sort((a, b) => a.start - b.start);
    for (let n = 1; n < 8; n++) expect(turns[n].start).to.be.at.least(turns[n - 1].end);
  }

  it('on SQLite waits only for the time that was left', async () => {
    const STATE = folderWith();
    const first = startAgent({ STATE, NOW: String(T0) });
    await first.ask('store', [...machines(), taking(1000, series('j', action('a'), action('b')))]);
    await first.ask('advance', 400);
    await first.kill();

    const second = startAgent({ STATE, NOW: String(T0 + 700) });
    await second.ask('advance', 299);
    expect(await second.states('j')).to.equal('Execution Created');
    await second.ask('advance', 1);
    expect(await second.states('j')).to.equal('Executed Execution');
    const { changes } = (await second.find('Activity/Job/j')).getElement('a');
    expect(changes.map(({ time }) => time - T0)).to.eql([0, 1000]);
  });

  it('on SQLite makes each change of state once', async () => {
    const STATE = folderWith();
    const first = startAgent({ STATE, KILL_AFTER: '50' });
    first.child.stdin.write(`${JSON.stringify([0, 'store', [...machines(), ...workload()]])}\n`);
    expect(await first.ended).to.equal('SIGKILL');
    expect(await startAgent({ STATE, KILL_AFTER: '50', MODE: 'TRANSACTIONAL' }).ended).to.equal('SIGKILL');
    await expectAllDoneOnce(startAgent({ STATE }));
  });

  it('on PostgreSQL accepts work on a follower, which takes over from the leader', async () => {
    const env = { STATE: folderWith(), DATABASE_URL: await newDatabase() };
    const leader = startAgent({ ...env, KILL_AFTER: '80' });
    await eventually(async () => (await leader.ask('statistics')).leading);
    const follower = startAgent(env);
    await follower.ask('store', [...machines(), series('j', action('a', 'hand'), action('b', 'hand'))]);
    await leader.waitFor(/confirmed j.a.Execution/);
    await follower.ask('toExecuted', 'Activity/Job/j/a');
    await leader.waitFor(/confirmed j.b.Execution/);

    expect(await follower.ask('statistics')).to.eql({ leading: false, activities: 0, runs: 0 });
    await follower.ask('store', workload());
    expect(await leader.ended).to.equal('SIGKILL');
    await follower.ask('toExecuted', 'Activity/Job/j/b');
    await expectAllDoneOnce(follower);
    await eventually(async () => (await follower.ask('statistics')).leading);
    expect(await follower.states('j')).to.equal('Executed Executed');
  });
});
