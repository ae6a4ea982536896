import type { Batch, Cluster } from '../store/contract.js';
import { pause, type EngineClock } from '../time/clock.js';

const RETRY_MILLIS = 50;

/**
 * Whether a batch whose answer was lost has landed; undefined if that cannot be learned. The batch is fenced first, so
 * the answer is final.
 */
export async function hasLanded(batch: Batch, cluster: Cluster, clock: EngineClock): Promise<boolean | undefined> {
  const { recovery } = cluster;
  if (!recovery) return undefined;
  const end = clock.now() + recovery.millis;
  for (let left = recovery.millis; left > 0; left = end - clock.now()) {
    try {
      const head = await recovery.fence(batch, Math.ceil(left));
      if (head.sequence <= batch.sequence) return head.id === batch.id;
      const logged = await cluster.changesSince(batch.sequence - 1);
      if (!logged) return undefined;
      if (logged[0]) return logged[0].id === batch.id;
    } catch {
      // The store is still out of reach.
    }
    await pause(clock, RETRY_MILLIS);
  }
  return undefined;
}
