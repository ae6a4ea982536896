// Counts up five elements together until it is killed or a commit fails, and prints each acknowledged count.
import { writeSync } from 'node:fs';
import { commit, JOURNAL_ONLY, openStore, quantities } from './support.js';

const [root, journalOnly] = process.argv.slice(2);

async function count() {
  const store = await openStore(root, journalOnly ? JOURNAL_ONLY : { delayMillis: 4 });
  for (let n = ((await quantities(store)).a ?? 0) + 1; ; n++) {
    await commit(store, { a: n, b: n, c: n, d: n, e: n });
    writeSync(1, `${n}\n`);
  }
}

count().catch((error) => console.log(error.code, error.message));
