import { StrolchAgent } from '@strolch/agent';
import { StrolchError } from '@strolch/errors';
import { serve } from '@strolch/rest';
import { createBookshop, RUNTIME, setFirstPassword } from './index.js';

const setting = (name: string): string | undefined => process.env[name] || undefined;
const agent = new StrolchAgent({ stateDir: setting('BOOKSHOP_HOME') ?? '.bookshop' });

try {
  await agent.setup(setting('DATABASE_URL') ? 'postgres' : 'dev', RUNTIME);
  await agent.start();
  await setFirstPassword(agent, setting('BOOKSHOP_PASSWORD'), (users, password) => {
    console.log(`The password for ${users.join(' and ')}, shown only this once: ${password}`);
  });
  const url = await serve(await createBookshop(agent), { port: setting('PORT') ?? 8080, host: setting('HOST') });
  console.log(`The bookshop is at ${url}`);
} catch (error) {
  console.error(error instanceof StrolchError ? `The bookshop cannot start. ${error.message}` : error);
  process.exitCode = 1;
  await agent.destroy();
}
