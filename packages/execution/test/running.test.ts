import { createActivity, errorOf, executeAction, isInExecution, orderOf, setActionState } from '@strolch/execution';
import { ActivityArchivalPolicy, SimpleExecution, startActivity, withdrawActivity } from '@strolch/execution';
import { Activity, Order, parseModelXml, toModelXml } from '@strolch/model';
import { expect } from 'chai';
import { failure, signal } from '../../../test-support/helpers.js';
import { action, machine, parallel, series, taking } from './model.js';
import { T0, useRuntimes } from './support.js';

describe('running activities', () => {
  const start = useRuntimes();
  const twoSteps = (id = 'j') => taking(100, series(id, action('a'), action('b')));

  it('adds nothing to a realm by starting', async () => {
    const { runtime } = await start([]);
    expect(runtime.getRealm().sequence).to.equal(0);
  });

  it('runs a series step by step, planning each just in time', async () => {
    const { run, states, advance, confirmed, job } = await start([machine('m')]);
    await run(twoSteps());
    await advance(99);
    expect(await states('j')).to.equal('Execution Created');
    await advance(1);
    expect(await states('j')).to.equal('Executed Execution');
    await advance(100);
    const each = (id) => ['Planned', 'Execution', 'Executed'].map((state) => `j/${id} ${state}`);
    expect(confirmed).to.eql([...each('a'), ...each('b')]);
    expect(toModelXml([await job('j')])).not.to.contain('strolchExecution');
  });

  it('nests series and parallel activities, with the nearest objective', async () => {
    const { run, spans, advance } = await start([machine('m')]);
    const branches = parallel('p', taking(30, series('s', action('b'), taking(5, action('c')))), action('d'));
    await run(taking(100, series('j', action('a'), branches, taking(0, action('e')), action('f'))));
    await advance(1000);
    expect(await spans('j')).to.equal('a 0-100, b 100-130, c 130-135, d 100-200, e 200-200, f 200-300');
  });

  it('passes an empty sub-activity', async () => {
    const { run, advance, job } = await start([machine('m')]);
    await run(taking(10, series('j', series('empty', parallel('too')), action('a'))));
    await advance(10);
    expect((await job('j')).state).to.equal('Executed');
    expect(isInExecution(await job('j'))).to.equal(false);
  });

  it('takes between half and twice the duration at random', async () => {
    const { run, advance, job } = await start([machine('m', 'RandomDurationExecution')]);
    await run(taking(1000, parallel('j', ...Array.from({ length: 100 }, (_, n) => action(`a${n}`)))));
    await advance(2000);
    const lengths = (await job('j')).actions.map(({ start, end }) => end - start);
    expect((await job('j')).state).to.equal('Executed');
    expect(Math.min(...lengths)).to.be.within(500, 999);
    expect(Math.max(...lengths)).to.be.within(1001, 2000);
  });

  it('waits with SimpleExecution until it is told', async () => {
    const { run, advance, states, handler, runtime } = await start([machine('m', 'SimpleExecution')]);
    await run(twoSteps());
    await advance(1e9);
    await handler().toWarning('Activity/Job/j/a');
    expect(await states('j')).to.equal('Warning Created');
    await handler().toExecuted('Activity/Job/j/a');
    await runtime.settle();
    expect(await states('j')).to.equal('Executed Execution');
  });

  it('starts nothing for a transaction that rolls back', async () => {
    const { write, advance, states, confirmed } = await start([machine('m'), twoSteps()]);
    await failure(write((tx) => startActivity(tx, { type: 'Job', id: 'j' }).then(() => Promise.reject(new Error()))));
    await advance(1000);
    expect([await states('j'), confirmed]).to.eql(['Created Created', []]);
  });

  it('keeps the timer of an action whose stop rolls back', async () => {
    const { run, write, advance, states } = await start([machine('m')]);
    await run(twoSteps());
    await failure(
      write((tx) => setActionState(tx, 'Activity/Job/j/a', 'Stopped').then(() => Promise.reject(new Error()))),
    );
    await advance(100);
    expect(await states('j')).to.equal('Executed Execution');
  });

  it('works where observers are off or suppressed', async () => {
    const { write, states } = await start([machine('m')], { realm: { enableObserverUpdates: false } });
    await write((tx) => (tx.suppressUpdates(), startActivity(tx, twoSteps())));
    expect(await states('j')).to.equal('Execution Created');
  });

  it('refuses what cannot be executed', async () => {
    const { run } = await start([]);
    const template = new Activity({ id: 'Job', name: 'Job', type: 'Template' });
    expect((await failure(run(template))).message).to.contain('is a template');
    expect((await failure(run(series('j', series('s'))))).message).to.contain('has no actions');
  });

  it('does not run a copy of a running activity, and stores it as plain XML', async () => {
    const { run, job, write, advance, states } = await start([machine('m')]);
    await run(twoSteps());
    const [copy] = parseModelXml(toModelXml([await job('j')])) as Activity[];
    expect(isInExecution(copy)).to.equal(true);
    await write((tx) => tx.add(Object.assign(copy, { id: 'copy', version: undefined })));
    await advance(200);
    expect([await states('j'), await states('copy')]).to.eql(['Executed Executed', 'Execution Created']);
  });

  describe('the state rules', () => {
    const A = 'Activity/Job/j/a';

    it('holds a stopped action through triggers, until it is resumed', async () => {
      const { run, write, advance, states, handler, spans } = await start([machine('m')]);
      await run(twoSteps());
      await advance(40);
      await handler().toStopped(A);
      await handler().triggerExecution();
      await advance(1000);
      expect(await states('j')).to.equal('Stopped Created');
      await write((tx) => executeAction(tx, A));
      await advance(200);
      expect(await spans('j')).to.equal('a 0-1140, b 1140-1240');
    });

    it('refuses a forbidden change, and ignores one to the same state', async () => {
      const { run, write, advance, job, handler } = await start([machine('m')]);
      await run(twoSteps());
      expect((await failure(handler().toExecuted('Activity/Job/j/b'))).message).to.equal(
        'Activity/Job/j/b is Created, and cannot become Executed. It can become Planning, Planned.',
      );
      await advance(200);
      const { version } = await job('j');
      await handler().toExecuted(A);
      expect((await job('j')).version).to.eql(version);
      for (const state of ['Error', 'Execution', 'Created', 'Executable'] as const)
        expect((await failure(write((tx) => setActionState(tx, A, state)))).code).to.equal('RULE_VIOLATED');
      await write((tx) => setActionState(tx, A, 'Closed'));
      expect((await job('j/a')).state).to.equal('Closed');
      expect((await failure(write((tx) => setActionState(tx, A, 'Closed')))).code).to.equal('RULE_VIOLATED');
    });

    it('cancels the timer of an action that is set to Error', async () => {
      const { run, advance, job, handler } = await start([machine('m')]);
      await run(twoSteps());
      await handler().toError(A, 'Jammed');
      await advance(1000);
      expect([(await job('j/a')).state, errorOf(await job('j/a'))]).to.eql(['Error', 'Jammed']);
    });
  });

  describe('the handler', () => {
    it('finishes what it has under HaltNew, and accepts no more', async () => {
      const { run, advance, states, handler, find } = await start([machine('m')]);
      await run(twoSteps());
      await handler().setExecutionState('HaltNew');
      expect((await failure(run(twoSteps('k')))).message).to.contain('HaltNew');
      await advance(200);
      expect(await states('j')).to.equal('Executed Executed');
      expect((await find('Resource/Configuration/ExecutionHandler')).getString('state')).to.equal('HaltNew');
    });

    it('starts no action while Paused, but lets the running ones end', async () => {
      const { run, advance, states, handler } = await start([machine('m')]);
      await run(twoSteps());
      await handler().setExecutionState('Paused');
      await run(twoSteps('k'));
      await advance(1000);
      expect([await states('j'), await states('k')]).to.eql(['Executed Created', 'Created Created']);
      await handler().setExecutionState('Running');
      await advance(0);
      expect([await states('j'), await states('k')]).to.eql(['Executed Execution', 'Execution Created']);
    });

    it('fires no timer of a withdrawn activity, and keeps the deadline for its return', async () => {
      const { run, write, advance, states, handler } = await start([machine('m')]);
      await run(twoSteps(), twoSteps('k'));
      for (const id of ['j', 'k']) await write((tx) => withdrawActivity(tx, { type: 'Job', id }));
      await advance(60);
      await handler().toExecution({ type: 'Job', id: 'k' });
      await advance(40);
      expect([await states('j'), await states('k')]).to.eql(['Execution Created', 'Executed Execution']);
    });

    it('forgets an activity that is removed', async () => {
      const { run, write, advance, handler, logged } = await start([machine('m')]);
      await run(twoSteps());
      await write((tx) => tx.remove({ objectType: 'Activity', type: 'Job', id: 'j' }));
      expect(handler().getStatistics().activities).to.equal(0);
      await advance(1000);
      expect(logged).to.eql([]);
    });
  });

  describe('custom policies', () => {
    it('get durable timers, which a slow side effect does not hold up', async () => {
      const answer = signal();
      const polled: number[] = [];
      class Device extends SimpleExecution {
        override async toExecution(step) {
          await super.toExecution(step);
          this.delayToWarning(step);
          this.setTimer(step, 'poll', 60);
          this.tx.afterCommit(() => answer);
        }
        override async onTimer(step, name) {
          if (name !== 'poll') return super.onTimer(step, name);
          polled.push(this.now - T0);
          this.setTimer(step, 'poll', 60);
          this.delayToExecuted(step, 100);
        }
      }
      const { run, advance, states } = await start([machine('m', 'Device')], { policies: { Device } });
      await run(taking(100, series('j', action('a'))));
      await advance(159);
      expect(await states('j')).to.equal('Warning');
      await advance(1000);
      expect([await states('j'), polled]).to.eql(['Executed', [60, 120]]);
      answer.send();
    });

    it('are asked again when what they read changes, and only then', async () => {
      let asked = 0;
      class NeedsOrder extends SimpleExecution {
        override async isExecutable() {
          asked++;
          const gate = await this.tx.getResourceBy('Machine', 'gate', true);
          return gate.getBoolean('open') && (await this.tx.getCount('Order', 'Call')) > 0;
        }
      }
      const { run, write, states, editMachine } = await start(
        [machine('m', 'NeedsOrder'), machine('gate'), machine('x')],
        {
          policies: { NeedsOrder },
        },
      );
      await run(series('j', action('a')));
      asked = 0;
      await editMachine('x', (other) => other.setBoolean('open', true));
      expect(asked).to.equal(0);
      await editMachine('gate', (gate) => gate.setBoolean('open', true));
      expect([asked, await states('j')]).to.eql([1, 'Planned']);
      await write((tx) => tx.add(new Order({ id: 'c', name: 'c', type: 'Call' })));
      expect(await states('j')).to.equal('Execution');
    });

    it('miss no change that commits while they are being asked', async () => {
      const [reading, changed] = [signal(), signal()];
      class Slow extends SimpleExecution {
        override async isExecutable(step) {
          const open = (await this.getResource(step)).getBoolean('open');
          reading.send();
          return changed.then(() => open);
        }
      }
      const planned = Object.assign(action('a'), { state: 'Planned' });
      const { commit, runtime, states } = await start([machine('m', 'Slow')], { policies: { Slow } });
      await commit((tx) => startActivity(tx, series('j', planned)));
      await reading;
      await commit(async (tx) => tx.update((await tx.getResourceBy('Machine', 'm')).setBoolean('open', true)));
      await runtime.getRealm().observersIdle();
      changed.send();
      await runtime.settle();
      expect(await states('j')).to.equal('Execution');
    });

    it('can wait for a time, or for a trigger', async () => {
      let powered = false;
      class Outside extends SimpleExecution {
        override async isExecutable() {
          if (this.now >= T0 + 500) return powered;
          this.checkAgainIn(T0 + 500 - this.now);
          return false;
        }
      }
      const { run, advance, states, handler } = await start([machine('m', 'Outside')], { policies: { Outside } });
      await run(series('j', action('a')));
      powered = true;
      await advance(499);
      expect(await states('j')).to.equal('Planned');
      await advance(1);
      expect(await states('j')).to.equal('Execution');
      powered = false;
      await run(series('k', action('a')));
      powered = true;
      await handler().triggerExecution();
      await advance(0);
      expect(await states('k')).to.equal('Execution');
    });
  });

  describe('orders', () => {
    it('follow the activity that was created for them', async () => {
      const template = taking(100, new Activity({ id: 'Job', name: 'Job', type: 'Template' }));
      template.addElement(action('a'));
      const order = new Order({ id: 'o', name: 'First', type: 'Job' });
      const { write, advance, find, handler } = await start([machine('m'), template, order]);
      const { id, name } = await write(async (tx) => startActivity(tx, await createActivity(tx, order)));
      const state = async () => (await find('Order/Job/o')).state;
      expect([name, await state()]).to.eql(['First', 'Execution']);
      await handler().toError(`Activity/Job/${id}/a`);
      expect(await state()).to.equal('Error');
      await write((tx) => executeAction(tx, `Activity/Job/${id}`));
      await advance(100);
      expect(await state()).to.equal('Executed');
    });

    it('are found by type and id without a relation', async () => {
      const { run, find, write, job } = await start([machine('m'), new Order({ id: 'j', name: 'j', type: 'Job' })]);
      await run(twoSteps(), twoSteps('k'));
      expect((await find('Order/Job/j')).state).to.equal('Execution');
      const other = await job('k/a');
      expect(await write((tx) => orderOf(tx, other))).to.equal(undefined);
    });
  });

  describe('archival', () => {
    const archivedBy = (key: string) => twoSteps().setPolicyDef('ActivityArchivalPolicy', `key:${key}`);

    it('removes the activity after observers have seen it finish', async () => {
      const { run, advance, job, runtime } = await start([machine('m')]);
      const removed: string[] = [];
      runtime.getRealm().observe('Activity', { remove: ([{ state }]) => removed.push(state) });
      await run(archivedBy('RemoveActivityArchival'));
      await advance(200);
      expect([await job('j'), removed]).to.eql([undefined, ['Executed']]);
    });

    it('keeps the activity, finished, if its policy throws', async () => {
      class Broken extends ActivityArchivalPolicy {
        override async archive(activity) {
          this.tx.remove(activity);
          throw new Error('Disk full');
        }
      }
      const { run, advance, job, logged } = await start([machine('m')], { policies: { Broken } });
      await run(archivedBy('Broken'));
      await advance(200);
      expect([(await job('j')).state, isInExecution(await job('j'))]).to.eql(['Executed', false]);
      expect(logged).to.eql(['Activity/Job/j was not archived: Disk full']);
    });
  });
});
