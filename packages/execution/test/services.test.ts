import { archiveExecutedActivitiesJob, assignActionService, planActivityService } from '@strolch/execution';
import { reloadActivitiesService, shiftActionService, startActivityService } from '@strolch/execution';
import { triggerExecutionService, unplanActivityService } from '@strolch/execution';
import { StrolchJobsHandler } from '@strolch/service';
import { expect } from 'chai';
import { failure } from '../../../test-support/helpers.js';
import { action, loading, machine, series, taking } from './model.js';
import { useRuntimes } from './support.js';

describe('the services of execution', () => {
  const start = useRuntimes();
  const [J, A] = ['Activity/Job/j', 'Activity/Job/j/a'];
  const elements = () => [machine('m'), machine('n'), taking(100, series('j', loading(1, 1000, 2000, action('a'))))];

  it('plan, move and take up an activity', async () => {
    const { runtime, job, handler, advance } = await start(elements());
    const admin = await runtime.login('admin');
    const call = (service, argument?) => runtime.doServiceAssertResult(admin, service, argument);
    await call(planActivityService, { locator: J });
    expect((await job('j')).state).to.equal('Planned');
    await call(unplanActivityService, { locator: J });
    expect((await job('j')).state).to.equal('Created');
    await call(assignActionService, { locator: A, resource: { type: 'Machine', id: 'n' } });
    await call(shiftActionService, { locator: A, offset: '-PT0.5S' });
    expect(await job('j/a')).to.include({ state: 'Planned', resourceId: 'n', start: 500 });
    await call(reloadActivitiesService);
    await advance(0);
    const { runs } = handler().getStatistics();
    await call(triggerExecutionService);
    await advance(0);
    expect([(await job('j')).state, handler().getStatistics().runs]).to.eql(['Execution', runs + 1]);
  });

  it('start nothing, with a warning, unless execution is Running', async () => {
    const { runtime, handler, advance, states } = await start(elements());
    await handler().setExecutionState('Paused');
    const result = await runtime.doService(await runtime.login('admin'), startActivityService, {
      type: 'Job',
      id: 'j',
    });
    await handler().setExecutionState('Running');
    await advance(0);
    expect([result.state, await states('j')]).to.eql(['WARNING', 'Created']);
  });

  it('archive the executed activities in a job, past one that fails', async () => {
    const inState = (id, state, key) =>
      series(id, Object.assign(action('a'), { state })).setPolicyDef('ActivityArchivalPolicy', `key:${key}`);
    const { runtime, job } = await start(
      [
        inState('broken', 'Executed', 'Unknown'),
        inState('done', 'Executed', 'RemoveActivityArchival'),
        inState('kept', 'Executed', 'DefaultActivityArchival'),
        inState('busy', 'Execution', 'RemoveActivityArchival'),
      ],
      { components: [StrolchJobsHandler] },
    );
    const jobs = runtime.getComponent(StrolchJobsHandler);
    await jobs.register(archiveExecutedActivitiesJob, { mode: 'Manual' });
    const { message } = await failure(jobs.runNow(archiveExecutedActivitiesJob.name));
    expect(message).to.contain('1 of 3 activities were not archived. Activity Job broken');
    const left = await Promise.all(['broken', 'done', 'kept', 'busy'].map(job));
    expect(left.map(Boolean)).to.eql([true, false, true, true]);
  });
});
