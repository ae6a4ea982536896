import type { Realm } from '@strolch/agent';
import { activitiesInExecution, isInExecution } from '@strolch/execution';
import type { Activity, RootElement } from '@strolch/model';
import type { Certificate } from '@strolch/privilege';
import { controllersJson } from '../control/json.js';
import type { Feed } from './feeds.js';

/** The activities in execution. It follows the stored activities, and so works on agents that do not lead. */
export function controllerFeed(all: Feed, realm: Realm, certificate: Certificate): Feed {
  return {
    ...all,
    async observe(observer) {
      const running = realm.read(certificate, async (tx) => {
        return new Set((await activitiesInExecution(tx)).map(({ locator }) => locator));
      });
      const sort = async (activities: readonly Activity[], exist: boolean): Promise<void> => {
        const known = await running;
        const events = { add: [] as RootElement[], update: [] as RootElement[], remove: [] as RootElement[] };
        for (const activity of activities) {
          const was = known.delete(activity.locator);
          const is = exist && isInExecution(activity);
          if (is) known.add(activity.locator);
          if (is || was) events[is ? (was ? 'update' : 'add') : 'remove'].push(activity);
        }
        for (const event of ['add', 'update', 'remove'] as const) observer[event](events[event]);
      };
      const changed = (activities: readonly Activity[]): Promise<void> => sort(activities, true);
      const stop = realm.observe('Activity', {
        add: changed,
        update: changed,
        remove: (gone) => sort(gone, false),
        onReload: observer.onReload,
      });
      try {
        await running;
        return stop;
      } catch (error) {
        stop();
        throw error;
      }
    },
    toJson: (activities, form) =>
      realm.read(certificate, (tx) => {
        tx.suppressAudits();
        return controllersJson(tx, activities as readonly Activity[], form);
      }),
  };
}
