import assert from 'node:assert/strict';
import { RealmHandler } from '@strolch/agent';
import type { Batch, Commit, RealmStore, Seed } from '@strolch/agent/store';
import { Version, type RootElement } from '@strolch/model';
import { item, itemKey, type ContractCase, type Subject } from './subject.js';

/** A case that calls the store itself, with its agent stopped. */
function onStore(name: string, check: (store: RealmStore) => Promise<void>): ContractCase {
  return {
    name,
    check: async ({ agent }: Subject): Promise<void> => {
      const handler = agent.getComponent(RealmHandler).persistenceHandlerOf(agent.getRealm())!;
      await agent.stop();
      const store = (await handler.openStore(agent.getRealm().name))!;
      await check(store).finally(() => store.close());
    },
  };
}

/** Takes the item `a` from one count to another. Without a count it is not there. */
function step(before: number | undefined, after: number | undefined): Commit {
  const stamped = (count: number | undefined): RootElement | undefined =>
    count === undefined
      ? undefined
      : Object.assign(item('a', count), {
          version: Version.of({ version: count, createdBy: 'test', created: 0 }),
        }).freeze();
  return { changes: [{ ...itemKey('a'), before: stamped(before), after: stamped(after) }], audits: [], silent: false };
}

export const BATCH_CASES: readonly ContractCase[] = [
  onStore('is filled once, and commits a batch only on top of the one before', async (store) => {
    assert.equal(await store.initialize((): Seed[] => assert.fail('The seed was asked for again.')), false);
    const commits = [step(undefined, 0), step(0, undefined), step(undefined, 1)];
    const sequence = await store.sequence();
    for (const wrong of [sequence, sequence + 2])
      assert.equal(await store.commit({ sequence: wrong, id: `wrong${wrong}`, commits }, false), false);
    const unchanged = await store.get([itemKey('a')]);
    assert.deepEqual([unchanged.value, unchanged.sequence], [[], sequence]);
    assert.equal(await store.commit({ sequence: sequence + 1, id: 'right', commits }, false), true);
    assert.equal((await store.get([itemKey('a')])).value[0]?.getInteger('count'), 1);
    const counted = await store.count('Resource');
    assert.deepEqual([counted.value, counted.sequence], [new Map([['Item', 1]]), sequence + 1]);
  }),

  onStore('names its last batch in every answer, and builds on no other, if it has `head`', async (store) => {
    if (!store.head) return;
    const { sequence, id: previous } = await store.head();
    const head = { sequence: sequence + 1, id: 'next' };
    const batch: Batch = { ...head, previous, commits: [step(undefined, 0)] };
    assert.equal(await store.commit({ ...batch, id: 'foreign', previous: `not ${previous}` }, false), false);
    assert.equal(await store.commit(batch, false), true);

    const heads = [
      await store.head(),
      await store.get([itemKey('a')]),
      await store.get([itemKey('none')]),
      await store.scan({ objectType: 'Resource', type: 'Item', after: undefined, limit: 9, filters: [] }),
      await store.count('Resource'),
      await store.count('Order'),
    ].map(({ sequence, id }) => ({ sequence, id }));
    for (const seen of heads) assert.deepEqual(seen, head);
    const told: unknown[] = [];
    for await (const part of store.load?.('Resource', 'Item', (seen) => told.push(seen)) ?? [])
      if (part.length > 0) assert.deepEqual(told.splice(0).at(-1), head);
    if (await store.types?.('Resource', (seen) => told.push(seen))) assert.deepEqual(told.at(-1), head);
    if (!store.cluster) return;
    const [logged] = (await store.cluster.changesSince(sequence)) ?? [];
    assert.deepEqual([logged?.id, logged?.previous], ['next', previous]);
  }),

  onStore('never commits a batch that was fenced, if it has `recovery`', async (store) => {
    const recovery = store.cluster?.recovery;
    if (!recovery || !store.head) return;
    const head = await store.head();
    const attempt = (id: string): Batch => ({
      sequence: head.sequence + 1,
      id,
      previous: head.id,
      commits: [step(undefined, 0)],
    });
    const fence = (id: string): Promise<unknown> => recovery.fence(attempt(id), 10_000);
    for (const id of ['first', 'second', 'first']) assert.deepEqual(await fence(id), head);
    for (const id of ['first', 'second']) assert.equal(await store.commit(attempt(id), false), false);
    assert.equal(await store.commit(attempt('third'), false), true);
    for (const id of ['first', 'third'])
      assert.deepEqual(await fence(id), { sequence: head.sequence + 1, id: 'third' });
  }),
];
