import { request } from 'node:http';
import { createLogger, StrolchAgent } from '@strolch/agent';
import { createLibrary, LIBRARY } from '@strolch/library';

export async function startLibrary() {
  const agent = new StrolchAgent({ logger: createLogger({ level: 'silent' }) });
  await agent.setup('dev', LIBRARY);
  await agent.start();
  const app = await createLibrary(agent);
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  return { send: senderTo(url), stop: () => app.close().then(() => agent.destroy()) };
}

export type Library = Awaited<ReturnType<typeof startLibrary>>;

/** Sends the path exactly as it is written, which `fetch` would not. A body that is not bytes goes as JSON. */
export function senderTo(url: string) {
  const { hostname, port } = new URL(url);
  return (method: string, path: string, body?: unknown, headers: Record<string, string> = {}) =>
    new Promise<{ status: number; type: string; text: string; json: any }>((resolve, reject) => {
      const sent = request({ hostname, port, method, path, headers }, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        const type = response.headers['content-type'] ?? '';
        const json = text && type.startsWith('application/json') ? JSON.parse(text) : undefined;
        resolve({ status: response.statusCode!, type, text, json });
      });
      sent.on('error', reject).end(body === undefined || body instanceof Uint8Array ? body : JSON.stringify(body));
    });
}
