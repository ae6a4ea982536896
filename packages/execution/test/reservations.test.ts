import { errorOf, executeAction, reservedBy } from '@strolch/execution';
import { Activity } from '@strolch/model';
import { expect } from 'chai';
import { action, exclusive, machine, objective, parallel, series, taking } from './model.js';
import { T0, useRuntimes } from './support.js';

describe('reservations', () => {
  const startRuntime = useRuntimes();
  const start = (policy = 'ReservationExecution') => startRuntime([machine('m', policy)]);

  it('are granted in the order of asking, and name their owner', async () => {
    const { run, advance, job, machine } = await start();
    for (const id of ['c', 'a', 'b']) await run(exclusive(id));
    expect(reservedBy(await machine())).to.equal('Activity/Job/c/reserve');
    await advance(300);
    for (const [n, id] of ['c', 'a', 'b'].entries()) expect((await job(`${id}/work`)).start).to.equal(T0 + 100 * n);
    expect([(await machine()).getBoolean('reserved'), (await machine()).parameterBags.length]).to.eql([false, 1]);
  });

  it('pass on when the flag is cleared by hand, and are not freed by the former owner', async () => {
    const { run, advance, states, editMachine, machine } = await start();
    await run(exclusive('j'));
    await run(exclusive('k'));
    await advance(50);
    await editMachine('m', (resource) => resource.setBoolean('reserved', false));
    await advance(50);
    expect([await states('j'), await states('k')]).to.eql(['Executed Executed Executed', 'Executed Execution Created']);
    expect(reservedBy(await machine())).to.equal('Activity/Job/k/reserve');
  });

  it('can be left for another activity to release', async () => {
    const { run, machine } = await start();
    await run(series('j', action('reserve', 'm', 'Reserve')));
    expect((await machine()).getBoolean('reserved')).to.equal(true);
    await run(series('k', action('release', 'm', 'Release')));
    expect((await machine()).getBoolean('reserved')).to.equal(false);
  });

  it('are given up on an error, and taken again before the retry', async () => {
    const { run, write, advance, states, handler, machine } = await start();
    await run(exclusive('j'));
    await run(exclusive('k'));
    await handler().toError('Activity/Job/j/work');
    await advance(50);
    expect(await states('k')).to.equal('Executed Execution Created');
    await write((tx) => executeAction(tx, 'Activity/Job/j/work'));
    expect(await states('j')).to.equal('Executed Stopped Created');
    await advance(50);
    expect([await states('j'), reservedBy(await machine())]).to.eql([
      'Executed Execution Created',
      'Activity/Job/j/reserve',
    ]);
    await advance(100);
    expect((await machine()).getBoolean('reserved')).to.equal(false);
  });

  it('are kept while a sibling of the failed action still runs', async () => {
    const { run, advance, handler, machine } = await start();
    await run(exclusive('j', 'm', parallel('both', action('a'), action('b')) as any));
    await handler().toError('Activity/Job/j/both/a');
    await advance(99);
    expect((await machine()).getBoolean('reserved')).to.equal(true);
    await advance(1);
    expect((await machine()).getBoolean('reserved')).to.equal(false);
  });

  it('pass between the branches of one activity', async () => {
    const { run, advance, job } = await start();
    await run(parallel('j', exclusive('left'), exclusive('right')));
    await advance(200);
    expect([(await job('j')).state, (await job('j/right/work')).start]).to.eql(['Executed', T0 + 100]);
  });

  it('fail instead of waiting with ToErrorReservationExecution', async () => {
    const { run, advance, job, confirmed, write } = await start('ToErrorReservationExecution');
    await run(exclusive('j'));
    await run(exclusive('k'));
    expect(confirmed.slice(-2)).to.eql(['k/reserve Execution', 'k/reserve Error']);
    expect(errorOf(await job('k/reserve'))).to.equal(
      'Resource/Machine/m was already reserved by Activity/Job/j/reserve.',
    );
    await advance(100);
    await write((tx) => executeAction(tx, 'Activity/Job/k'));
    await advance(100);
    expect((await job('k')).state).to.equal('Executed');
  });

  describe('of a place among the running jobs', () => {
    const limited = (id: string, value: number) =>
      objective(taking(100, series(id, action('enter', 'm', 'JobCountSemaphore'), action('work'))), {
        ...{ id: 'jobCountSemaphore', type: 'Integer', value },
      });

    it('let no more than the limit run, although all ask at once', async () => {
      const { run, advance, job } = await start();
      const ids = [...'abcdefg'];
      await run(...ids.map((id) => limited(id, 3)));
      await advance(300);
      const starts = await Promise.all(ids.map(async (id) => (await job(`${id}/work`)).start - T0));
      expect(starts.sort((a, b) => a - b)).to.eql([0, 0, 0, 100, 100, 100, 200]);
    });

    it('count the types that are named', async () => {
      const { run, advance, states } = await start();
      const repair = taking(500, new Activity({ id: 'r', name: 'r', type: 'Repair' }));
      repair.addElement(action('fix'));
      await run(repair);
      await run(objective(limited('j', 1), { id: 'jobCountSemaphoreTypes', type: 'StringList', value: ['Repair'] }));
      await advance(499);
      expect(await states('j')).to.equal('Planned Created');
      await advance(1);
      expect(await states('j')).to.equal('Executed Execution');
    });
  });
});
