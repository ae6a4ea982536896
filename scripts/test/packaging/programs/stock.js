import { RealmHandler, StrolchAgent } from '@strolch/agent';
import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { ServiceHandler } from '@strolch/service';
import { restock } from './restock.js';

const agent = new StrolchAgent();
await agent.setup('dev', {
  applicationName: 'Stock',
  privileges: { users: [], roles: {} },
  root: import.meta.dirname,
  components: [
    { impl: RealmHandler, properties: { dataStoreMode: 'CACHED' } },
    SqlitePersistenceHandler,
    ServiceHandler,
  ],
});
await agent.start();
await agent.privileges.runAsAgent(async (user) => {
  await agent.getComponent(ServiceHandler).doService(user, restock, { copies: 3 });
  const book = await agent.getRealm().read(user, (tx) => tx.getResourceBy('Book', 'b1', true));
  console.log(book.getInteger('quantity'));
});
await agent.destroy();
