import { messageOf } from '@strolch/errors';
import { TEMPLATE } from '@strolch/model';
import { defineJob, type Job } from '@strolch/service';
import { archiveActivity, type ActivityKey } from './commands/activities.js';
import { isPassing } from './failures.js';

/** Archives each activity that is `Executed`, in a transaction of its own. One that fails does not keep the others from it. */
export const archiveExecutedActivitiesJob: Job = defineJob({
  name: 'strolch.ArchiveExecutedActivities',
  aliases: ['li.strolch.execution.ArchiveExecutedActivitiesJob'],
  async run(context) {
    const executed: ActivityKey[] = [];
    await context.read(async (tx) => {
      for await (const { type, id, state } of tx.stream('Activity'))
        if (state === 'Executed' && type !== TEMPLATE) executed.push({ type, id });
    });
    const failures: Error[] = [];
    for (const key of executed) {
      if (context.signal.aborted) break;
      try {
        await context.transaction(async (tx) => {
          if ((await tx.getActivityBy(key.type, key.id))?.state === 'Executed') await archiveActivity(tx, key);
        });
      } catch (cause) {
        if (isPassing(cause)) throw cause;
        failures.push(new Error(`Activity ${key.type} ${key.id}: ${messageOf(cause)}`, { cause }));
      }
    }
    if (failures[0]) {
      const message = `${failures.length} of ${executed.length} activities were not archived. ${failures[0].message}`;
      throw new AggregateError(failures, message);
    }
  },
});
