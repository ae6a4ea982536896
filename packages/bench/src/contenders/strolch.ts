import { Report, toJson } from '@strolch/report';
import { ServiceHandler } from '@strolch/service';
import { scatter } from '../data.js';
import { check, meanMillisOf, millisOf, rateOf, type Contender, type Prepared, type Setting } from '../measure.js';
import {
  Book,
  BookSearch,
  copiesInStock,
  countBooks,
  IsbnSearch,
  restock,
  startApp,
  type App,
  type Store,
} from './app.js';
import { checkReport, expectedHits } from './expected.js';

/** Each run starts an agent anew. */
function starts(store: Store, figureOf: (app: App) => number): Contender {
  return async (setting) => ({
    async run() {
      const app = await startApp(setting, store);
      check('the number of books', await countBooks(app), setting.size);
      const figure = figureOf(app);
      await app.agent.destroy();
      return figure;
    },
  });
}

export const start = (store: Store): Contender => starts(store, ({ startMillis }) => startMillis);

export const heap: Contender = starts('memory', () => {
  globalThis.gc!();
  return process.memoryUsage().heapUsed / 2 ** 20;
});

export async function read(setting: Setting): Promise<Prepared> {
  const { agent, realm, user } = await startApp(setting, 'memory');
  const next = scatter(setting.size);
  const one = async (): Promise<void> => {
    const i = next();
    check(
      'a quantity',
      await realm.read(user, async (tx) => (await tx.getResourceBy('Book', `book-${i}`, true)).getInteger('quantity')),
      i % 100,
    );
  };
  return { run: () => rateOf(1, one), finish: () => agent.destroy() };
}

export function update(store: Store, clients: number, { oneBook = false, withRules = false } = {}): Contender {
  return async (setting) => {
    const app = await startApp(setting, store, {}, withRules ? [Book] : []);
    const services = app.agent.getComponent(ServiceHandler);
    const next = scatter(setting.size);
    let expected = await copiesInStock(app);
    const one = async (): Promise<void> => {
      (await services.doService(app.user, restock, { id: `book-${oneBook ? 0 : next()}`, copies: 1 })).orThrow();
      expected++;
    };
    return {
      run: () => rateOf(clients, one),
      async finish() {
        if (store !== 'memory') await app.agent.destroy();
        const after = store === 'memory' ? app : await startApp(setting, store);
        check('the copies in stock', await copiesInStock(after), expected);
        await after.agent.destroy();
      },
    };
  };
}

export function findByIsbn(indexed: boolean): Contender {
  return async (setting) => {
    const { agent, realm, user } = await startApp(setting, 'memory', {
      indexes: indexed ? 'Resource/Book/isbn' : undefined,
    });
    const next = scatter(setting.size);
    const one = async (): Promise<void> => {
      const i = next();
      const found = await realm.read(user, (tx) =>
        new IsbnSearch(`978${String(i).padStart(10, '0')}`).search(tx).toList(),
      );
      check('the book found', found.length === 1 && found[0]!.id, `book-${i}`);
    };
    return { run: () => meanMillisOf(one), finish: () => agent.destroy() };
  };
}

export async function findByWord(setting: Setting): Promise<Prepared> {
  const { agent, realm, user } = await startApp(setting, 'memory');
  const expected = expectedHits(setting.size);
  const one = async (): Promise<void> => {
    const { size, data } = await realm.read(user, (tx) =>
      new BookSearch(['harbor']).search(tx).orderByName().toPaging(0, 20),
    );
    check('the page', `${size}: ${data.map(({ id }) => id).join()}`, expected);
  };
  return { run: () => meanMillisOf(one), finish: () => agent.destroy() };
}

export async function report(setting: Setting): Promise<Prepared> {
  const app = await startApp(setting, 'memory');
  async function run(): Promise<number> {
    let json = '';
    const millis = await millisOf(async () => (json = await reportAsJson(app)));
    checkReport(json, setting.size);
    return millis;
  }
  return { run, finish: () => app.agent.destroy() };
}

/** V8 keeps the string in its pieces until it is read, as it does with what `JSON.stringify` gives the baseline. */
export function reportAsJson({ realm, user }: App): Promise<string> {
  return realm.read(user, async (tx) => {
    let json = '';
    for await (const piece of toJson(new Report(tx, 'stock'))) json += piece;
    return json;
  });
}
