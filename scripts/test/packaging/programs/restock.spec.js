import assert from 'node:assert/strict';
import { RealmHandler } from '@strolch/agent';
import { ServiceHandler } from '@strolch/service';
import { RuntimeMock } from '@strolch/testbase';
import { restock } from './restock.js';

const it = globalThis.it ?? (await import('node:test')).it;

it('restocks', async () => {
  const mock = await RuntimeMock.start({
    applicationName: 'Stock',
    privileges: { users: [], roles: {} },
    components: [{ impl: RealmHandler, properties: { dataStoreMode: 'EMPTY' } }, ServiceHandler],
  });
  try {
    await mock.runAsAgent(async (user) => {
      assert.equal(await mock.doServiceAssertResult(user, restock, { copies: 2 }), 2);
      assert.match((await mock.doServiceAssertResultFailed(user, restock, { copies: 0 })).message, /copies/);
    });
  } finally {
    await mock.destroy();
  }
});
