// For tests that call a store themselves, as the engine would.
import { randomUUID } from 'node:crypto';
import { RealmHandler } from '@strolch/agent';
import { Version } from '@strolch/model';
import { openSession, resource, type Target } from './session.js';

/** The store of a target's realm, without an agent at work on it. `storedAs` names another realm, which may be new. */
export async function openStore(target: Target, storedAs?: string): Promise<any> {
  const { agent, realm } = await openSession(target);
  const handler = agent.getComponent(RealmHandler).persistenceHandlerOf(realm)!;
  await agent.stop();
  const store = (await handler.openStore(realm.name, storedAs))!;
  return Object.assign(store, { [Symbol.asyncDispose]: () => store.close().then(() => agent.destroy()) });
}

/** A committed item. Without a text it has another layout. */
export const item = (id: string, text?: string) =>
  Object.assign(text === undefined ? resource('Item', id) : resource('Item', id).setString('text', text), {
    version: Version.of({ version: 0, createdBy: 'test', created: 0 }),
  }).freeze();

export const change = (before, after) => ({
  objectType: 'Resource',
  type: 'Item',
  id: (before ?? after).id,
  before,
  after,
});

/** The batch that comes next in a store, with a commit for each list of changes. */
export async function nextBatch(store, ...commits: object[][]) {
  return {
    sequence: (await store.sequence()) + 1,
    id: randomUUID(),
    previous: (await store.head?.())?.id,
    commits: commits.map((changes) => ({ changes, audits: [], silent: false })),
  };
}

export const commit = async (store, ...commits: object[][]) => store.commit(await nextBatch(store, ...commits), true);
