import { join } from 'node:path';
import { createBookshop, RUNTIME, setFirstPassword } from '@strolch/bookshop';
import { RuntimeMock } from '@strolch/testbase';
import { clientOf, logIn, type Client } from '../../../test-support/http.js';
import { startNode } from '../../../test-support/processes.js';

export const PASSWORD = 'grün-7';

/** The shop in this process, on a copy of its runtime. */
export async function openShop(options = {}, prepare?: (runtime: RuntimeMock) => Promise<unknown>) {
  const runtime = await RuntimeMock.start(RUNTIME, options);
  await setFirstPassword(runtime.agent, PASSWORD, () => undefined);
  await prepare?.(runtime);
  const app = await createBookshop(runtime.agent);
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  const [admin, jill] = await Promise.all(['admin', 'jill'].map((name) => logIn(url, name, PASSWORD)));
  const close = () => app.close().then(() => runtime.destroy());
  return { runtime, url, admin, jill, anonymous: clientOf(url), close, [Symbol.asyncDispose]: close };
}

/** The shop as `npm start` runs it. */
export function spawnShop(home: string, env = {}) {
  const main = join(import.meta.dirname, '../dist/main.js');
  const shop = startNode([main], {
    PORT: '0',
    HOST: '',
    DATABASE_URL: '',
    BOOKSHOP_HOME: home,
    BOOKSHOP_PASSWORD: PASSWORD,
    ...env,
  });
  return { ...shop, url: () => shop.waitFor(/is at (http:\S+)/).then((match) => match[1]) };
}

/** New customers with their sessions' tokens. */
export async function addCustomers(runtime: RuntimeMock, count: number, caller?): Promise<string[]> {
  const admin = caller ?? (await runtime.login('admin', PASSWORD));
  const add = async (username: string) => {
    const user = { username, firstname: '', lastname: '', state: 'ENABLED', roles: ['Customer'] } as const;
    await runtime.agent.privileges.admin.addUser(admin, user, PASSWORD);
    return (await runtime.login(username, PASSWORD)).authToken;
  };
  return Promise.all(Array.from({ length: count }, (_, index) => add(`customer${index}`)));
}

/** Fills the cart with these copies by book, and checks out. */
export async function buy(customer: Client, copies: Record<string, number>) {
  for (const [id, quantity] of Object.entries(copies)) await customer('PUT', `/rest/cart/books/${id}`, { quantity });
  return customer('POST', '/rest/cart/checkout');
}

export const stockOf = async (client: Client, id: string) =>
  (await client('GET', `/rest/books/${id}`)).body.data.quantity;

/** How often each status was answered. */
export function tally(answers: { status: number }[]) {
  const counts: Record<number, number> = {};
  for (const { status } of answers) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}
