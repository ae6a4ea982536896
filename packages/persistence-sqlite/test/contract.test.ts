import { SqlitePersistenceHandler } from '@strolch/persistence-sqlite';
import { storeContract } from '@strolch/testbase/contract';

for (const mode of ['CACHED', 'TRANSACTIONAL'] as const) {
  describe(`a ${mode} realm on SQLite`, () => {
    for (const { name, run } of storeContract({ mode, handler: () => SqlitePersistenceHandler })) it(name, run);
  });
}
