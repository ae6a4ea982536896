import { once } from 'node:events';
import { MailHandler, SimulatedMailHandler } from '@strolch/mail';
import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { defineJob, OperationsLog, StrolchJobsHandler } from '@strolch/service';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { eventually, signal } from '../../../test-support/helpers.js';
import { newDatabase } from '../../../test-support/postgres.js';
import { definitionWith } from '../../../test-support/runtime.js';

describe('jobs, mail and the operations log of two agents on PostgreSQL', () => {
  let agents: RuntimeMock[];
  let clock: ManualClock;

  beforeEach(async () => {
    const definition = definitionWith(
      { dataStoreMode: 'CACHED', pollIntervalMs: 20 },
      { impl: PostgresPersistenceHandler, properties: { 'db.url': await newDatabase() } },
      { impl: OperationsLog, properties: { maxMessages: 20 } },
      StrolchJobsHandler,
      SimulatedMailHandler,
    );
    clock = new ManualClock(new Date(2030, 0, 7, 12));
    agents = await Promise.all([1, 2].map(() => RuntimeMock.start(definition, { clock })));
  });
  afterEach(() => Promise.all(agents.map((runtime) => runtime.destroy())));
  const jobsOf = (index: number) => agents[index].getComponent(StrolchJobsHandler);

  it('run each job once, obey a cancel from either, and go on when one has stopped', async () => {
    const runs = { cron: 0, delay: 0, once: 0 };
    const timings = {
      cron: { cron: '* * * * *' },
      delay: { initialDelay: 'PT1M', delay: 'PT1M' },
      once: { initialDelay: 1 },
    };
    for (const [name, timing] of Object.entries(timings))
      for (const index of [0, 1]) jobsOf(index).register(defineJob({ name, run: () => runs[name]++ }), timing);
    await clock.advance(3 * 60_000);
    expect(runs).to.deep.equal({ cron: 3, delay: 3, once: 1 });
    await jobsOf(0).cancel('cron');
    await agents[0].agent.stop();
    await agents[1].getRealm().sync();
    await agents[1].advance(2 * 60_000);
    expect(runs).to.deep.equal({ cron: 3, delay: 5, once: 1 });
    expect((await jobsOf(1).getJob('delay')).nrOfExecutions).to.equal(5);
  });

  it('never run a job on both at once', async () => {
    const [begun, release, events] = [signal(), signal(), [] as string[]];
    for (const index of [0, 1]) {
      const run = async () => {
        events.push(`start ${index}`);
        begun.send();
        await release;
        events.push(`end ${index}`);
      };
      jobsOf(index).register(defineJob({ name: 'slow', run }));
    }
    jobsOf(1).register(defineJob({ name: 'quick', run: () => undefined }));
    const first = jobsOf(0).runNow('slow');
    await begun;
    const second = jobsOf(1).runNow('slow');
    // This takes longer than the start of the second run would, if nothing held that back.
    await jobsOf(1).runNow('quick');
    release.send();
    await Promise.all([first, second]);
    expect(events).to.deep.equal(['start 0', 'end 0', 'start 1', 'end 1']);
  });

  it('hand over a run that a stopping agent gives up', async () => {
    const [runners, begun] = [[] as number[], signal()];
    for (const index of [0, 1]) {
      const run = async ({ signal }) => {
        if (runners.push(index) > 1) return;
        begun.send();
        await once(signal, 'abort');
        signal.throwIfAborted();
      };
      jobsOf(index).register(defineJob({ name: 'long', run }), { initialDelay: 1 });
    }
    await Promise.all([clock.advance(1), begun.then(() => agents[runners[0]].agent.stop())]);
    expect(runners).to.have.members([0, 1]);
  });

  it('send each mail once, whichever agent commits it', async () => {
    const commit = (runtime: RuntimeMock, subject: string) =>
      runtime.runAsAgent((agent) =>
        runtime.transaction(agent, (tx) =>
          runtime.getComponent(MailHandler).sendAfterCommit(tx, { to: 'reader@example.org', subject, text: '' }),
        ),
      );
    const sent = () => agents.flatMap((runtime) => runtime.getComponent(SimulatedMailHandler).sent);
    await Promise.all([...'abcdef'].map((subject, index) => commit(agents[index % 2], subject)));
    await eventually(() => sent().length >= 6);
    const sender = agents.findIndex((runtime) => runtime.getComponent(SimulatedMailHandler).sent.length > 0);
    await agents[sender].agent.stop();
    await commit(agents[1 - sender], 'g');
    await eventually(() => sent().some(({ subject }) => subject === 'g'));
    expect(
      sent()
        .map(({ subject }) => subject)
        .sort(),
    ).to.deep.equal([...'abcdefg']);
  });

  it('share one bounded log', async () => {
    const logs = agents.map((runtime) => runtime.getComponent(OperationsLog));
    for (const [index, log] of logs.entries())
      for (let count = 0; count < 15; count++) log.addMessage({ severity: 'Info', message: String(index) });
    await Promise.all(logs.map((log) => log.flush()));
    await agents[0].getRealm().sync();
    const messages = (await logs[0].getMessages('defaultRealm')).map(({ message }) => message);
    expect([messages.length, new Set(messages).size]).to.deep.equal([20, 2]);
  });
});
