import { randomBytes } from 'node:crypto';
import { StrolchAgent } from '@strolch/agent';
import { StrolchError } from '@strolch/errors';
import { serve } from '@strolch/rest';
import { createApp } from './app.js';

const { ADMIN_PASSWORD, HOST, PORT, STROLCH_ENV } = process.env;
const agent = new StrolchAgent();

try {
  await agent.setup(STROLCH_ENV || 'dev', 'runtime');
  await agent.start();
  await agent.privileges.runAsAgent(async (certificate) => {
    const { admin } = agent.privileges;
    if (admin.getUser(certificate, 'admin').hasPassword) return;
    const password = ADMIN_PASSWORD || randomBytes(15).toString('base64url');
    if (!ADMIN_PASSWORD) console.log(`The password for admin, shown only this once: ${password}`);
    await admin.setUserPassword(certificate, 'admin', password);
  });
  const url = await serve(await createApp(agent), { port: PORT || 8080, host: HOST || undefined });
  console.log(`${agent.applicationName} runs at ${url}`);
} catch (error) {
  console.error(error instanceof StrolchError ? error.message : error);
  process.exitCode = 1;
  await agent.destroy();
}
