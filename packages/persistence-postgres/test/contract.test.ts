import { PostgresPersistenceHandler } from '@strolch/persistence-postgres';
import { storeContract } from '@strolch/testbase/contract';
import { newDatabase } from '../../../test-support/postgres.js';

const handler = async () => ({ impl: PostgresPersistenceHandler, properties: { 'db.url': await newDatabase() } });

for (const mode of ['CACHED', 'TRANSACTIONAL'] as const) {
  describe(`a ${mode} realm on PostgreSQL`, () => {
    for (const { name, run } of storeContract({ mode, handler })) it(name, run);
  });
}
