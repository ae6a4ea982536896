import { isInExecution, planActivity, reloadActivities } from '@strolch/execution';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { expect } from 'chai';
import { action, exclusive, machine, objective, parallel, series, taking } from './model.js';
import { useRuntimes } from './support.js';

describe('a restart', () => {
  const startRuntime = useRuntimes();
  const start = (properties = {}, ...elements) =>
    startRuntime([machine('m', 'ReservationExecution'), ...elements], {
      realm: { dataStoreMode: 'CACHED' },
      components: [SqlitePersistenceHandler],
      properties,
    });
  const inState = (state, id) => Object.assign(action(id), { state });
  /** As Java leaves it: no deadline, and no mark that it is in execution. */
  const fromJava = () => taking(100, parallel('java', inState('Execution', 'a'), inState('Error', 'b')));

  it('keeps deadlines beside an error, holds, lines, counts and the state of the handler', async () => {
    const { run, advance, runtime, states, handler } = await start();
    const limited = (id) =>
      objective(taking(100, series(id, action('enter', 'm', 'JobCountSemaphore'), action('work'))), {
        ...{ id: 'jobCountSemaphore', type: 'Integer', value: 1 },
      });
    await run(limited('in'));
    await run(limited('out'), taking(100, parallel('p', action('a'), action('b'), action('c'))), exclusive('x'));
    await handler().toError('Activity/Job/p/a');
    await handler().toStopped('Activity/Job/p/b');
    for (const id of ['z', 'y']) await advance(10).then(() => run(exclusive(id)));
    await handler().setExecutionState('HaltNew');
    await runtime.restart();
    await advance(80);
    expect(await handler().getExecutionState()).to.equal('HaltNew');
    expect(await Promise.all(['p', 'z', 'y', 'out'].map(states))).to.eql([
      'Error Stopped Executed',
      'Executed Execution Created',
      'Planned Created Created',
      'Planned Created',
    ]);
  });

  it('does not start what was only planned, nor what Java left, until that is asked for', async () => {
    const { write, advance, runtime, states } = await start({}, fromJava(), taking(100, series('j', action('a'))));
    await write((tx) => planActivity(tx, 'Activity/Job/j'));
    await runtime.restart();
    await advance(1000);
    expect([await states('java'), await states('j')]).to.eql(['Execution Error', 'Planned']);
    expect(await write(reloadActivities)).to.equal(2);
    await advance(100);
    expect([await states('java'), await states('j')]).to.eql(['Executed Error', 'Executed']);
  });

  it('takes up what Java left with restartExecution true', async () => {
    const { advance, runtime, states } = await start({ restartExecution: true }, fromJava());
    await runtime.restart();
    await advance(100);
    expect(await states('java')).to.equal('Executed Error');
  });

  it('resumes nothing with restartExecution false', async () => {
    const { run, advance, runtime, states, job, logged } = await start({ restartExecution: false });
    await run(taking(100, series('j', action('a'))));
    await runtime.restart();
    await advance(1000);
    expect([await states('j'), isInExecution(await job('j'))]).to.eql(['Execution', false]);
    expect(logged.join()).to.contain('restartExecution is false');
  });
});
