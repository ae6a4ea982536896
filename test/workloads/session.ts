import { setImmediate as nextTurn } from 'node:timers/promises';
import { createLogger, RealmHandler, StrolchAgent, type PropertyValues } from '@strolch/agent';
import { Resource, type TemplateDefinition } from '@strolch/model';

/** Where a realm is kept, as plain data that can be handed to another process. */
export interface Target {
  root: string;
  handler?: { impl: string; properties?: PropertyValues };
  realm: PropertyValues;
}

export type Session = Awaited<ReturnType<typeof openSession>>;

/** An agent on the target, and a user who is logged in. */
export async function openSession(
  { root, handler, realm: properties }: Target,
  templates?: readonly TemplateDefinition[],
) {
  const agent = new StrolchAgent({
    logger: createLogger({ level: process.env.STROLCH_LOG_LEVEL ?? 'silent' }),
    hashIterationsForTests: 10,
  });
  await agent.setup('dev', {
    applicationName: 'Reliability',
    root,
    templates,
    privileges: { users: [{ username: 'user', password: 'user', roles: ['User'] }], roles: { User: { Search: true } } },
    components: [{ impl: RealmHandler, properties }, ...(handler ? [handler] : [])],
  });
  await agent.start();
  const user = await agent.privileges.authenticate('user', 'user');
  const realm = agent.getRealm();
  return {
    agent,
    realm,
    user,
    read: (work): Promise<any> => realm.read(user, work),
    write: (work): Promise<any> => realm.transaction(user, work),
    [Symbol.asyncDispose]: () => agent.destroy(),
  };
}

/** Gives whole numbers below a bound, the same ones for the same seed. */
export function randomFrom(seed: number): (bound: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (bound) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound);
}

/** Lets other transactions, and commits, come in between. */
export async function dawdle(turns: number): Promise<void> {
  for (let i = 0; i < turns; i++) await nextTurn();
}

export const resource = (type: string, id: string) => new Resource({ id, name: id, type });
export const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
