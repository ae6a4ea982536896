import { once } from 'node:events';
import type { Realm } from '@strolch/agent';
import { UnavailableError } from '@strolch/errors';
import { withGrace } from '../background.js';

/**
 * Runs work while no other agent on the realm's store holds the role, waiting for its turn unless it is stopped. A
 * role that is lost passes on by itself, once the work has had time to end.
 */
export async function exclusively<T>(
  realm: Realm,
  role: string,
  stopped: AbortSignal,
  work: (term: AbortSignal) => Promise<T>,
): Promise<T> {
  const refused = (): Error => new UnavailableError(`${role} was not run, since the agent is stopping.`);
  if (stopped.aborted) throw refused();
  let result: Promise<T> | undefined;
  let finish!: () => void;
  const finished = new Promise<void>((resolve) => (finish = resolve));
  stopped.addEventListener('abort', finish);
  try {
    const leader = async (term: AbortSignal): Promise<void> => {
      const ended = (result ??= work(term)).then(finish, finish);
      await Promise.race([ended, once(term, 'abort').then(() => withGrace(ended))]);
    };
    const withdraw = realm.lead(role, leader, { windsDown: true });
    await finished;
    await withdraw();
  } finally {
    stopped.removeEventListener('abort', finish);
  }
  if (!result) throw refused();
  return result;
}
