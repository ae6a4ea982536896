import { setTimeout as sleep } from 'node:timers/promises';
import { filter, textSearch, type ReadTransaction } from '@strolch/agent';
import { Resource } from '@strolch/model';
import { check, type Contender, type Setting } from '../measure.js';
import { BookSearch, countBooks, startApp, type App, type Store } from './app.js';
import {
  asking,
  budgetQuestions,
  listQuestions,
  PAGE,
  rareBooks,
  wordQuestions,
  type Answer,
  type ListOperands,
} from './questions.js';

const BOOKS = { objectType: 'Resource', type: 'Book' } as const;
const LIST_INDEX = 'Resource/Book/quantity+price';
const PRICE_INDEX = 'Resource/Book/price';
const ISBN_INDEX = 'Resource/Book/isbn';
const TEXT_INDEX = 'Resource/Book/~';
const POLL_MILLIS = 100;
const PATIENCE_MILLIS = 300_000;

const listOf = (tx: ReadTransaction, { quantity, price }: ListOperands) =>
  tx.find(BOOKS, filter`quantity = ${quantity} and price >= ${price}`).orderBy('-price');
const upTo = (tx: ReadTransaction, budget: number) => tx.find(BOOKS, filter`price <= ${budget}`).orderBy('-price');
const withWord = (tx: ReadTransaction, word: string) => tx.find(BOOKS, textSearch(word)).orderBy('name');

/** For each index, a search that it serves. */
const SERVED = {
  [LIST_INDEX]: (tx: ReadTransaction) => listOf(tx, { quantity: 1, price: 1 }),
  [PRICE_INDEX]: (tx: ReadTransaction) => upTo(tx, 50),
  [ISBN_INDEX]: (tx: ReadTransaction) => tx.find(BOOKS, filter`isbn = '9780000000001'`),
  [TEXT_INDEX]: (tx: ReadTransaction) => withWord(tx, 'zeppelin'),
};
type IndexName = keyof typeof SERVED;

export interface Way {
  /** Anything but memory is TRANSACTIONAL. */
  readonly store?: Store;
  readonly indexed?: boolean;
  /** Whether the page comes with the number of all matches. */
  readonly counts?: boolean;
}

export function list({ store = 'memory', indexed = true, counts = false }: Way): Contender {
  return async (setting) => {
    const { agent, realm, user } = await startFinding(setting, store, indexed ? LIST_INDEX : undefined);
    const run = asking(listQuestions(setting.size), counts, (operands) =>
      realm.read(user, (tx) => pageOf(listOf(tx, operands), counts)),
    );
    return { run, finish: () => agent.destroy() };
  };
}

export function broadList({ indexed = true, counts = false }: Way): Contender {
  return async (setting) => {
    const { agent, realm, user } = await startFinding(setting, 'memory', indexed ? PRICE_INDEX : undefined);
    const run = asking(budgetQuestions(setting.size), counts, (budget) =>
      realm.read(user, (tx) => pageOf(upTo(tx, budget), counts)),
    );
    return { run, finish: () => agent.destroy() };
  };
}

/** Without the index, it searches as W5 does. */
export function rareWord({ store = 'memory', indexed = true, counts = false }: Way): Contender {
  return async (setting) => {
    const { agent, realm, user } = await startFinding(setting, store, indexed ? TEXT_INDEX : undefined);
    const run = asking(wordQuestions(setting.size), counts, (word) =>
      realm.read(user, (tx) =>
        pageOf(indexed ? withWord(tx, word) : new BookSearch([word]).search(tx).orderByName(), counts),
      ),
    );
    return { run, finish: () => agent.destroy() };
  };
}

/** With the ArrayBuffers, in which a text index lies. */
export function memory(indexed: boolean): Contender {
  return async (setting) => {
    const app = await startFinding(setting, 'memory', indexed ? TEXT_INDEX : undefined);
    async function run(): Promise<number> {
      check('the number of books', await countBooks(app), setting.size);
      globalThis.gc!();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return (heapUsed + arrayBuffers) / 2 ** 20;
    }
    return { run, finish: () => app.agent.destroy() };
  };
}

/** Declares an ordered, a plain and a text index, waits until searches use them, and drops them for the next run. */
export async function buildIndexes(app: App): Promise<void> {
  const { realm, user } = app;
  const names: IndexName[] = [LIST_INDEX, ISBN_INDEX, TEXT_INDEX];
  const declaration = new Resource({ id: 'books', name: 'Indexes of books', type: 'Index' });
  declaration.addParameter({ id: 'on', type: 'StringList', value: names });
  await realm.transaction(user, (tx) => tx.add(declaration));
  for (const name of names) await untilUsed(app, name, true);
  await realm.transaction(user, async (tx) => tx.remove(await tx.getResourceBy('Index', 'books', true)));
  await untilUsed(app, LIST_INDEX, false);
}

/** A store has all indexes, so that the workloads can share it. */
async function startFinding(setting: Setting, store: Store, index: IndexName | undefined): Promise<App> {
  const app = await startApp(
    setting,
    store,
    store === 'memory'
      ? { indexes: index }
      : { dataStoreMode: 'TRANSACTIONAL', indexes: `${LIST_INDEX}, ${TEXT_INDEX}` },
  );
  await app.realm.transaction(app.user, async (tx) => {
    for (const { id, description } of rareBooks(setting.size)) {
      const book = await tx.getResourceBy('Book', id, true);
      if (book.getString('description') !== description) tx.update(book.setString('description', description));
    }
  });
  if (store === 'memory' && index) check(`whether ${index} is used`, await isUsed(app, index), true);
  return app;
}

interface Ordered {
  first(limit: number): Promise<Answer['data']>;
  toPaging(offset: number, limit: number): Promise<Answer>;
}

async function pageOf(result: Ordered, counts: boolean): Promise<Answer> {
  return counts ? result.toPaging(0, PAGE) : { data: await result.first(PAGE) };
}

async function isUsed({ realm, user }: App, name: IndexName): Promise<boolean> {
  return (await realm.read(user, (tx) => SERVED[name](tx).explain(PAGE))).indexes.includes(name);
}

async function untilUsed(app: App, name: IndexName, wanted: boolean): Promise<void> {
  for (const end = performance.now() + PATIENCE_MILLIS; (await isUsed(app, name)) !== wanted; await sleep(POLL_MILLIS))
    if (performance.now() > end) check(`whether ${name} is used`, !wanted, wanted);
}
