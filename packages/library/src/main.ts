import { StrolchAgent } from '@strolch/agent';
import { StrolchError } from '@strolch/errors';
import { serve } from '@strolch/rest';
import { createLibrary, LIBRARY } from './index.js';

const agent = new StrolchAgent();

try {
  await agent.setup('dev', LIBRARY);
  await agent.start();
  // Anyone who reaches it can change it, so it listens on loopback only.
  const url = await serve(await createLibrary(agent), { port: process.env.PORT || 8888, host: '127.0.0.1' });
  console.log(`The library is at ${url}. Try: curl -g '${url}/books[1,2](title,author:record)'`);
} catch (error) {
  console.error(error instanceof StrolchError ? `The library cannot start. ${error.message}` : error);
  process.exitCode = 1;
  await agent.destroy();
}
