import type { Cluster } from '@strolch/engine';
import { messageOf } from '@strolch/errors';
import type { Logger } from '../logger.js';
import type { RealmSettings } from './settings.js';

/** Syncs a realm whenever another agent may have committed, and at intervals. Gives the function that stops it. */
export function keepFollowing(
  cluster: Cluster,
  sync: () => Promise<void>,
  { name, pollMillis }: RealmSettings,
  logger: Logger,
): () => void {
  let [isStopped, isFailing, isRunning, isWanted] = [false, false, false, false];
  const follow = async (): Promise<void> => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted && !isStopped) {
      isWanted = false;
      try {
        await sync();
        if (isFailing) logger.info(`The realm ${name} has caught up with its store`);
        isFailing = false;
      } catch (error) {
        if (!isFailing) logger.warn(`The realm ${name} cannot follow its store: ${messageOf(error)}`);
        isFailing = true;
      }
    }
    isRunning = false;
  };
  cluster.watch(() => void follow());
  const timer = setInterval(() => void follow(), pollMillis).unref();
  return () => {
    isStopped = true;
    clearInterval(timer);
  };
}
