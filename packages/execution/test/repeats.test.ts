import { executeAction, setActionState, setActionToServices } from '@strolch/execution';
import { startActivity, startActivityService, withdrawActivity } from '@strolch/execution';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { action, machine, series } from './model.js';
import { useRuntimes } from './support.js';

describe('a change of state that is asked for twice', () => {
  const start = useRuntimes();
  const [J, A, KEY] = ['Activity/Job/j', 'Activity/Job/j/a', { type: 'Job', id: 'j' }];
  const to =
    (state, target = A) =>
    (tx) =>
      setActionState(tx, target, state);
  const begin = (tx) => startActivity(tx, KEY);
  const startWithJob = () =>
    start([machine('m', 'SimpleExecution').setInteger('stock', 10), series('j', action('a'), action('b'))]);

  /** Each with the steps that lead up to it. */
  const changes = {
    startActivity: [begin],
    Planning: [to('Planning')],
    Planned: [to('Planned')],
    Created: [to('Planned'), to('Created')],
    Warning: [begin, to('Warning')],
    Error: [begin, to('Error')],
    Stopped: [begin, to('Stopped')],
    Executed: [begin, to('Executed')],
    Closed: [begin, to('Executed'), to('Closed')],
    Execution: [begin, to('Stopped'), to('Execution')],
    'a retry': [begin, to('Error'), (tx) => executeAction(tx, A)],
    'stopping an activity': [begin, to('Stopped', J)],
    'resuming an activity': [begin, to('Stopped', J), (tx) => executeAction(tx, J)],
    'starting a stopped activity': [begin, to('Stopped', J), begin],
    'resuming a withdrawn activity': [begin, (tx) => withdrawActivity(tx, KEY), (tx) => executeAction(tx, A)],
  };
  for (const [name, steps] of Object.entries(changes)) {
    it(`takes the stock once: ${name}`, async () => {
      const mock = await startWithJob();
      for (const step of steps.slice(0, -1)) await mock.write(step);
      const click = async (tx) => {
        await steps.at(-1)!(tx);
        const stocked = await tx.getResourceBy('Machine', 'm', true);
        tx.update(stocked.setInteger('stock', stocked.getInteger('stock') - 1));
      };
      const outcome = () =>
        mock.write(click).then(
          () => 'done',
          ({ code }) => code,
        );
      const outcomes = [...(await Promise.all([outcome(), outcome()])).sort(), await outcome()];
      expect(outcomes).to.eql(['RULE_VIOLATED', 'done', 'RULE_VIOLATED']);
      expect((await mock.machine()).getInteger('stock')).to.equal(9);
    });
  }

  it('is refused like one that cannot be made', async () => {
    const { write } = await startWithJob();
    const refusalOf = async (work) => (await failure(write(work))).message;
    await write(begin);
    await write(to('Warning'));
    expect(await refusalOf(to('Execution'))).to.include('is Warning, and cannot become Execution');
    expect(await refusalOf(to('Execution', `${J}/b`))).to.include('is Created, and cannot become Execution');
    await write(to('Executed'));
    await write(to('Executed', `${J}/b`));
    expect(await refusalOf(to('Executed'))).to.equal(`${A} is already Executed. It can become Closed.`);
    for (const work of [begin, to('Stopped', J), to('Execution', J)])
      expect(await refusalOf(work)).to.include(`${J} is already Executed`);
  });

  it("fails a service but not the action, and passes as a machine's signal", async () => {
    const { write, runtime, handler, states, confirmed } = await startWithJob();
    await write(begin);
    for (let time = 0; time < 2; time++) {
      await handler().toExecution(KEY);
      await handler().toWarning(A);
    }
    const result = await runtime.doService(await runtime.login('admin'), setActionToServices.Warning, { locator: A });
    expect([result.state, await states('j')]).to.eql(['FAILED', 'Warning Created']);
    await runtime.doServiceAssertResult(await runtime.login('admin'), startActivityService, KEY);
    for (let time = 0; time < 2; time++) await handler().toStopped(J);
    await runtime.settle();
    expect(confirmed.slice(-2)).to.eql(['j/a Warning', 'j/a Stopped']);
  });

  it('holds a stopped action that was waiting to start again', async () => {
    const { write, handler, states } = await startWithJob();
    for (const step of [begin, to('Stopped')]) await write(step);
    await handler().setExecutionState('Paused');
    for (const step of [to('Execution'), to('Stopped')]) await write(step);
    await handler().setExecutionState('Running');
    await write(() => undefined);
    expect(await states('j')).to.equal('Stopped Created');
  });
});
