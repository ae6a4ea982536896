import { XmlPersistenceHandler } from '@strolch/persistence-xml';
import { storeContract } from '@strolch/testbase/contract';

for (const mode of ['CACHED', 'TRANSACTIONAL'] as const) {
  describe(`a ${mode} realm on XML files`, function () {
    // Some cases write and sync thousands of files.
    this.timeout(120_000);
    for (const { name, run } of storeContract({ mode, handler: () => XmlPersistenceHandler })) it(name, run);
  });
}
