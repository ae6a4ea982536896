import { XmlPersistenceHandler } from '@strolch/persistence-xml';
import { storeContract } from '@strolch/testbase/contract';

for (const mode of ['CACHED', 'TRANSACTIONAL'] as const) {
  describe(`a ${mode} realm on XML files`, () => {
    for (const { name, run } of storeContract({ mode, handler: () => XmlPersistenceHandler })) it(name, run);
  });
}
