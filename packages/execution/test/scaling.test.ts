import { expect } from 'chai';
import { action, exclusive, loading, machine, objective, series, taking } from './model.js';
import { useRuntimes } from './support.js';

const SHAPES = {
  'use one resource': (id: string) => taking(100, series(id, action('a'), action('b'))),
  'change one resource': (id: string) => taking(100, series(id, loading(1, 10, 20, action('a')))),
  'wait for one reservation': (id: string) => exclusive(id),
  'wait at one semaphore': (id: string) =>
    objective(taking(100, series(id, action('enter', 'm', 'JobCountSemaphore'), action('work'))), {
      ...{ id: 'jobCountSemaphore', type: 'Integer', value: 5 },
    }),
};

describe('the work of execution', () => {
  const start = useRuntimes();

  async function attemptsPerActivity(count: number, shape) {
    const { run, advance, runtime, write } = await start([machine('m', 'ReservationExecution')], {
      properties: { concurrency: 10 },
    });
    await run(...Array.from({ length: count }, (_, n) => shape(`j${n}`)));
    await advance(100 * count);
    const { commits, rollbacks, retries } = runtime.getRealm().statistics;
    const states = await write(async (tx) => {
      const found: string[] = [];
      for await (const { state } of tx.stream('Activity')) found.push(state);
      return found;
    });
    expect(states).to.eql(Array(count).fill('Executed'));
    return (commits + rollbacks + retries) / count;
  }

  for (const [name, shape] of Object.entries(SHAPES)) {
    it(`is the same for each activity, however many ${name}`, async () => {
      const [few, many] = [await attemptsPerActivity(20, shape), await attemptsPerActivity(200, shape)];
      expect(many)
        .to.be.below(few * 1.25)
        .and.below(8);
    });
  }

  it('does not touch the other activities when one moves on', async () => {
    const { run, advance, handler } = await start([machine('m')]);
    await run(...Array.from({ length: 100 }, (_, n) => taking(1000 + n, series(`j${n}`, action('a'), action('b')))));
    const { runs } = handler().getStatistics();
    await advance(1000);
    expect(handler().getStatistics()).to.eql({ leading: true, activities: 100, runs: runs + 1 });
  });
});
