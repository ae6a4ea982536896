import { assignAction, planAction, planActivity, shiftAction, SimplePlanning } from '@strolch/execution';
import { setActionState, unplanAction, unplanActivity } from '@strolch/execution';
import { Order } from '@strolch/model';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { action, loading, machine, parallel, series, taking } from './model.js';
import { useRuntimes } from './support.js';

describe('planning', () => {
  const startRuntime = useRuntimes();
  const [J, A] = ['Activity/Job/j', 'Activity/Job/j/a'];
  const overlapping = () =>
    taking(100, series('j', loading(2, 100, 160, action('a')), loading(1, 130, 200, action('b'))));

  async function start(elements, options?) {
    const mock = await startRuntime([machine('m'), machine('n'), ...elements], options);
    const load = async (id = 'm') =>
      (await mock.machine(id))
        .getTimedState('load')
        .values.map(({ time, value }) => `${time}:${value}`)
        .join(' ');
    return { ...mock, load };
  }

  it('adds value changes to the resource, and takes them back', async () => {
    const { write, load, states, find } = await start([overlapping(), new Order({ id: 'j', name: 'j', type: 'Job' })]);
    const seen = async () => [await load(), await states('j'), (await find('Order/Job/j')).state];
    await write((tx) => planActivity(tx, J));
    await write((tx) => planAction(tx, A));
    expect(await seen()).to.eql(['100:2 130:3 160:1 200:0', 'Planned Planned', 'Planned']);
    await write((tx) => unplanAction(tx, A));
    expect(await seen()).to.eql(['100:0 130:1 200:0', 'Created Planned', 'Planning']);
    await write((tx) => unplanActivity(tx, J));
    expect(await seen()).to.eql(['100:0', 'Created Created', 'Created']);
  });

  it('assigns and shifts', async () => {
    const { write, load, job } = await start([overlapping()]);
    await write((tx) => planAction(tx, A));
    await write((tx) => assignAction(tx, A, { type: 'Machine', id: 'n' }));
    expect([await load('m'), await load('n')]).to.eql(['100:0', '100:2 160:0']);
    await write((tx) => shiftAction(tx, A, -50));
    expect([await load('n'), (await job('j/a')).start]).to.eql(['50:2 110:0', 50]);
    expect((await failure(write((tx) => assignAction(tx, A, { type: 'Machine', id: 'x' })))).code).to.equal(
      'NOT_FOUND',
    );
  });

  it('plans a started action again once it is stopped', async () => {
    const { run, write, load, states } = await start([]);
    await run(overlapping());
    expect((await failure(write((tx) => shiftAction(tx, A, 10)))).message).to.contain('is Execution');
    await write((tx) => setActionState(tx, A, 'Stopped').then(() => shiftAction(tx, A, 10)));
    expect([await load(), await states('j')]).to.eql(['100:0 110:2 170:0', 'Execution Created']);
  });

  it('leaves the resource alone with an inherited NoPlanning', async () => {
    const { write, load, states } = await start([overlapping().setPolicyDef('PlanningPolicy', 'key:NoPlanning')]);
    await write((tx) => planActivity(tx, J));
    expect([await load(), await states('j')]).to.eql(['', 'Planned Planned']);
    await write((tx) => unplanActivity(tx, J));
    expect([await load(), await states('j')]).to.eql(['', 'Created Created']);
  });

  it('waits in Planning until an action is given a resource', async () => {
    const { run, write, states } = await start([]);
    await run(taking(100, series('j', action('a', ''))));
    expect(await states('j')).to.equal('Planning');
    expect((await failure(write((tx) => setActionState(tx, A, 'Planned')))).message).to.contain('finds no resource');
    await write((tx) => assignAction(tx, A, { type: 'Machine', id: 'n' }));
    expect(await states('j')).to.equal('Execution');
  });

  class AnyOnline extends SimplePlanning {
    protected override async evaluateAndSetResource(step) {
      for await (const { id } of this.tx.stream('Resource', 'Machine'))
        if ((await this.tx.getResourceBy('Machine', id, true)).getBoolean('online')) step.resourceId = id;
      return super.evaluateAndSetResource(step);
    }
  }
  const anywhere = (id) => action(id, '').setPolicyDef('PlanningPolicy', 'key:AnyOnline');

  it('lets a policy choose the resource, as soon as there is one', async () => {
    const { run, editMachine, job } = await start([], { policies: { AnyOnline } });
    await run(taking(100, series('j', anywhere('a'))));
    await editMachine('n', (resource) => resource.setBoolean('online', true));
    expect(await job('j/a')).to.include({ state: 'Execution', resourceId: 'n' });
  });

  describe('of an atomic parallel activity', () => {
    const atomic = (...steps) =>
      taking(100, series('j', parallel('p', ...steps))).setBoolean('atomicParallelExecution', true);

    it('backs out until all of it can be planned', async () => {
      const { run, editMachine, states, load, confirmed } = await start([], { policies: { AnyOnline } });
      await run(atomic(loading(1, 10, 20, action('a')), anywhere('b')));
      expect([await states('j'), await load(), confirmed]).to.eql(['Created Created', '', []]);
      await editMachine('n', (resource) => resource.setBoolean('online', true));
      expect([await states('j'), await load()]).to.eql(['Execution Execution', '10:1 20:0']);
    });

    it('starts nothing if a part fails in planning', async () => {
      const { run, states, load } = await start([]);
      await run(atomic(loading(1, 10, 20, action('a')), action('b', 'gone')));
      expect([await states('j'), await load()]).to.eql(['Created Error', '']);
    });

    it('starts nothing until all of it is executable', async () => {
      const busy = machine('busy', 'ReservationExecution').setBoolean('reserved', true);
      const { run, editMachine, states } = await start([busy]);
      await run(atomic(action('a'), action('b', 'busy', 'Reserve')));
      expect(await states('j')).to.equal('Planned Planned');
      await editMachine('busy', (resource) => resource.setBoolean('reserved', false));
      expect(await states('j')).to.equal('Execution Executed');
    });
  });
});
