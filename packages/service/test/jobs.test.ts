import { once } from 'node:events';
import { Resource } from '@strolch/model';
import { defineJob, OperationsLog, StrolchJobsHandler } from '@strolch/service';
import { expect } from 'chai';
import { failure, signal } from '../../../test-support/helpers.js';
import { book } from '../../../test-support/runtime.js';
import { MINUTE, START, startWith } from './components.js';

async function start(work: (context) => unknown = () => undefined) {
  /** In minutes after the start. */
  const runs: number[] = [];
  const job = defineJob({
    name: 'test.Sweep',
    aliases: ['com.example.SweepJob'],
    run: (context) => (runs.push((context.agent.clock.now() - START) / MINUTE), work(context)),
  });
  const handler = { impl: 'li.strolch.job.StrolchJobsHandler', properties: { jobs: 'sweep' } };
  const runtime = await startWith([handler, OperationsLog], {
    register: { sweep: job },
    realm: { enableObserverUpdates: false },
  });
  return { ...runtime, job, runs, jobs: runtime.agent.getComponent(StrolchJobsHandler) };
}

function modelJob(id: string, values: Record<string, string | [number, string]>) {
  const resource = new Resource({ id, name: `The ${id}`, type: 'StrolchJob' });
  for (const [id, value] of Object.entries({ className: 'com.example.SweepJob', ...values })) {
    if (typeof value === 'string') resource.setString(id, value);
    else resource.addParameter({ id, type: 'Integer', value: value[0], uom: value[1] });
  }
  return resource;
}

describe('jobs', () => {
  const timings = [
    [{}, []],
    [{ mode: 'Manual', delay: MINUTE }, []],
    [{ mode: 'Once' }, [0]],
    [{ initialDelay: 'PT5M' }, [5]],
    [{ initialDelay: 'PT5M', delay: 'PT20M' }, [5, 25, 45]],
    [{ initialDelay: 'PT30M', delay: 'PT15M' }, [30, 45, 60]],
    [{ cron: '10,40 12 * * MON' }, [10, 40]],
    [{ cron: '0/20 * * * *', startDate: new Date(START + 40 * MINUTE) }, [40, 60]],
    [{ cron: '10,40 * * * *', mode: 'Once' }, [10]],
  ] as const;
  for (const [timing, minutes] of timings) {
    it(`run at the minutes [${minutes}] with ${JSON.stringify(Object.values(timing))}`, async () => {
      await using runtime = await start();
      runtime.jobs.register(runtime.job, timing);
      expect(await runtime.change((tx) => tx.getCount('Resource'))).to.equal(0);
      await runtime.advance(60 * MINUTE);
      expect(runtime.runs).to.deep.equal(minutes);
    });
  }

  it('count from the end of a run, even a failed one, and do not make up for missed runs', async () => {
    await using runtime = await start(() => {
      runtime.pass(25 * MINUTE);
      throw new Error('Out of paper', { cause: new Error('Tray 2') });
    });
    const { jobs, job, runs, advance, agent } = runtime;
    jobs.register(job, { cron: '*/10 * * * *' });
    await advance(50 * MINUTE);
    expect(runs).to.deep.equal([10, 40]);
    expect(await jobs.getJob(job.name)).to.deep.include({
      nrOfExecutions: 2,
      lastDuration: 25 * MINUTE,
      totalDuration: 50 * MINUTE,
      lastExecution: new Date(START + 40 * MINUTE),
      nextExecution: new Date(START + 70 * MINUTE),
      lastException: 'Out of paper\nCaused by: Tray 2',
    });
    expect((await failure(jobs.runNow(job.name))).message).to.equal('Out of paper');
    const logged = await agent.getComponent(OperationsLog).getMessages('defaultRealm', { locator: 'Job/test.Sweep' });
    expect(logged.map(({ key }) => key)).to.deep.equal(Array(3).fill('job.failed'));
  });

  it('never overlap, and run as the agent outside the transaction that asked', async () => {
    let [active, most] = [0, 0];
    await using runtime = await start(async ({ transaction }) => {
      most = Math.max(most, ++active);
      await transaction((tx) => tx.add(book(`${tx.certificate.username}-${runtime.runs.length}`)));
      active--;
    });
    const { jobs, job, advance, change } = runtime;
    jobs.register(job, { delay: MINUTE });
    const asked = [advance(0), jobs.runNow(job.name), jobs.runNow(job.name)];
    await change(() => void asked.push(jobs.runNow(job.name)));
    await Promise.all(asked);
    expect([most, (await change((tx) => tx.getResourceBy('Book', 'agent-4', true))).id]).to.deep.equal([1, 'agent-4']);
  });

  it('stay cancelled, or done, over a restart, until they are scheduled', async () => {
    await using runtime = await start();
    const { jobs, job, runs, advance, agent } = runtime;
    jobs.register(job, { id: 'often', delay: 10 * MINUTE });
    jobs.register(job, { id: 'once', initialDelay: MINUTE });
    await advance(5 * MINUTE);
    await jobs.cancel('often');
    await agent.stop();
    await agent.start();
    await advance(25 * MINUTE);
    expect((await jobs.getJobs()).map(({ nextExecution }) => nextExecution)).to.deep.equal([undefined, undefined]);
    await Promise.all([jobs.schedule('often'), jobs.schedule('once')]);
    await advance(10 * MINUTE);
    expect(runs).to.deep.equal([0, 1, 30, 31, 40]);
  });

  it('are told of a stop, and owe the run that they gave up', async () => {
    const begun = signal();
    await using runtime = await start(async ({ signal }) => {
      if (runtime.runs.length > 1) return;
      begun.send();
      await once(signal, 'abort');
      signal.throwIfAborted();
    });
    const { jobs, job, advance, agent } = runtime;
    jobs.register(job, { mode: 'Once' });
    await Promise.all([advance(0), begun.then(() => agent.stop())]);
    expect((await failure(jobs.runNow(job.name))).code).to.equal('UNAVAILABLE');
    await agent.start();
    await advance(MINUTE);
    expect(await jobs.getJob(job.name)).to.include({ nrOfExecutions: 1, lastException: undefined });
  });

  it('follow the model as it changes', async () => {
    await using runtime = await start();
    const { jobs, runs, advance, change } = runtime;
    const delays = { mode: 'recurring', cron: '', initialDelay: [120, 'SECONDS'], delay: [10, 'MINUTES'] } as any;
    await change((tx) => tx.add(modelJob('sweep', delays)));
    await advance(15 * MINUTE);
    expect(await jobs.getJob('The sweep')).to.deep.include({
      configureMethod: 'Model',
      classNames: ['test.Sweep', 'com.example.SweepJob'],
    });
    await change((tx) => tx.addOrUpdate(modelJob('sweep', { mode: 'Recurring', cron: '30 * * * *' })));
    await advance(20 * MINUTE);
    await change((tx) => tx.remove(modelJob('sweep', {})));
    await advance(120 * MINUTE);
    expect([runs, await jobs.getJobs()]).to.deep.equal([[2, 12, 30], []]);
  });

  it('are listed with what is wrong in the model, which cannot load a module', async () => {
    await using runtime = await start();
    const faults = [
      [{ className: 'test.Swep' }, /className: No job has the name .*test\.Sweep/],
      [{ className: '@strolch/service#reloadJobsJob' }, /className: No job/],
      [{ cron: '61 * * * *' }, /cron: .*61/],
      [{ delay: [5, 'WEEKS'] }, /delay: Its Uom must be one of/],
      [{ mode: 'Often' }, /mode: .*Often/],
    ] as const;
    await runtime.change((tx) => faults.forEach(([values], index) => tx.add(modelJob(`j${index}`, values as any))));
    for (const [index, [, problem]] of faults.entries()) {
      expect((await runtime.jobs.getJob(`j${index}`)).lastException).to.match(problem);
      expect((await failure(runtime.jobs.runNow(`j${index}`))).message).to.include(`Resource/StrolchJob/j${index}`);
    }
    expect(runtime.runs).to.deep.equal([]);
  });

  it('refuse a wrong timing, a second use of an id, and an unknown name', async () => {
    await using runtime = await start();
    const { jobs, job } = runtime;
    const wrong = [
      [{ cron: 'daily' }, 'cron'],
      [{ cron: '0 0 30 2 *' }, 'cron'],
      [{ cron: '2030-01-01T00:00:00' }, 'cron'],
      [{ cron: '* * * * *', delay: 5 }, 'cron'],
      [{ mode: 'Recurring' }, 'delay'],
      [{ delay: 0 }, 'delay'],
      [{ delay: NaN }, 'delay'],
      [{ delay: '5 minutes' }, 'delay'],
      [{ initialDelay: -1 }, 'initialDelay'],
      [{ startDate: new Date(NaN) }, 'startDate'],
    ] as const;
    for (const [timing, field] of wrong)
      expect((await failure(() => jobs.register(job, timing))).field).to.equal(field);
    jobs.register(job);
    expect((await failure(() => jobs.register(job))).code).to.equal('ALREADY_EXISTS');
    expect((await failure(jobs.runNow('test.Swept'))).message).to.match(/no job .*test\.Sweep/);
  });
});
