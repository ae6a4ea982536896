import { join } from 'node:path';
import { createBookshop, RUNTIME, setFirstPassword } from '@strolch/bookshop';
import { RuntimeMock } from '@strolch/testbase';
import { clientOf, logIn } from '../../../test-support/http.js';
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
