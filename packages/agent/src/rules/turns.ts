import { CHANGES_PER_TURN, letRequestsIn } from '@strolch/engine/internal';

/** Lets requests in while it goes through many. */
export async function inTurns<T>(items: readonly T[], visit: (item: T) => void): Promise<void> {
  for (const [at, item] of items.entries()) {
    if (at > 0 && at % CHANGES_PER_TURN === 0) await letRequestsIn();
    visit(item);
  }
}
