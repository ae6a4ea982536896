import { storeContract } from '@strolch/testbase/contract';
import { handlerOf, MemoryStore } from './memory-store.js';

for (const mode of ['CACHED', 'TRANSACTIONAL'] as const) {
  describe(`a ${mode} realm on a shared store that has none of the contract's optional members`, () => {
    for (const { name, run } of storeContract({ mode, handler: () => handlerOf(new MemoryStore().share()) }))
      it(name, run);
  });
}
