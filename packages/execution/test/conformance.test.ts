import { join } from 'node:path';
import { checkActivity, ExecutionHandler, startActivityService } from '@strolch/execution';
import { ManualClock, RuntimeMock } from '@strolch/testbase';
import { expect } from 'chai';
import { describeConformance } from '../../../test-support/conformance.js';
import { eventually } from '../../../test-support/helpers.js';

describeConformance("Java's execution runtime", (folder) => {
  const MILLIS = {
    produceMachine1: 300,
    produceMachine2: 400,
    produceBicycle: 200,
    conveyors: 900,
    parallel: 600,
    deep: 900,
  };

  async function startAll(runtime: RuntimeMock) {
    const user = await runtime.login('test');
    const activities = () =>
      runtime.read(user, (tx) => Promise.all(Object.keys(MILLIS).map((id) => tx.getActivityBy('ToStock', id, true))));
    for (const activity of await activities()) {
      expect(await runtime.read(user, (tx) => checkActivity(tx, activity))).to.eql([]);
      await runtime.doServiceAssertResult(user, startActivityService, { type: 'ToStock', id: activity.id });
      await runtime.settle();
    }
    return activities;
  }

  it('runs each activity to its end, in the time that its objectives give', async () => {
    const clock = new ManualClock();
    const began = clock.now();
    await using runtime = await RuntimeMock.start(join(folder, 'runtimes/execution'), { clock });
    const activities = await startAll(runtime);
    await runtime.advance(1000);
    expect((await activities()).map(({ id, state, end }) => [id, state, end! - began])).to.eql(
      Object.entries(MILLIS).map(([id, millis]) => [id, 'Executed', millis]),
    );
    expect(runtime.getComponent(ExecutionHandler).getStatistics().activities).to.equal(0);
  });

  it('does so by the real clock too', async () => {
    await using runtime = await RuntimeMock.start(join(folder, 'runtimes/execution'));
    const activities = await startAll(runtime);
    await eventually(async () => (await activities()).every(({ state }) => state === 'Executed'));
  });
});
