import { dawdle, randomFrom, resource, times, type Session } from './session.js';

/** An append of a value that is used only once, or a read and what it gave. */
export interface Operation {
  key: string;
  append?: string;
  read?: readonly string[];
}

export interface Attempt {
  outcome: 'committed' | 'failed' | 'unknown';
  operations: Operation[];
}

/** The keys move on as the run does, which keeps the lists short and their first appends racing. */
const TRANSACTIONS_PER_KEY_SET = 25;

class Abort extends Error {}

/** Random transactions of reads and appends on a few lists. Some only read, and some roll back. */
export async function appendToLists(
  session: Session,
  { seed = 1, clients = 8, transactions = 25, pauseAfterFailure = 20 },
): Promise<Attempt[]> {
  const history: Attempt[] = [];
  const client = async (number: number) => {
    const random = randomFrom(seed * 1000 + number);
    for (let count = 0; count < transactions; count++) {
      const keySet = Math.floor(count / TRANSACTIONS_PER_KEY_SET);
      const [readOnly, aborts] = [random(4) === 0, random(12) === 0];
      const operations = times<Operation>(2 + random(3), (step) => ({
        key: `${keySet}-${random(6)}`,
        append: !readOnly && random(2) === 0 ? `${seed}.${number}.${count}.${step}` : undefined,
      }));
      const work = async (tx) => {
        for (const operation of operations) {
          const list = (await tx.getResourceBy('List', operation.key)) ?? resource('List', operation.key);
          if (operation.append)
            tx.addOrUpdate(list.setStringList('items', [...list.getStringList('items'), operation.append]));
          else operation.read = list.getStringList('items');
          await dawdle(random(3));
        }
        if (aborts) throw new Abort();
      };
      const outcome = await (readOnly ? session.read(work) : session.write(work)).then(
        () => 'committed' as const,
        async (error) => {
          if (error instanceof Abort) return 'failed' as const;
          if (error.code !== 'STORE_FAILED' && error.code !== 'COMMIT_UNKNOWN') throw error;
          await new Promise((resolve) => setTimeout(resolve, pauseAfterFailure));
          return error.code === 'STORE_FAILED' ? ('failed' as const) : ('unknown' as const);
        },
      );
      history.push({ outcome, operations });
    }
  };
  await Promise.all(times(clients, client));
  return history;
}

export function readLists(session: Session): Promise<Record<string, readonly string[]>> {
  return session.read(async (tx) => {
    const lists = {};
    for await (const list of tx.stream('Resource', 'List')) lists[list.id] = list.getStringList('items');
    return lists;
  });
}
