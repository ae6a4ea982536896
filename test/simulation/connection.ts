import { CommitUnknownError, StoreError } from '@strolch/errors';
import type { RealmStore } from '../../packages/engine/src/index.js';
import type { Database } from './database.js';
import type { Process, World } from './world.js';

/** How likely each mishap is for one request. */
export interface Weather {
  delay: number;
  lostRequest: number;
  lostAnswer: number;
  /** The sender is told that the connection broke, and the request arrives all the same, late. */
  straggler: number;
}

/** What an agent has in place of a real store: the database, over a network that cannot be trusted. */
export function connect(world: World, database: Database, process: Process, weather: Weather): RealmStore {
  const latency = () => (world.chance(weather.delay) ? world.between(5, 3000) : world.between(0.2, 2));
  const isCut = () => process.cutUntil > world.time;

  function request<T>(
    serve: () => T,
    {
      needsLock = false,
      broken = () => new StoreError('The connection broke.'),
      unheard = (result: T): unknown => result,
    } = {},
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      const { generation } = database;
      const fail = () => process.after(latency(), () => reject(broken()));
      if (isCut() || world.chance(weather.lostRequest)) return fail();
      const isStraggler = world.chance(weather.straggler);
      if (isStraggler) fail();
      const go = () => {
        const isHeard = !isStraggler && !process.isDead && !isCut() && !world.chance(weather.lostAnswer);
        try {
          const result = serve();
          if (isHeard) return process.after(latency(), () => resolve(result));
          unheard(result);
        } catch (error) {
          if (isHeard) return process.after(latency(), () => reject(error));
        }
        return fail();
      };
      const arrive = () =>
        generation !== database.generation ? fail() : needsLock ? database.whenUnlocked(process, go, fail) : go();
      return world.after(isStraggler ? world.between(2, 200) : latency(), arrive);
    });
  }

  const reading = <T>(read: () => T) => request(() => ({ value: read(), ...database.head }));
  const unused = () => Promise.reject(new Error('The simulation does not use this.'));
  return {
    description: 'the simulated store',
    head: () => request(() => database.head),
    sequence: () => request(() => database.head.sequence),
    get: (keys) => reading(() => keys.flatMap(({ id }) => database.content.get(id) ?? [])),
    scan: () => reading(() => [...database.content.values()].sort((a, b) => (a.id < b.id ? -1 : 1))),
    count: (kind) => reading(() => new Map(kind === 'Resource' ? [['List', database.content.size]] : [])),
    commit: (batch) =>
      request(() => database.commit(batch, process), {
        needsLock: true,
        broken: () => new CommitUnknownError('The connection broke during a commit.') as never,
      }),
    cluster: {
      changesSince: (sequence) => request(() => database.changesSince(sequence, world.pick([1, 3, 100]))),
      watch: (onHint) => database.watchers.set(process, onHint),
      recovery: { millis: 2000, fence: (batch) => request(() => database.fence(batch)) },
      async lockWrites() {
        const unlock = await request(() => database.lock(process), { needsLock: true, unheard: (undo) => undo() });
        // A connection that breaks takes its lock with it.
        return () => request(unlock).catch(unlock);
      },
      tryLead: unused,
    },
    initialize: unused,
    history: unused,
    lastVersions: unused,
    audits: unused,
    close: unused,
  };
}
