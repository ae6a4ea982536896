import type { Reload } from '@strolch/engine';

/** For the people who run the application. */
export function describeReload(realm: string, { cause }: Reload): string {
  return cause === 'behind'
    ? `The realm ${realm} could not follow its store by the log, and has been reloaded.`
    : `The realm ${realm} held what its store does not, as after a failover or a restore, and has been reloaded. Commits may have been lost.`;
}
