import { BATCH_CASES } from './batch-cases.js';
import { CONTENT_CASES } from './content-cases.js';
import { HISTORY_CASES } from './history-cases.js';
import { ISOLATION_CASES } from './isolation-cases.js';
import { Subject, type StoreContractOptions } from './subject.js';

export type { StoreContractOptions };

export interface ContractTest {
  readonly name: string;
  readonly run: () => Promise<void>;
}

/** What every store must do, for any test runner: `for (const { name, run } of storeContract(options)) it(name, run)`. */
export function storeContract(options: StoreContractOptions): ContractTest[] {
  return [...CONTENT_CASES, ...ISOLATION_CASES, ...BATCH_CASES, ...HISTORY_CASES].map(({ name, realm, check }) => ({
    name,
    async run() {
      const subject = await Subject.start(options, realm);
      try {
        await check(subject);
      } finally {
        await subject.runtime.destroy();
      }
    },
  }));
}
